import type { SparseVector, Vector } from "@minorant/linalg";
import type { SparseMatrix } from "@minorant/matrix";

/**
 * One cutting model, as a function of the step d from the centre:
 * φ(d) = max { Σ xⱼ·(valueⱼ + columnⱼ'd) : x in the cones, trace(x) = `trace` }.
 *
 * The columns belong, in order, to a nonnegative cone (all that the others leave), the second-order cones, and the
 * semidefinite cones in `svec` form. The trace sums the nonnegative entries, the first entry of each second-order
 * cone and the diagonal of each semidefinite one. A zero column turns the trace into an upper bound.
 */
export interface ModelBlock {
  /** Solvers cache by identity, so a column is never changed, and stands only once in a subproblem. */
  readonly columns: readonly Vector[];
  /** The columns that follow `columns`, where products with them are cheaper than their entries. */
  readonly operator?: ColumnOperator;
  /** One for each column, like `start`. */
  readonly values: ArrayLike<number>;
  readonly trace: number;
  /** The dimensions of the second-order cones. */
  readonly secondOrder?: readonly number[];
  /** The orders of the semidefinite cones. */
  readonly semidefinite?: readonly number[];
  /** Multipliers to start from, up to a positive factor. */
  readonly start?: ArrayLike<number>;
}

/** A matrix C of columns that is known by its products. */
export interface ColumnOperator {
  /** What the two products cost together, in the flops of a dense matrix product. */
  readonly work: number;
  /** into += Cx. */
  addTimes(x: Float64Array, into: Float64Array): void;
  /** C'd. */
  transposedTimes(d: Float64Array): Float64Array;
  columns(): readonly Vector[];
}

/** All columns of a block, with those of its operator written out. */
export function columnsOf({ columns, operator }: ModelBlock): readonly Vector[] {
  return operator ? [...columns, ...operator.columns()] : columns;
}

/** H = Diag(diagonal) + Σ vv' over the `factor`. It is cached by identity, so a new metric is a new object. */
export interface Metric {
  /** Positive. Ones if absent. */
  readonly diagonal?: Float64Array;
  readonly factor?: readonly Float64Array[];
}

/** lower ≤ matrix · d ≤ upper. The matrix is cached by identity. */
export interface StepRows {
  readonly matrix: SparseMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Minimise Σ φ(d) + costs'd + weight · d'Hd / 2 over the steps d within the bounds and rows. */
export interface Subproblem {
  readonly dimension: number;
  readonly blocks: readonly ModelBlock[];
  readonly costs?: Float64Array;
  readonly weight: number;
  readonly metric: Metric;
  /** Bounds on the step. Entries may be infinite, and lower may equal upper. */
  readonly bounds?: { readonly lower: Float64Array; readonly upper: Float64Array };
  readonly rows?: StepRows;
  /** Σ φ(d) + costs'd is measured against this, the function's value at the centre: the difference is the descent. */
  readonly centerValue: number;
  /** A solver may stop once its duality gap is below `absolute + relative · descent`. */
  readonly tolerance: { readonly absolute: number; readonly relative: number };
  /** What it is for, which says how much work it is worth. A `step`, the default, need not reach that gap at any price. */
  readonly purpose?: "step" | "costlyStep" | "bound";
}

/**
 * The multipliers satisfy costs + Σ xⱼ·columnⱼ − boundMultipliers − matrix'·rowMultipliers + weight·H·step = 0.
 * That of a bound or a row is positive where the lower side is active, and negative where the upper side is.
 */
export interface SubproblemSolution {
  /** `stalled` still has feasible multipliers, but not the wanted accuracy. With `infeasible` the rest is meaningless. */
  readonly status: "solved" | "stalled" | "infeasible";
  /** Within the bounds exactly, and within the rows up to rounding. */
  readonly step: Float64Array;
  /** The x of each block. It lies in the cones and has the trace. */
  readonly multipliers: readonly Float64Array[];
  /** Σ xⱼ·(valueⱼ + columnⱼ'step) for each block. */
  readonly blockValues: Float64Array;
  readonly boundMultipliers: Float64Array;
  readonly rowMultipliers: Float64Array;
  readonly iterations: number;
}

/** A solver keeps what it can reuse from one subproblem to the next. */
export interface SubproblemSolver {
  solve(subproblem: Subproblem): SubproblemSolution;
}

/** The rows of a matrix, as views of one transposed copy. */
export function rowsOf(matrix: SparseMatrix): SparseVector[] {
  const { columnStarts, rowIndices, values } = matrix.transpose();
  return Array.from({ length: matrix.rows }, (_, row) => ({
    indices: rowIndices.subarray(columnStarts[row], columnStarts[row + 1]),
    values: values.subarray(columnStarts[row], columnStarts[row + 1]),
  }));
}
