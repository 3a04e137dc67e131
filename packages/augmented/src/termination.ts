import { multiplyTransposed, symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import { type BlockDual, checkSolution, type Duals, type Solution } from "@minorant/problem";
import type { Iterate } from "./method/iterate.js";
import type { Measures, Meter } from "./method/measures.js";
import type { NormalMatrix } from "./method/normal-matrix.js";

/** A solution without the fields that describe the run. */
export type Outcome = Omit<Solution, "method" | "iterations" | "seconds">;

export const NO_VALUES = { objective: Number.NaN, bound: Number.NaN, gap: Number.NaN };

/** A check costs several iterations. After one that fails, the next waits for so many, and for this share of the run. */
const SHORTEST_WAIT = 10;
const WAIT_SHARE = 0.05;
/** The ratio of the real error to the estimate drifts, so a check is made where it predicts a miss by up to this factor. */
const OPTIMISM = 2;

/** A failed check shifts the balance of the two errors by this factor, and all of them together by at most the second. */
const STEERING_STEP = 2;
const STEERING_RANGE = 16;
/** The checks sum in another order and forgive rounding, so two errors this close are the same. */
const DUAL_SLACK = 1.01;
/** A doubtful point counts as missing the tolerance by this factor, so that the run goes on. */
const DOUBTFUL_ERROR = 2;

interface Checked {
  readonly outcome: Outcome;
  readonly error: number;
  readonly isNear: boolean;
}

/** Decides whether a point is optimal. The measures only say when to look: the claim is checked on the original data. */
export class TerminationTest {
  /** The iterate with the smallest estimated error since the last check, in the original scales. */
  private unchecked: { x: Float64Array; y: Float64Array; error: number } | undefined;
  private best: Checked | undefined;
  /** The real error over the estimated one, at the last check. */
  private calibration = 1;
  private nextCheck = 0;

  constructor(
    private readonly point: Iterate,
    private readonly normal: NormalMatrix,
    private readonly meter: Meter,
    private readonly tolerance: number,
  ) {}

  /** Returns an outcome if the iterate is optimal. */
  consider({ error }: Measures): Outcome | undefined {
    const { point, tolerance } = this;
    const { iterations } = point.effort;
    const isPromising = error <= tolerance && error * this.calibration <= OPTIMISM * tolerance;
    // A calibration that is too pessimistic must not stop the checks for ever.
    const isDue =
      iterations >= this.nextCheck && (isPromising || (error <= tolerance && iterations >= 1.5 * this.nextCheck));
    if (!isDue) {
      if (error < (this.unchecked?.error ?? Infinity))
        this.unchecked = { x: point.x.slice(), y: this.unscaled(point.y), error };
      return undefined;
    }
    let checked = this.check(point.x, this.unscaled(point.y));
    if (checked.error > tolerance && this.dualError(checked) > tolerance) {
      const other = this.check(point.x, this.unscaled(this.balancedMultiplier()), raiseDiagonals);
      if (other.error < checked.error) checked = other;
    }
    this.calibration = checked.error / error;
    this.steer(checked);
    this.nextCheck = iterations + Math.max(SHORTEST_WAIT, WAIT_SHARE * iterations);
    return checked.error <= tolerance ? checked.outcome : undefined;
  }

  /** The best that is known when the method ends without a proof. */
  conclude(status: Solution["status"]): Outcome {
    if (this.unchecked) this.check(this.unchecked.x, this.unchecked.y);
    const { best } = this;
    if (!best) return { status, ...NO_VALUES };
    if (best.error <= this.tolerance) return best.outcome;
    return { ...best.outcome, status: status === "numerical_failure" && best.isNear ? "near_optimal" : status };
  }

  /** The checks may make much more of one side's error than the estimates do. The penalty then has to favour that side. */
  private steer(checked: Checked): void {
    const { meter } = this;
    const isPrimalWorse = checked.error > STEERING_STEP * this.dualError(checked);
    const isDualWorse = !isPrimalWorse && checked.error <= this.dualError(checked) * DUAL_SLACK;
    const weight = meter.primalWeight * (isPrimalWorse ? STEERING_STEP : isDualWorse ? 1 / STEERING_STEP : 1);
    meter.primalWeight = Math.max(1 / STEERING_RANGE, Math.min(weight, STEERING_RANGE));
  }

  /** The part of a check's error that is the multipliers' fault: their residual r, and its worth Σ|rⱼxⱼ|. */
  private dualError({ outcome: { x, duals, objective, residuals } }: Checked): number {
    if (!x || !duals || !residuals) return Infinity;
    const { stacked } = this.point.form;
    const residual = new Float64Array(x.length);
    this.point.writeGradient(residual);
    multiplyTransposed(stacked.matrix, stacked.multipliersOf(duals), { into: residual, alpha: -1, beta: 1 });
    const worth = residual.reduce((sum, value, j) => sum + Math.abs(value * x[j]), 0);
    return Math.max(residuals.dual, worth / (1 + Math.abs(objective)));
  }

  private check(unclipped: Float64Array, y: Float64Array, mend = (duals: Duals) => duals): Checked {
    const { stacked } = this.point.form;
    const { problem } = stacked;
    const x = unclipped.map((value, j) => Math.max(problem.lower[j], Math.min(value, problem.upper[j])));
    const duals = mend(stacked.dualsOf(y, x));
    const check = checkSolution(problem, { x, duals }, { tolerance: this.tolerance });
    const { objective, bound, gap, residuals } = check;
    // A point that passes only thanks to large sides may belong to an infeasible problem with shifted variables.
    const isDoubtful = check.holds && check.isCoarse;
    const checked: Checked = {
      error: isDoubtful ? Math.min(check.distance, DOUBTFUL_ERROR * this.tolerance) : check.error,
      isNear: check.isNear && !isDoubtful,
      outcome: { status: "optimal", objective, bound, gap, x, duals, residuals },
    };
    if (!this.best || checked.error < this.best.error) this.best = checked;
    return checked;
  }

  /**
   * The nearest y with Px + q = A'y, put back into the intervals' and cones' duals. Once the blocks' diagonals are
   * raised, its residual lies with few variables, and often costs the bound far less than that of y itself.
   */
  private balancedMultiplier(): Float64Array {
    const { y, dualResidual, form } = this.point;
    const solved = new Float64Array(dualResidual.length);
    for (const _ of this.normal.solve(dualResidual, solved));
    const balanced = y.slice();
    form.addProduct(solved, balanced);
    return form.stacked.withDualSigns(balanced);
  }

  private unscaled(y: Float64Array): Float64Array {
    const { scales } = this.point.form;
    const result = new Float64Array(y.length);
    for (let i = 0; i < y.length; i++) result[i] = y[i] * scales[i];
    return result;
  }
}

/** Makes each block's multiplier semidefinite by adding a multiple of the identity. */
export function raiseDiagonals(duals: Duals): Duals {
  const semidefinite = duals.semidefinite.map(({ order, values }): BlockDual => {
    const lack = Math.max(0, -symmetricEigenvalues(new DenseMatrix(order, order, values))[0]);
    return { kind: "dense", order, values: values.map((value, at) => (at % (order + 1) === 0 ? value + lack : value)) };
  });
  return { ...duals, semidefinite };
}
