// Loops over a tall row-major factor, in single or double precision. src/lowrank/index.ts documents the arguments.
import { combineRows, dotRows, multiplyEntries, multiplyScalars, pairRows } from "./descent";
import { sparseRow, sumRows } from "./rows";
import { measureRows, sweepRows } from "./sweep";

export { multiplyPairs } from "./descent";
export { touch } from "./sweep";

export function sweep(
  size: usize,
  matrix: usize,
  weights: usize,
  first: usize,
  last: usize,
  rank: usize,
  v: usize,
  work: usize,
  omega: f64,
): f64 {
  return size === 4
    ? sweepRows<f32>(matrix, weights, first, last, rank << 2, v, work, <f32>omega)
    : sweepRows<f64>(matrix, weights, first, last, rank << 3, v, work, omega);
}

export function measure(
  size: usize,
  matrix: usize,
  weights: usize,
  first: usize,
  last: usize,
  rank: usize,
  v: usize,
  scales: usize,
  rows: usize,
  residuals: usize,
  multipliers: usize,
): void {
  if (size === 4) measureRows<f32>(matrix, weights, first, last, rank, v, scales, rows, residuals, multipliers);
  else measureRows<f64>(matrix, weights, first, last, rank, v, scales, rows, residuals, multipliers);
}

function sparseProduct<T>(matrix: usize, weights: usize, rows: usize, stride: usize, v: usize, into: usize): void {
  for (let i: usize = 0; i < rows; i++, into += stride)
    inline.always(sparseRow<T>(matrix, i, weights, v, stride, into));
}

export function multiplySparse(
  size: usize,
  matrix: usize,
  weights: usize,
  rows: usize,
  rank: usize,
  v: usize,
  into: usize,
): void {
  if (size === 4) sparseProduct<f32>(matrix, weights, rows, rank << 2, v, into);
  else sparseProduct<f64>(matrix, weights, rows, rank << 3, v, into);
}

function denseProduct<T>(
  rows: usize,
  depth: usize,
  stride: usize,
  a: usize,
  rowStep: usize,
  depthStep: usize,
  b: usize,
  into: usize,
): void {
  for (let i: usize = 0; i < rows; i++, a += rowStep, into += stride) {
    inline.always(sumRows<T>(false, 0, depth * stride, a, depthStep, b, stride, into));
  }
}

export function addDense(
  size: usize,
  rows: usize,
  depth: usize,
  rank: usize,
  a: usize,
  rowStep: usize,
  depthStep: usize,
  b: usize,
  into: usize,
): void {
  if (size === 4) denseProduct<f32>(rows, depth, rank << 2, a, rowStep << 2, depthStep << 2, b, into);
  else denseProduct<f64>(rows, depth, rank << 3, a, rowStep << 3, depthStep << 3, b, into);
}

export function pairProducts(
  size: usize,
  count: usize,
  rows: usize,
  columns: usize,
  rank: usize,
  v: usize,
  d: usize,
  pairs: usize,
): void {
  if (size === 4) pairRows<f32>(count, rows, columns, rank << 2, v, d, pairs);
  else pairRows<f64>(count, rows, columns, rank << 3, v, d, pairs);
}

export function combine(size: usize, n: usize, alpha: f64, x: usize, beta: f64, y: usize, into: usize, z: usize): f64 {
  return size === 4
    ? combineRows<f32>(n << 2, <f32>alpha, x, <f32>beta, y, into, z)
    : combineRows<f64>(n << 3, alpha, x, beta, y, into, z);
}

export function dot(size: usize, n: usize, x: usize, y: usize): f64 {
  return size === 4 ? dotRows<f32>(n << 2, x, y) : dotRows<f64>(n << 3, x, y);
}

export function scale(size: usize, n: usize, x: usize, y: usize, into: usize): void {
  if (size === 4) multiplyEntries<f32>(n << 2, x, y, into);
  else multiplyEntries<f64>(n << 3, x, y, into);
}

export function multiplyVector(size: usize, matrix: usize, weights: usize, rows: usize, x: usize, into: usize): void {
  if (size === 4) multiplyScalars<f32>(matrix, weights, rows, x, into);
  else multiplyScalars<f64>(matrix, weights, rows, x, into);
}
