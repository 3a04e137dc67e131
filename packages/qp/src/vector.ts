import type { SparseMatrix } from "@minorant/matrix";

/** A vector by its nonzeros. No index is repeated. */
export interface SparseVector {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export type Vector = Float64Array | SparseVector;

/** x'y. */
export function vectorDot(x: Vector, y: Float64Array): number {
  if (x instanceof Float64Array) return denseDot(x, y);
  let sum = 0;
  const { indices, values } = x;
  for (let k = 0; k < indices.length; k++) sum += values[k] * y[indices[k]];
  return sum;
}

/** Four sums, as each addition has to wait for the one before it. */
function denseDot(x: Float64Array, y: Float64Array): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let i = 0;
  for (const end = x.length - 3; i < end; i += 4) {
    a += x[i] * y[i];
    b += x[i + 1] * y[i + 1];
    c += x[i + 2] * y[i + 2];
    d += x[i + 3] * y[i + 3];
  }
  for (; i < x.length; i++) a += x[i] * y[i];
  return a + b + (c + d);
}

/** into += alpha · x. */
export function addVector(alpha: number, x: Vector, into: Float64Array): void {
  if (x instanceof Float64Array) {
    for (let i = 0; i < x.length; i++) into[i] += alpha * x[i];
    return;
  }
  const { indices, values } = x;
  for (let k = 0; k < indices.length; k++) into[indices[k]] += alpha * values[k];
}

/** How many numbers a vector stores. */
export function entryCount(x: Vector): number {
  return x instanceof Float64Array ? x.length : x.values.length;
}

export function rowsOf(matrix: SparseMatrix): SparseVector[] {
  const { columnStarts, rowIndices, values } = matrix.transpose();
  return Array.from({ length: matrix.rows }, (_, row) => ({
    indices: rowIndices.subarray(columnStarts[row], columnStarts[row + 1]),
    values: values.subarray(columnStarts[row], columnStarts[row + 1]),
  }));
}
