import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { requireShape, type Shaped, shapeOf } from "./checks.js";

/** One vector, or several as the columns of a matrix. */
export type Columns = Float64Array | DenseMatrix;

/** The result for the operand `B`: a vector for a vector, and a matrix for a matrix. */
export type Like<B extends Columns> = B extends Float64Array ? Float64Array : DenseMatrix;

/** The result is alpha · (the product) + beta · `into`. */
export interface ProductOptions<Result> {
  /** Receives the result, and is returned. It may overlap the operands. */
  readonly into?: Result;
  /** The default is 1. */
  readonly alpha?: number;
  /** The default is 0, with which `into` is not read. */
  readonly beta?: number;
}

export function asMatrix(b: Columns): DenseMatrix {
  if (b instanceof DenseMatrix) return b;
  if (b instanceof Float64Array) return new DenseMatrix(b.length, 1, b);
  throw new InputError(`Expected a DenseMatrix or a Float64Array, but got ${(b as unknown)?.constructor?.name ?? b}.`);
}

export function like<B extends Columns>(b: B, result: DenseMatrix): Like<B> {
  return (b instanceof DenseMatrix ? result : result.data) as Like<B>;
}

/** `into` as a matrix of the given shape, or new zeros. */
export function resultMatrix(into: Columns | undefined, rows: number, columns: number): DenseMatrix {
  if (!into) return new DenseMatrix(rows, columns);
  const result = asMatrix(into);
  requireShape("The result", result, rows, columns);
  return result;
}

export function requireProduct(a: Shaped, b: Shaped): void {
  if (a.columns !== b.rows)
    throw new DimensionError(`Cannot multiply a ${shapeOf(a)} matrix by a ${shapeOf(b)} matrix.`);
}

/** The right-hand sides of a system with `rows` equations. */
export function rightHandSides(b: Columns, rows: number): DenseMatrix {
  const matrix = asMatrix(b);
  if (matrix.rows === rows) return matrix;
  throw new DimensionError(`The system has ${rows} equations, but the right-hand side has ${matrix.rows} rows.`);
}

/** Row i of the result is row `order[i]` of `b`. */
export function permuteRows(b: DenseMatrix, order: Int32Array): DenseMatrix {
  const { rows, columns, data, rowStride, columnStride } = b;
  const result = new DenseMatrix(rows, columns);
  for (let j = 0, at = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) result.data[at++] = data[order[i] * rowStride + j * columnStride];
  }
  return result;
}

export function identityPermutation(count: number): Int32Array {
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[i] = i;
  return order;
}

export function invertPermutation(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) inverse[order[i]] = i;
  return inverse;
}

export function swapEntries(array: Int32Array | Float64Array, i: number, j: number): void {
  const value = array[i];
  array[i] = array[j];
  array[j] = value;
}
