import type { BlockDual, ConicProblem, Duals, SemidefiniteBlock } from "@minorant/problem";

/** A solution, or a ray and a dual ray side by side. */
export interface Point {
  readonly x: Float64Array;
  readonly duals: Duals;
}

/**
 * A simpler problem, and the way back from it. All reductions but the first take a minimisation without quadratic rows,
 * whose missing bounds are infinite. A block of a reduced problem may repeat an entry, and then means the sum.
 */
export interface Reduction {
  readonly problem: ConicProblem;
  /** Whether the reduced objective is minus the original one. */
  readonly negated?: boolean;
  /** Whether the reduced problem is the dual, so that objective and bound trade places. */
  readonly dualized?: boolean;
  /** `weight` is the factor of every constant: 1 for a solution and 0 for rays. */
  restore(point: Point, weight: number): Point;
  /** The way there, for a point to start from. It need not be exact. */
  reduce?(point: Point): Point;
}

export function blockEntry({ kind, order, values }: BlockDual, row: number, column: number): number {
  if (kind === "dense") return values[row + column * order];
  let sum = 0;
  for (let at = 0; at < values.length; at += order) sum += values[at + row] * values[at + column];
  return sum;
}

/** Σ vᵢFᵢ − weight·F₀. */
export function slackOf(
  { order, variables, rows, columns, values }: SemidefiniteBlock,
  v: Float64Array,
  weight: number,
): BlockDual {
  const matrix = new Float64Array(order * order);
  for (let k = 0; k < values.length; k++) {
    const term = values[k] * (variables[k] < 0 ? -weight : v[variables[k]]);
    matrix[rows[k] + columns[k] * order] += term;
    if (rows[k] !== columns[k]) matrix[columns[k] + rows[k] * order] += term;
  }
  return { kind: "dense", order, values: matrix };
}
