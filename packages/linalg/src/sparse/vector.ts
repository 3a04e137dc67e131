import { uncheckedDot } from "../dense/vector.js";

/** A vector by its nonzeros. No index is repeated. */
export interface SparseVector {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export type Vector = Float64Array | SparseVector;

/** @internal x'y. */
export function vectorDot(x: Vector, y: Float64Array): number {
  if (x instanceof Float64Array) return uncheckedDot(x, y);
  let sum = 0;
  const { indices, values } = x;
  for (let k = 0; k < indices.length; k++) sum += values[k] * y[indices[k]];
  return sum;
}

/** @internal into += alpha · x. */
export function addVector(alpha: number, x: Vector, into: Float64Array): void {
  if (x instanceof Float64Array) {
    for (let i = 0; i < x.length; i++) into[i] += alpha * x[i];
    return;
  }
  const { indices, values } = x;
  for (let k = 0; k < indices.length; k++) into[indices[k]] += alpha * values[k];
}

/** @internal How many numbers a vector stores. */
export function entryCount(x: Vector): number {
  return x instanceof Float64Array ? x.length : x.values.length;
}
