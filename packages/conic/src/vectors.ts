import type { SparseMatrix } from "@minorant/matrix";

// These loops run dozens of times in an iteration, on parts of vectors, so they take ranges and check nothing.

/** A point or a direction, without τ and κ. */
export interface Vectors {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
}

export function vectors(columns: number, rows: number): Vectors {
  return { x: new Float64Array(columns), s: new Float64Array(rows), z: new Float64Array(rows) };
}

export function partialDot(u: Float64Array, v: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += u[i] * v[i];
  return sum;
}

export function largestSize(v: Float64Array, start = 0, end = v.length): number {
  let largest = 0;
  for (let i = start; i < end; i++) {
    const size = Math.abs(v[i]);
    if (size > largest) largest = size;
  }
  return largest;
}

export function isSameList(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** into = αu + βv on a range. `into` may be u or v. */
export function combine(
  alpha: number,
  u: Float64Array,
  beta: number,
  v: Float64Array,
  into: Float64Array,
  start = 0,
  end = into.length,
): void {
  for (let i = start; i < end; i++) into[i] = alpha * u[i] + beta * v[i];
}

/** into += αAx. */
export function addProduct(alpha: number, matrix: SparseMatrix, x: Float64Array, into: Float64Array): void {
  const { columns, columnStarts, rowIndices, values } = matrix;
  if (values.length === 0) return;
  for (let j = 0, k = 0; j < columns; j++) {
    const factor = alpha * x[j];
    for (const end = columnStarts[j + 1]; k < end; k++) into[rowIndices[k]] += factor * values[k];
  }
}

/** into += αA'z. */
export function addTransposedProduct(alpha: number, matrix: SparseMatrix, z: Float64Array, into: Float64Array): void {
  const { columns, columnStarts, rowIndices, values } = matrix;
  if (values.length === 0) return;
  for (let j = 0, k = 0; j < columns; j++) {
    let sum = 0;
    for (const end = columnStarts[j + 1]; k < end; k++) sum += values[k] * z[rowIndices[k]];
    into[j] += alpha * sum;
  }
}
