import { DimensionError, LimitError } from "@minorant/core";

/** Anything with a shape. */
export interface Shaped {
  readonly rows: number;
  readonly columns: number;
}

export function shapeOf(matrix: Shaped): string {
  return `${matrix.rows}×${matrix.columns}`;
}

export function requireCount(name: string, count: number): void {
  if (Number.isInteger(count) && count >= 0) return;
  throw new DimensionError(`The number of ${name} must be a whole number, 0 or more, but it is ${count}.`);
}

export function requireIndex(name: string, index: number, count: number): void {
  if (index >>> 0 === index && index < count) return;
  throw new DimensionError(`There is no ${name} ${index}: there are ${count}, counted from 0.`);
}

export function requireSameShape(a: Shaped, b: Shaped): void {
  if (a.rows === b.rows && a.columns === b.columns) return;
  throw new DimensionError(`The matrices must have the same shape, but they are ${shapeOf(a)} and ${shapeOf(b)}.`);
}

export function requireSquare(matrix: Shaped): void {
  if (matrix.rows !== matrix.columns)
    throw new DimensionError(`The matrix must be square, but it is ${shapeOf(matrix)}.`);
}

/** Zeros, or a `LimitError` where the runtime has no room for them. */
export function allocateDoubles(length: number): Float64Array {
  try {
    return new Float64Array(length);
  } catch (cause) {
    throw new LimitError(`There is not enough memory for ${length} numbers.`, { cause });
  }
}
