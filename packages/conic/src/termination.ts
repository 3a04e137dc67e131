import {
  type ConicProblem,
  checkSolution,
  type Duals,
  polishDualRay,
  polishDuals,
  polishRay,
  type Solution,
} from "@minorant/problem";
import type { StandardForm } from "./form/standard-form.js";
import type { Iterate, Measures } from "./method/iterate.js";
import type { Reformulation } from "./reformulation.js";

/** A solution without the fields that describe the run. */
export type Outcome = Omit<Solution, "method" | "iterations" | "seconds">;

export const NO_VALUES = { objective: Number.NaN, bound: Number.NaN, gap: Number.NaN };

/** An iterate is polished into a ray once its error as one is below this… */
const NEAR_RAY = 1e-6;
/** …and after a failure, again whenever that error has fallen to this share. */
const NEXT_RAY = 0.03;

/** τ starts at 1. Below this a ray is looked for even if κ is smaller still, as it is where the ray's gain is slight. */
const COLLAPSED_TAU = 1e-3;

/** The scaled error below which a run has found the neighbourhood of the solution. */
const CLOSE = 1e-4;

/** How a run ended, with what the next run and the diagnosis need to know. */
export interface Finding {
  readonly outcome: Outcome;
  /** The error of the point on the original data, the sentences that name it, and its largest absolute violation. */
  readonly error: number;
  readonly failures: readonly string[];
  readonly distance: number;
  /** Whether the point is within the tolerance only because of large sides, and is better refined. */
  readonly isCoarse: boolean;
  /** Whether the run converged in its own coordinates. */
  readonly isClose: boolean;
  /** The last direction and the last multipliers that were nearly rays, but did not polish to one. */
  readonly nearRay?: Float64Array;
  readonly nearDualRay?: Duals;
  /** The iterate that first looked like a ray of the problem. An optimum that lies far out lies that way. */
  readonly farPoint?: Float64Array;
}

/** The finding of a run that has no point. */
export function findingOf(outcome: Outcome): Finding {
  return { outcome, error: Infinity, failures: [], distance: Infinity, isCoarse: false, isClose: false };
}

/** Decides what may be claimed. The scaled measures only say when to look: every claim is checked on the original data. */
export class TerminationTest {
  private nearRay: Float64Array | undefined;
  private nearDualRay: Duals | undefined;
  private farPoint: Float64Array | undefined;
  /** The best iterate that has not been checked. */
  private readonly x: Float64Array;
  private readonly z: Float64Array;
  private tau = 1;
  private measures: Measures | undefined;
  private solution: (Finding & { readonly isNear: boolean }) | undefined;
  private nextRayError = NEAR_RAY;
  private nextDualRayError = NEAR_RAY;

  constructor(
    private readonly problem: ConicProblem,
    private readonly reformulation: Reformulation,
    private readonly form: StandardForm,
    private readonly tolerance: number,
  ) {
    this.x = new Float64Array(form.costs.length);
    this.z = new Float64Array(form.constants.length);
  }

  /** The smallest error of a solution that was checked. */
  get checkedError(): number {
    return this.solution?.error ?? Infinity;
  }

  /** Returns an outcome if the iterate proves one. */
  consider(point: Iterate, measures: Measures): Finding | undefined {
    if (measures.error <= this.tolerance) {
      this.checkPoint(point.x, point.z, point.tau, measures);
      if (this.solution && this.solution.error <= this.tolerance && !this.solution.isCoarse) return this.solution;
    } else if (!this.measures || measures.error < this.measures.error) {
      this.x.set(point.x);
      this.z.set(point.z);
      this.tau = point.tau;
      this.measures = measures;
    }
    return point.tau > Math.max(point.kappa, COLLAPSED_TAU) ? undefined : this.checkRays(point, measures);
  }

  /** The best that is known when the method ends without a proof. */
  conclude(status: Solution["status"]): Finding {
    if (this.measures && this.measures.error < this.checkedError)
      this.checkPoint(this.x, this.z, this.tau, this.measures);
    const { solution, nearRay, nearDualRay, farPoint } = this;
    if (!solution) return { ...findingOf({ status, ...NO_VALUES }), nearRay, nearDualRay };
    const claim = solution.error <= this.tolerance ? "optimal" : solution.isNear ? "near_optimal" : status;
    return {
      ...solution,
      outcome: { ...solution.outcome, status: status === "numerical_failure" ? claim : status },
      nearRay,
      nearDualRay,
      farPoint,
    };
  }

  private checkPoint(scaledX: Float64Array, z: Float64Array, tau: number, measures: Measures): void {
    const { problem, tolerance, reformulation } = this;
    const { lower, upper } = problem;
    const restored = reformulation.restore(this.form.pointOf(scaledX, z, tau), 1);
    const x = restored.x.map((value, j) => Math.max(lower[j], Math.min(value, upper[j])));
    const isClose = measures.error <= CLOSE;
    const offer = (duals: Duals) => {
      const check = checkSolution(problem, { x, duals }, { tolerance });
      const { objective, bound, gap, residuals, isNear, failures, distance, isCoarse } = check;
      const error = Math.max(check.error, measures.gap);
      const best = this.solution;
      const isFiner =
        best && Math.max(error, best.error) <= tolerance ? distance < best.distance : error < this.checkedError;
      if (!best || (best.isNear === isNear ? isFiner : isNear)) {
        const outcome: Outcome = { status: "optimal", objective, bound, gap, x, duals, residuals };
        this.solution = { outcome, error, failures, distance, isCoarse, isClose, isNear };
      }
      return check;
    };
    const { holds, residuals } = offer(restored.duals);
    // The way back from other coordinates magnifies the dual residual.
    if (!holds && isClose && reformulation.hasOtherCoordinates && residuals.dual > 0)
      offer(polishDuals(problem, x, restored.duals));
  }

  private checkRays({ x, z, tau }: Iterate, { rayError, dualRayError }: Measures): Finding | undefined {
    const [hasRay, hasDualRay] = [rayError < this.nextRayError, dualRayError < this.nextDualRayError];
    if (!hasRay && !hasDualRay) return undefined;
    if (hasRay) this.nextRayError = NEXT_RAY * rayError;
    if (hasDualRay) this.nextDualRayError = NEXT_RAY * dualRayError;
    const point = this.reformulation.restore(this.form.pointOf(x, z, 1), 0);
    const { isDualized } = this.reformulation;
    if (isDualized ? hasRay : hasDualRay) {
      const dualRay = polishDualRay(this.problem, point.duals);
      if (dualRay) return findingOf({ status: "infeasible", ...NO_VALUES, dualRay });
      this.nearDualRay = point.duals;
    }
    if (isDualized ? hasDualRay : hasRay) {
      const ray = polishRay(this.problem, point.x);
      if (ray) return findingOf({ status: "dual_infeasible", ...NO_VALUES, ray });
      this.nearRay = point.x;
      this.farPoint ??= this.reformulation.restore(this.form.pointOf(x, z, tau), 1).x;
    }
    return undefined;
  }
}
