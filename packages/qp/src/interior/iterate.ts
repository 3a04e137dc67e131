import { addScaled, dot } from "@minorant/linalg";
import { weightedSquare } from "./column-matrix.js";
import { type Layout, traceOf } from "./layout.js";
import type { Limits } from "./limits.js";

/** A primal-dual point, or a direction. */
export interface Point {
  /** The step. */
  readonly d: Float64Array;
  /** The value of each model, for a trace of 1. */
  readonly t: Float64Array;
  /** The multipliers of the models' columns, then those of the sides. */
  readonly x: Float64Array;
  /** Their slacks: t·e − values − C'd for the columns, and the distance for a side. */
  readonly z: Float64Array;
  /** The multipliers of the equality rows. */
  readonly equalities: Float64Array;
}

/** How far a point is from satisfying the linear equations, with the products that this takes. */
export interface Residuals {
  /** values + C'd for the models' columns. */
  readonly heights: Float64Array;
  /** The values and the multipliers of the variables, then of the rows. */
  readonly activities: Float64Array;
  readonly multipliers: Float64Array;
  /** What each equation lacks. */
  readonly stationarity: Float64Array;
  readonly slacks: Float64Array;
  readonly traces: Float64Array;
}

export function residualsOf(layout: Layout, limits: Limits, { d, t, x, z, equalities }: Point): Residuals {
  const { matrix, size, rowCount, diagonal, blocks } = layout;
  const { dimension, costs, weight } = layout.subproblem;
  const products = matrix.transposedTimes(d);
  const heights = products.slice(0, size);
  addScaled(1, layout.values, heights);
  const activities = new Float64Array(dimension + rowCount);
  activities.set(d);
  activities.set(products.subarray(size, size + rowCount), dimension);

  const slacks = new Float64Array(z.length);
  for (let j = 0; j < size; j++) slacks[j] = -heights[j] - z[j];
  for (const [b, { traced }] of blocks.entries()) for (const j of traced) slacks[j] += t[b];
  const multipliers = new Float64Array(activities.length);
  limits.sides.forEach(({ item, sign, bound }, k) => {
    slacks[size + k] = sign * (activities[item] - bound) - z[size + k];
    multipliers[item] += sign * x[size + k];
  });
  for (const [k, { item }] of limits.equalities.entries()) multipliers[item] = equalities[k];

  const weights = products.map((product, j) =>
    j < size ? x[j] : j < size + rowCount ? -multipliers[dimension + j - size] : weight * product,
  );
  const stationarity = matrix.times(weights);
  if (costs) addScaled(1, costs, stationarity);
  for (let i = 0; i < dimension; i++) stationarity[i] = multipliers[i] - diagonal[i] * d[i] - stationarity[i];
  for (const i of limits.fixed) {
    multipliers[i] = -stationarity[i];
    stationarity[i] = 0;
  }
  const traces = Float64Array.from(blocks, (block) => block.trace - traceOf(block, x));
  return { heights, activities, multipliers, stationarity, slacks, traces };
}

/** Σ xⱼ·heightsⱼ for each block. */
export function blockValuesOf({ blocks }: Layout, x: Float64Array, heights: Float64Array): Float64Array {
  return Float64Array.from(blocks, ({ start, end }) => dot(x.subarray(start, end), heights.subarray(start, end)));
}

/** The share of the start's multipliers that comes from the centre of the cones, when the caller gives the rest. */
const CENTER_SHARE = 0.01;

/**
 * A well-centred point. Its multipliers are feasible, its step is near the one that they imply, and each model's
 * value lies far enough above its columns for all products of a multiplier and its slack to be alike.
 */
export function startingPoint(layout: Layout, limits: Limits): Point {
  const { matrix, size, blocks, inverseDiagonal, subproblem } = layout;
  const { dimension, costs, bounds, tolerance } = subproblem;
  const x = new Float64Array(size + limits.sides.length);
  blocks.forEach((block, b) => {
    x.set(subproblem.blocks[b].start ?? [], block.start);
    const given = traceOf(block, x);
    const share = given > 0 ? CENTER_SHARE : 1;
    for (let j = block.start; j < block.end; j++) x[j] *= given > 0 ? ((1 - share) * block.trace) / given : 0;
    for (const j of block.traced) x[j] += (share * block.trace) / block.traced.length;
  });
  const weights = new Float64Array(matrix.columns.length);
  weights.set(x.subarray(0, size));
  const gradient = matrix.times(weights);
  if (costs) addScaled(1, costs, gradient);
  const free = gradient.map((entry, i) => -entry * inverseDiagonal[i]);
  const d = bounds ? free.map((entry, i) => Math.min(Math.max(entry, bounds.lower[i]), bounds.upper[i])) : free;

  const degree = blocks.reduce((sum, block) => sum + block.traced.length, 0);
  const point = {
    d,
    x,
    t: new Float64Array(blocks.length),
    z: new Float64Array(x.length),
    equalities: new Float64Array(limits.equalities.length),
  };
  const tops = (heights: Float64Array) =>
    blocks.map(({ parts }) => parts.reduce((most, part) => Math.max(most, part.largest(heights)), -Infinity));
  let { heights, activities } = residualsOf(layout, limits, point);
  const values = blockValuesOf(layout, x, heights);
  let gap = tops(heights).reduce((sum, top, b) => sum + blocks[b].trace * top - values[b], 0);
  gap += Math.max(tolerance.absolute, -dot(gradient, d), Number.EPSILON * Math.abs(subproblem.centerValue)) || 1;
  const mu = gap / Math.max(1, degree);
  if (limits.sides.length > 0) {
    moveInside(layout, limits, d, free, mu);
    ({ heights, activities } = residualsOf(layout, limits, point));
  }
  limits.sides.forEach(({ item, sign, bound }, k) => {
    const slack = sign * (activities[item] - bound);
    const reach = item < dimension ? 0 : Math.sqrt(gap * rowSquare(layout, item - dimension));
    point.z[size + k] = Math.max(Math.abs(slack), reach, Number.EPSILON * Math.abs(bound));
    x[size + k] = mu / point.z[size + k];
  });
  for (let j = 0; j < size; j++) point.z[j] = -heights[j];
  tops(heights).forEach((top, b) => {
    const { traced, trace } = blocks[b];
    point.t[b] = top + Math.max((mu * traced.length) / trace, 1e-12 * Math.abs(top));
    for (const j of traced) point.z[j] += point.t[b];
  });
  return point;
}

function rowSquare({ matrix, size, inverseDiagonal }: Layout, row: number): number {
  return weightedSquare(matrix.columns[size + row], inverseDiagonal);
}

/** Moves each variable to where the barrier of its nearer bound balances the proximal term, at most to the middle. */
function moveInside(
  { subproblem, inverseDiagonal }: Layout,
  limits: Limits,
  d: Float64Array,
  free: Float64Array,
  mu: number,
): void {
  const { bounds } = subproblem;
  for (let i = 0; bounds && i < d.length; i++) {
    if (!limits.isBounded[i]) continue;
    const [lower, upper] = [bounds.lower[i], bounds.upper[i]];
    const [sign, bound] = free[i] - lower < upper - free[i] ? [1, lower] : [-1, upper];
    // The positive root of s² − 2·half·s = square, without cancellation.
    const half = (sign * (free[i] - bound)) / 2;
    const square = mu * inverseDiagonal[i];
    const root = Math.sqrt(half * half + square);
    d[i] = bound + sign * Math.min(half > 0 ? half + root : square / (root - half), (upper - lower) / 2);
  }
}
