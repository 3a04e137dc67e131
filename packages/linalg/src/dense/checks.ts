import { DimensionError, InputError, PivotError } from "@minorant/core";
import { DenseMatrix, type SymmetricMatrix } from "@minorant/matrix";

/** A symmetric matrix. Of a `DenseMatrix`, only the lower triangle is read. */
export type Symmetric = DenseMatrix | SymmetricMatrix;

export interface Shaped {
  readonly rows: number;
  readonly columns: number;
}

export function shapeOf(matrix: Shaped): string {
  return `${matrix.rows}×${matrix.columns}`;
}

/** The order of a matrix that has to be square. */
export function orderOf(matrix: Shaped): number {
  if (matrix.rows === matrix.columns) return matrix.rows;
  throw new DimensionError(`The matrix must be square, but it is ${shapeOf(matrix)}.`);
}

/** Types do not protect a caller in plain JavaScript, whose other kind of matrix would be read as nonsense. */
export function requireDense(matrix: unknown): void {
  if (matrix instanceof DenseMatrix) return;
  throw new InputError(`Expected a DenseMatrix, but got ${matrix?.constructor?.name ?? matrix}.`);
}

export function requireShape(name: string, matrix: Shaped, rows: number, columns: number): void {
  if (matrix.rows === rows && matrix.columns === columns) return;
  throw new DimensionError(`${name} must be ${rows}×${columns}, but it is ${shapeOf(matrix)}.`);
}

export interface RankOptions {
  /** A pivot this small, relative to the largest, counts as zero. The default is 4ε times the larger dimension. */
  readonly tolerance?: number;
}

export function singular(pivot: number): PivotError {
  return new PivotError(`The matrix is singular: pivot ${pivot} is zero to working precision.`, pivot);
}

export function requireTolerance(tolerance: number): void {
  if (tolerance >= 0 && tolerance < 1) return;
  throw new InputError(`The tolerance must be at least 0 and below 1, but it is ${tolerance}.`);
}

function notFinite(row: number, column: number, value: number): InputError {
  return new InputError(`The matrix must be finite, but its entry (${row}, ${column}) is ${value}.`);
}

/** The largest |aᵢⱼ|, of the whole matrix or of its lower triangle. Throws at an entry that is not finite. */
export function largestEntry(matrix: DenseMatrix, lowerOnly = false): number {
  requireDense(matrix);
  const { rows, columns, data, rowStride, columnStride } = matrix;
  let largest = 0;
  for (let j = 0; j < columns; j++) {
    for (let i = lowerOnly ? j : 0; i < rows; i++) {
      const size = Math.abs(data[i * rowStride + j * columnStride]);
      if (size <= largest) continue;
      if (!(size < Infinity)) throw notFinite(i, j, matrix.get(i, j));
      largest = size;
    }
  }
  return largest;
}

/** The power of two that brings `size` near to 1. Multiplying by it is exact, and keeps squares from overflowing. */
export function unitScale(size: number): number {
  return size === 0 ? 1 : 2 ** Math.min(1000, Math.max(-1000, -Math.round(Math.log2(size))));
}
