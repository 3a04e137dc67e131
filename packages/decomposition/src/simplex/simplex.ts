import type { SparseMatrix } from "@minorant/matrix";
import { INFINITE_BOUND } from "@minorant/problem";
import { Certificate } from "./certificate.js";
import { chooseRow, dualSimplex } from "./dual.js";
import { primalSimplex } from "./primal.js";
import { rowStartsFrom, scaledMatrix } from "./scaled-matrix.js";
import { AT_LOWER, BASIC, Tableau } from "./tableau.js";

/** Minimise costs'x subject to the bounds of the variables and of the rows. */
export interface LinearProgram {
  readonly costs: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: { readonly matrix: SparseMatrix; readonly lower: Float64Array; readonly upper: Float64Array };
}

/** After `paused` there is no answer yet: the work has run out, or the numbers allow none. */
export type SimplexOutcome = "optimal" | "infeasible" | "unbounded" | "cutoff" | "paused";

/** How far a reduced cost may have the wrong sign, as a share of the mean cost. */
const DUAL_TOLERANCE = 1e-10;
/** Each round ends by taking back the perturbations of the last. It is rare to need a third. */
const MAX_ROUNDS = 8;
/** A scaled value below this size is what rounding has left of zero. */
const ROUNDED_ZERO = 1e-12;

/**
 * A simplex solver for many small programs of one shape. It allocates nothing between them, and keeps its factor for
 * as long as the matrix and the basis stay. A call of HiGHS would cost more than most of these solves.
 */
export class Simplex {
  /** After `unbounded`: a feasible direction of descent. */
  ray: Float64Array = new Float64Array(0);
  private readonly tableau: Tableau;
  private readonly certificate: Certificate;
  private readonly columns: number;
  private costs: Float64Array | undefined;
  private needsFactor = true;

  constructor(matrix: SparseMatrix) {
    this.tableau = new Tableau(scaledMatrix(matrix));
    this.certificate = new Certificate(this.tableau);
    this.columns = matrix.columns;
    this.setBasis(undefined);
  }

  /** Arithmetic operations so far, roughly. Limits are stated in these, so that no result depends on a clock. */
  get work(): number {
    return this.tableau.factor.work;
  }

  /**
   * Takes a program of this solver's shape, and keeps the basis. An array of costs must not change once it is given.
   * Costs that are differences carry the rounding of their terms, so `costSize` is the sum of those terms' sizes.
   */
  load({ costs, lower, upper, rows }: LinearProgram, costSize = 0): void {
    const { tableau, columns } = this;
    const matrix = scaledMatrix(rows.matrix);
    if (matrix !== tableau.matrix) {
      tableau.matrix = matrix;
      this.needsFactor = true;
      this.costs = undefined;
    }
    tableau.rowStarts = matrix.byRows.columnStarts;
    for (let j = 0; j < columns; j++) this.setBounds(j, lower[j], upper[j]);
    for (let i = 0; i < rows.lower.length; i++) this.setBounds(columns + i, -rows.upper[i], -rows.lower[i]);
    if (costs !== this.costs) this.setCosts(costs, costSize);
  }

  /** Fixes the first columns until the next `load`. A basis must never have had them in it. */
  fixFirst(values: Float64Array): void {
    for (let j = 0; j < values.length; j++) this.setBounds(j, values[j], values[j]);
    this.tableau.rowStarts = rowStartsFrom(this.tableau.matrix, values.length);
  }

  setBounds(j: number, lower: number, upper: number): void {
    const { tableau } = this;
    const factor = 1 / tableau.matrix.units[j];
    tableau.lower[j] = lower <= -INFINITE_BOUND ? -Infinity : lower * factor;
    tableau.upper[j] = upper >= INFINITE_BOUND ? Infinity : upper * factor;
  }

  /** Starts from these statuses of the columns and the rows, or from the slacks. Nothing of earlier solves is left. */
  setBasis(basis: Int8Array | undefined): void {
    const { statuses, edgeWeights, factor } = this.tableau;
    if (basis) statuses.set(basis);
    else statuses.fill(AT_LOWER).fill(BASIC, this.columns);
    edgeWeights.fill(1);
    factor.work = 0;
    this.needsFactor = true;
    this.costs = undefined;
  }

  basis(): Int8Array {
    return this.tableau.statuses.slice();
  }

  /** Solves from the current basis, with at most about `work` operations. It may stop at a bound above `cutoff`. */
  solve(work: number, cutoff = Infinity): SimplexOutcome {
    const { tableau } = this;
    const workLimit = this.work + work;
    if (this.needsFactor) {
      tableau.shiftedCosts.set(tableau.costs);
      tableau.hasShiftedCosts = false;
      tableau.refactor();
      this.needsFactor = false;
    } else tableau.placeAtBounds();
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const outcome = this.round(workLimit, cutoff);
      const hasMoved = tableau.restoreBounds() || tableau.hasDrifted;
      if (outcome !== "optimal") return outcome;
      if (hasMoved) tableau.computeValues();
      if (hasMoved && round < MAX_ROUNDS / 2 && chooseRow(tableau) >= 0) continue;
      if (this.certificate.ofOptimality() > -Infinity) return "optimal";
      tableau.refactor();
    }
    return "paused";
  }

  /** After `optimal` or `cutoff`, a proven lower bound. After `infeasible`, the positive value of the Farkas proof. */
  get bound(): number {
    return this.certificate.value;
  }

  /** The rate at which `bound` changes with the value of a variable. */
  reducedCost(j: number): number {
    return this.certificate.reducedCosts[j] / this.tableau.matrix.units[j];
  }

  /** The rate at which `bound` changes with the side of a row. */
  multiplier(row: number): number {
    return -this.reducedCost(this.columns + row);
  }

  /** A value that only rounding keeps from zero or from within its bounds is put there. */
  value(j: number): number {
    const { values, lower, upper, matrix } = this.tableau;
    const value = Math.abs(values[j]) < ROUNDED_ZERO ? 0 : values[j];
    return Math.min(Math.max(value, lower[j]), upper[j]) * matrix.units[j];
  }

  point(): Float64Array {
    const x = new Float64Array(this.columns);
    for (let j = 0; j < x.length; j++) x[j] = this.value(j);
    return x;
  }

  private round(workLimit: number, cutoff: number): SimplexOutcome {
    const { tableau } = this;
    if (tableau.hasShiftedCosts) tableau.restoreCosts();
    if (chooseRow(tableau) >= 0) {
      const outcome = dualSimplex(tableau, this.certificate, cutoff, workLimit);
      if (outcome !== "feasible") return outcome;
      if (tableau.hasShiftedCosts) tableau.restoreCosts();
    }
    const outcome = primalSimplex(tableau, workLimit);
    if (typeof outcome === "string") return outcome;
    this.ray = outcome.subarray(0, this.columns).map((entry, j) => entry * tableau.matrix.units[j]);
    return "unbounded";
  }

  private setCosts(costs: Float64Array, costSize: number): void {
    const { tableau } = this;
    let sum = 0;
    let unscaled = 0;
    let count = 0;
    for (let j = 0; j < costs.length; j++) {
      tableau.costs[j] = costs[j] * tableau.matrix.units[j];
      sum += Math.abs(tableau.costs[j]);
      unscaled += Math.abs(costs[j]);
      if (costs[j] !== 0) count++;
    }
    tableau.dualTolerance = DUAL_TOLERANCE * (count > 0 ? (sum / count) * Math.max(1, costSize / unscaled) : 1);
    // The next solve then computes the reduced costs.
    tableau.hasShiftedCosts = true;
    this.costs = costs;
  }
}
