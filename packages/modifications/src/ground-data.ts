import { InputError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";

/** Variables with bounds, linear costs and a current point, and the rows lower ≤ matrix · y ≤ upper over them. */
export interface GroundData {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly costs: Float64Array;
  readonly offset: number;
  readonly point: Float64Array;
  readonly rows: { readonly matrix: SparseMatrix; readonly lower: Float64Array; readonly upper: Float64Array };
}

/** One number for all items, or one for each. */
export type Numbers = number | ArrayLike<number>;

/** Refuses a pair of bounds that no number satisfies. */
export function checkBounds(what: string, lower: Float64Array, upper: Float64Array): void {
  for (let i = 0; i < lower.length; i++) {
    if (lower[i] <= upper[i] && lower[i] < Infinity && upper[i] > -Infinity) continue;
    throw new InputError(`The bounds of ${what} ${i} are crossed: lower is ${lower[i]} and upper is ${upper[i]}.`);
  }
}

/** Data with no variables and no rows, for a first batch to fill. */
export function emptyGroundData(): GroundData {
  const none = new Float64Array(0);
  const rows = { matrix: SparseMatrix.zeros(0, 0), lower: none, upper: none };
  return { lower: none, upper: none, costs: none, point: none, offset: 0, rows };
}
