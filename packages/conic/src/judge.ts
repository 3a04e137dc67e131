import { type ConicProblem, checkDualRay, checkRay, checkSolution, type Duals, type Solution } from "@minorant/problem";
import type { StandardForm } from "./form/standard-form.js";
import type { Iterate, Measures } from "./method/iterate.js";
import type { Point } from "./reductions/reduction.js";
import type { Reformulation } from "./reformulation.js";
import { largestSize } from "./vectors.js";

/** A solution without the fields that describe the run. */
export type Outcome = Omit<Solution, "method" | "iterations" | "seconds">;

export const NO_VALUES = { objective: Number.NaN, bound: Number.NaN, gap: Number.NaN };

/** A loose tolerance is no reason for a weak proof of infeasibility, so rays aim at this error… */
const RAY_TOLERANCE = 1e-8;
/** …and once the method can do no better, this one is still accepted. It is the default of the checks. */
const LAST_RAY_TOLERANCE = 1e-6;
/** Entries of a ray below these shares of the largest may be the noise of an interior point, and are tried as zeros. */
const NOISE_LEVELS = [1e-9, 1e-13, 1e-6, 0];
/** A point is `near_optimal` with an error up to this, or up to the square root of the tolerance if that is more. */
const NEAR_TOLERANCE = 1e-4;

interface Candidate {
  readonly outcome: Outcome;
  readonly error: number;
}

/** Decides what may be claimed. The scaled measures only say when to look: every claim is checked on the original data. */
export class Judge {
  /** The best iterate that has not been checked. */
  private readonly x: Float64Array;
  private readonly z: Float64Array;
  private tau = 1;
  private measures: Measures | undefined;
  private solution: Candidate | undefined;
  private ray: Candidate | undefined;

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
  consider(point: Iterate, measures: Measures): Outcome | undefined {
    if (measures.error <= this.tolerance) {
      this.checkPoint(point.x, point.z, point.tau, measures);
      if (this.solution && this.solution.error <= this.tolerance) return this.solution.outcome;
    } else if (!this.measures || measures.error < this.measures.error) {
      this.x.set(point.x);
      this.z.set(point.z);
      this.tau = point.tau;
      this.measures = measures;
    }
    if (point.tau > point.kappa || Math.min(measures.rayError, measures.dualRayError) > LAST_RAY_TOLERANCE)
      return undefined;
    this.checkRays(point);
    return this.ray && this.ray.error <= RAY_TOLERANCE ? this.ray.outcome : undefined;
  }

  /** The best that is known when the method ends without a proof. */
  conclude(status: Solution["status"]): Outcome {
    if (this.measures && this.measures.error < this.checkedError)
      this.checkPoint(this.x, this.z, this.tau, this.measures);
    const failed = status === "numerical_failure";
    if (failed && this.ray && this.ray.error <= LAST_RAY_TOLERANCE) return this.ray.outcome;
    if (!this.solution) return { status, ...NO_VALUES };
    const near = failed && this.solution.error <= Math.max(NEAR_TOLERANCE, Math.sqrt(this.tolerance));
    return { ...this.solution.outcome, status: near ? "near_optimal" : status };
  }

  private checkPoint(scaledX: Float64Array, z: Float64Array, tau: number, measures: Measures): void {
    const { lower, upper } = this.problem;
    const restored = this.reformulation.restore(this.form.pointOf(scaledX, z, tau), 1);
    const x = restored.x.map((value, j) => Math.max(lower[j], Math.min(value, upper[j])));
    const { duals } = restored;
    const { objective, bound, gap, residuals, error: checked } = checkSolution(this.problem, { x, duals });
    const error = Math.max(checked, measures.gap);
    if (this.solution && !(error < this.solution.error)) return;
    this.solution = { error, outcome: { status: "optimal", objective, bound, gap, x, duals, residuals } };
  }

  private checkRays({ x, z }: Iterate): void {
    for (const level of NOISE_LEVELS) {
      const point = this.reformulation.restore(this.form.pointOf(denoise(x, level), denoise(z, level), 1), 0);
      const { x: ray, duals: dualRay } = normalized(point);
      this.offerRay(checkDualRay(this.problem, dualRay).error, { status: "infeasible", ...NO_VALUES, dualRay });
      this.offerRay(checkRay(this.problem, ray).error, { status: "dual_infeasible", ...NO_VALUES, ray });
      if (this.ray && this.ray.error <= RAY_TOLERANCE) return;
    }
  }

  private offerRay(error: number, outcome: Outcome): void {
    if (!this.ray || (this.ray.error > RAY_TOLERANCE && error < this.ray.error)) this.ray = { error, outcome };
  }
}

function denoise(values: Float64Array, level: number): Float64Array {
  const threshold = level * largestSize(values);
  return values.map((value) => (Math.abs(value) < threshold ? 0 : value));
}

/** Both rays with a largest entry of about 1. */
function normalized({ x, duals }: Point): Point {
  const divided = (values: Float64Array, divisor: number) => values.map((value) => value / (divisor || 1));
  const { bounds, rows, conic, quadratic, semidefinite } = duals;
  const size = semidefinite.reduce(
    (largest, { kind, values }) => Math.max(largest, largestSize(values) ** (kind === "dense" ? 1 : 2)),
    Math.max(...[bounds, rows, conic, quadratic ?? conic].map((values) => largestSize(values))),
  );
  const dualRay: Duals = {
    bounds: divided(bounds, size),
    rows: divided(rows, size),
    conic: divided(conic, size),
    semidefinite: semidefinite.map((block) => ({
      ...block,
      values: divided(block.values, block.kind === "dense" ? size : Math.sqrt(size)),
    })),
    ...(quadratic && { quadratic: divided(quadratic, size) }),
  };
  return { x: divided(x, largestSize(x)), duals: dualRay };
}
