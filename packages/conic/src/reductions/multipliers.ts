import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import type { ConeSpec, ConicProblem, Duals } from "@minorant/problem";

const DUAL_KINDS = {
  secondOrder: "secondOrder",
  rotatedSecondOrder: "rotatedSecondOrder",
  exponential: "dualExponential",
  dualExponential: "exponential",
  power: "dualPower",
  dualPower: "power",
} as const;

/**
 * The variables v of a problem's dual, as a minimisation: a multiplier for each side of a row or bound and for each
 * conic row, and a copy w of each variable of the quadratic objective. The dual's equations are `gradients`'v = c.
 */
export class Multipliers {
  readonly costs: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** Entry (multiplier, variable) is what a unit of the multiplier adds to that variable's equation. */
  readonly gradients = new SparseBuilder();
  readonly quadratic = new SparseBuilder();
  /** The multipliers that lie in curved cones, in the order of `cones`. */
  readonly inCones: number[] = [];
  readonly cones: ConeSpec[] = [];
  /** The multiplier v of each row, bound or conic row, as pairs (v, its index). */
  private readonly parts = { rows: [] as number[], bounds: [] as number[], conic: [] as number[] };
  private readonly firstCopy: number;

  constructor(private readonly problem: ConicProblem) {
    const { rows, lower, upper } = problem;
    this.addSides(this.parts.rows, rows.matrix.transpose(), rows.lower, rows.upper);
    this.addSides(this.parts.bounds, SparseMatrix.identity(lower.length), lower, upper);
    this.addCones();
    this.firstCopy = this.costs.length;
    this.addCopies();
  }

  /** Returns the number of the new variable. */
  add(cost: number, lower = -Infinity, upper = Infinity): number {
    this.lower.push(lower);
    this.upper.push(upper);
    return this.costs.push(cost) - 1;
  }

  dualsOf(v: Float64Array): Omit<Duals, "semidefinite"> {
    const gather = (pairs: number[], length: number) => {
      const sums = new Float64Array(length);
      for (let k = 0; k < pairs.length; k += 2) {
        const at = pairs[k];
        sums[pairs[k + 1]] += Math.max(this.lower[at], Math.min(v[at], this.upper[at]));
      }
      return sums;
    };
    const { problem, parts } = this;
    return {
      rows: gather(parts.rows, problem.rows.lower.length),
      bounds: gather(parts.bounds, problem.lower.length),
      conic: gather(parts.conic, problem.conic.offset.length),
    };
  }

  /** The inverse of `dualsOf`. The copies take the values of `x`, and variables that others added are 0. */
  variablesOf(x: Float64Array, duals: Duals): Float64Array {
    const v = new Float64Array(this.costs.length);
    for (const part of ["rows", "bounds", "conic"] as const) {
      const pairs = this.parts[part];
      for (let k = 0; k < pairs.length; k += 2) {
        const at = pairs[k];
        v[at] = Math.max(this.lower[at], Math.min(duals[part][pairs[k + 1]], this.upper[at]));
      }
    }
    const { quadratic } = this.problem;
    for (let j = 0, copy = this.firstCopy; j < x.length; j++) if (quadratic?.get(j, j)) v[copy++] = x[j];
    return v;
  }

  private addRow(part: number[], byRow: SparseMatrix, row: number, multiplier: number): void {
    part.push(multiplier, row);
    for (let k = byRow.columnStarts[row]; k < byRow.columnStarts[row + 1]; k++) {
      this.gradients.add(multiplier, byRow.rowIndices[k], byRow.values[k]);
    }
  }

  private addSides(part: number[], byRow: SparseMatrix, lower: Float64Array, upper: Float64Array): void {
    for (let i = 0; i < lower.length; i++) {
      const equation = lower[i] === upper[i];
      if (lower[i] > -Infinity) this.addRow(part, byRow, i, this.add(-lower[i], equation ? -Infinity : 0));
      if (upper[i] < Infinity && !equation) this.addRow(part, byRow, i, this.add(-upper[i], -Infinity, 0));
    }
  }

  private addCones(): void {
    const { matrix, offset, cones } = this.problem.conic;
    const byRow = matrix.transpose();
    let row = 0;
    for (const cone of cones) {
      const { kind, dimension } = cone;
      const curved = kind !== "zero" && kind !== "nonnegative";
      if (curved) this.cones.push({ ...cone, kind: DUAL_KINDS[kind] } as ConeSpec);
      for (const end = row + dimension; row < end; row++) {
        const multiplier = this.add(offset[row], kind === "nonnegative" ? 0 : -Infinity);
        this.addRow(this.parts.conic, byRow, row, multiplier);
        if (curved) this.inCones.push(multiplier);
      }
    }
  }

  /** Dorn's dual has w'Qw/2 in its objective and −Qw in its equations. */
  private addCopies(): void {
    const { quadratic, costs } = this.problem;
    const copies = costs.map((_, j) => (quadratic?.get(j, j) ? this.add(0) : -1));
    quadratic?.forEach((value, i, j) => {
      if (value === 0) return;
      this.quadratic.add(copies[i], copies[j], value);
      this.gradients.add(copies[i], j, -value);
      if (i !== j) this.gradients.add(copies[j], i, -value);
    });
  }
}
