// The subproblem's columns, in the order of their blocks, as the caller has written them.
import { combine, products } from "../bundle/index";
import { dot } from "../vector/index";
import { add, entry, get, getInt, set, setInt } from "./arrays";
import { n, step } from "./step";

/** The rounding error of a height, relative to the sizes of its terms. */
const NOISE: f64 = 4e-15;

export let count: i32 = 0;
export let blocks: i32 = 0;
/** The arrays in the order of `GRAM_LAYOUT`. Block b has the columns from `starts[b]` to `starts[b + 1]`. */
export let pointers: usize = 0;
export let starts: usize = 0;
export let values: usize = 0;
export let multipliers: usize = 0;
export let blockValues: usize = 0;
/** value + column'd, and that less the mean of its block, times the block's trace. */
export let heights: usize = 0;
export let excesses: usize = 0;
let listed: usize = 0;
let weights: usize = 0;

/** Returns the end of the memory that it takes. */
export function placeColumns(capacity: i32, base: usize): usize {
  pointers = base;
  starts = entry(pointers, capacity);
  values = entry(starts, capacity);
  multipliers = entry(values, capacity);
  blockValues = entry(multipliers, capacity);
  heights = entry(blockValues, capacity);
  excesses = entry(heights, capacity);
  listed = entry(excesses, capacity);
  weights = entry(listed, capacity);
  return entry(weights, capacity);
}

export function setBlocks(blockCount: i32): void {
  blocks = blockCount;
  count = getInt(starts, blocks);
}

export function columnAt(j: i32): usize {
  return <usize>getInt(pointers, j);
}

/** It is kept behind the column's entries. */
function normOf(j: i32): f64 {
  const column = columnAt(j);
  if (get(column, n) === 0) set(column, n, sqrt(dot(n, column, column)));
  return get(column, n);
}

/** into += Σ coefficientⱼ·columnⱼ. Returns the sum of the terms' lengths. */
export function addColumns(coefficients: usize, into: usize): f64 {
  let used = 0;
  let size: f64 = 0;
  for (let j = 0; j < count; j++) {
    const coefficient = get(coefficients, j);
    if (coefficient === 0) continue;
    setInt(listed, used, <i32>columnAt(j));
    set(weights, used++, coefficient);
    size += abs(coefficient) * normOf(j);
  }
  combine(n, used, listed, weights, into);
  return size;
}

/** Σ xⱼ·‖columnⱼ‖. */
export function aggregateSize(): f64 {
  let size: f64 = 0;
  for (let j = 0; j < count; j++) if (get(multipliers, j) > 0) size += get(multipliers, j) * normOf(j);
  return size;
}

/** Computes the heights, the excesses and the blocks' values at the step. Returns the duality gap, less its rounding error. */
export function price(): f64 {
  products(n, count, pointers, step, heights);
  const length = sqrt(dot(n, step, step));
  let gap: f64 = 0;
  for (let b = 0; b < blocks; b++) {
    const first = getInt(starts, b);
    const end = getInt(starts, b + 1);
    let trace: f64 = 0;
    let total: f64 = 0;
    let size: f64 = 0;
    let top = first;
    for (let j = first; j < end; j++) {
      add(heights, j, get(values, j));
      if (get(heights, j) > get(heights, top)) top = j;
      const x = get(multipliers, j);
      if (x === 0) continue;
      trace += x;
      total += x * get(heights, j);
      size += x * (abs(get(values, j)) + normOf(j) * length);
    }
    for (let j = first; j < end; j++) set(excesses, j, trace * get(heights, j) - total);
    set(blockValues, b, total);
    gap += max(get(excesses, top) - NOISE * (size + trace * normOf(top) * length), 0);
  }
  return gap;
}
