// The primal side. For the aggregate s of the columns, the best step within the bounds is dᵢ = clip(−sᵢ / (weight·Dᵢ)).
import { addScaled } from "../vector/index";
import { horizontalSum } from "../vector/simd";
import { entry, get } from "./arrays";

/** The line search ends where the slope has fallen to this share of the first. */
const FLAT: f64 = 0.1;

/** The padded dimension, and the vectors in the order of `GRAM_LAYOUT`. */
export let n: i32 = 0;
export let costs: usize = 0;
export let lower: usize = 0;
export let upper: usize = 0;
export let inverse: usize = 0;
export let aggregate: usize = 0;
export let step: usize = 0;
export let boundMultipliers: usize = 0;
export let direction: usize = 0;
/** 1/Dᵢ for the coordinates that the Gram matrix counts as free, and 0 for the others. */
export let scale: usize = 0;
export let weight: f64 = 1;

export function setVectors(length: i32, base: usize): void {
  n = length;
  costs = base;
  lower = entry(costs, n);
  upper = entry(lower, n);
  inverse = entry(upper, n);
  aggregate = entry(inverse, n);
  step = entry(aggregate, n);
  boundMultipliers = entry(step, n);
  direction = entry(boundMultipliers, n);
  scale = entry(direction, n);
}

export function setWeight(value: f64): void {
  weight = value;
}

function unclipped(s: v128, at: usize): v128 {
  return f64x2.mul(f64x2.mul(s, f64x2.splat(-1 / weight)), v128.load(inverse + at));
}

function clipped(d: v128, at: usize): v128 {
  return f64x2.pmin(f64x2.pmax(d, v128.load(lower + at)), v128.load(upper + at));
}

/** Computes d, and s + weight·D·d on the coordinates at a bound. */
export function clip(): void {
  for (let at: usize = 0, end = entry(0, n); at < end; at += 16) {
    const s = v128.load(aggregate + at);
    const free = unclipped(s, at);
    const d = clipped(free, at);
    v128.store(step + at, d);
    const force = f64x2.div(f64x2.mul(d, f64x2.splat(weight)), v128.load(inverse + at));
    v128.store(boundMultipliers + at, v128.and(f64x2.add(s, force), f64x2.ne(d, free)));
  }
}

/** Whether the step's coordinate follows the aggregate. */
export function isFree(i: i32): bool {
  return get(boundMultipliers, i) === 0 && get(lower, i) < get(upper, i);
}

/** How much the slope of the dual function along the direction z changes up to s + t·z. */
function slopeChange(t: f64): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0, end = entry(0, n); at < end; at += 16) {
    const z = v128.load(direction + at);
    const s = f64x2.add(v128.load(aggregate + at), f64x2.mul(z, f64x2.splat(t)));
    sum = f64x2.add(sum, f64x2.mul(z, f64x2.sub(clipped(unclipped(s, at), at), v128.load(step + at))));
  }
  return horizontalSum(sum);
}

/**
 * Moves s along the direction to about the maximum of the dual function, by at most 1, and returns how far.
 * The slope is piecewise linear, and its root is found by the Illinois variant of regula falsi.
 */
export function advance(slope: f64): f64 {
  let low: f64 = 0;
  let high: f64 = 1;
  let atLow = slope;
  let atHigh = slope + slopeChange(1);
  let t: f64 = 1;
  for (let count = 0, side = 0; count < 30 && atHigh < (count === 0 ? -FLAT * slope : 0); count++) {
    t = low + ((high - low) * atLow) / (atLow - atHigh);
    const now = slope + slopeChange(t);
    if (abs(now) <= FLAT * slope) break;
    if (now > 0) {
      low = t;
      atLow = now;
      if (side > 0) atHigh /= 2;
    } else {
      high = t;
      atHigh = now;
      if (side < 0) atLow /= 2;
    }
    side = now > 0 ? 1 : -1;
  }
  addScaled(n, t, direction, aggregate);
  return t;
}
