import { type InteriorPointOptions, interiorPoint } from "@minorant/conic";
import { type Progress, type RunOptions, relativeGap, type Steps } from "@minorant/core";
import { type ConicProblem, checkSolution, isLinear, relaxationOn, type Solution } from "@minorant/problem";
import { isHighsLoaded, signOf } from "../highs/runtime.js";
import { Watch } from "../highs/watch.js";
import { simplex } from "../linear/simplex.js";

export interface IncumbentOptions extends RunOptions, Pick<InteriorPointOptions, "memoryLimit"> {
  /** Hears of each better solution of an integer problem. Returning `"stop"` ends the run as `interrupted`. */
  readonly onIncumbent?: (incumbent: { readonly objective: number; readonly x: Float64Array }) => unknown;
}

export type Box = Pick<ConicProblem, "lower" | "upper">;

/** A value this near a whole number counts as one. */
export const INTEGRALITY = 1e-6;
const DEFAULT_TOLERANCE = 1e-6;
/** The relative violation that an incumbent may have. A loose tolerance widens the gap alone. */
const FEASIBILITY = 1e-6;
/** Large sides excuse no more than this, or rounding a variable would be free in a problem with a big M or time stamps. */
const LARGEST_DISTANCE = 1e-2;
/** Nodes are cut off a little inside the tolerance, so that rounding cannot leave the final gap outside it. */
const GAP_SHARE = 0.9;
/** Relaxations are solved this much more accurately than the gap needs, within what double precision gives. */
const RELAXATION = { share: 0.01, tightest: 1e-9, loosest: 1e-8 };
/** The dual value of a relaxation that ended early is a bound if its multipliers miss the costs by no more than this. */
const DUAL_FEASIBILITY = 1e-7;
/** Seconds between two reports from inside one relaxation. */
const YIELD_INTERVAL = 0.1;

/** What the searches share. Values and bounds are those of the minimisation of `sign` times the objective. */
export class SearchState {
  readonly sign: number;
  readonly tolerance: number;
  /** The variables' bounds, rounded inwards for the integer ones. */
  readonly box: Box;
  readonly warnings: string[] = [];
  method = "branch-and-bound";
  nodes = 0;
  /** The incumbent: integral, and checked on `problem`. */
  x: Float64Array | undefined;
  value = Infinity;
  /** The best bound of the tree, which rests on checked multipliers. */
  treeBound = -Infinity;
  /** The best bound from HiGHS, which has no proof. It counts until an incumbent contradicts it. */
  claimedBound = -Infinity;
  /** What in the data keeps HiGHS from being trusted. Its bounds and its `infeasible` then count for nothing. */
  doubt: string | undefined;

  constructor(
    readonly problem: ConicProblem,
    readonly options: IncumbentOptions,
    readonly watch = new Watch(options),
  ) {
    this.sign = signOf(problem);
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
    for (const j of problem.integers) {
      lower[j] = Math.ceil(lower[j] - INTEGRALITY) + 0;
      upper[j] = Math.floor(upper[j] + INTEGRALITY) + 0;
    }
    this.box = { lower, upper };
  }

  /** A node whose bound reaches this cannot improve the incumbent by the tolerance. */
  get cutoff(): number {
    return this.x ? this.value - GAP_SHARE * this.tolerance * (1 + Math.abs(this.value)) : Infinity;
  }

  get contradicted(): boolean {
    return this.claimedBound > this.value + Math.max(this.tolerance, FEASIBILITY) * (1 + Math.abs(this.value));
  }

  get bound(): number {
    return Math.min(this.value, Math.max(this.treeBound, this.contradicted ? -Infinity : this.claimedBound));
  }

  get closed(): boolean {
    return this.bound >= this.cutoff;
  }

  get done(): boolean {
    return this.closed || this.watch.stop !== undefined;
  }

  claim(bound: number): void {
    if (!this.doubt && bound > this.claimedBound) this.claimedBound = bound;
  }

  progress(): Omit<Progress, "seconds"> {
    const known = (value: number) => (Number.isFinite(value) ? this.sign * value + 0 : NaN);
    const [objective, bound] = [known(this.value), known(this.bound)];
    return { method: this.method, iterations: this.nodes, objective, bound, gap: relativeGap(objective, bound) };
  }

  *report(): Steps<void> {
    const stop = yield this.progress();
    this.watch.stop ??= stop;
  }

  /** Rounds the integer variables, and keeps the point if it is feasible and better. Returns whether it is feasible. */
  offer(point: Float64Array): boolean {
    const { problem, box } = this;
    const x = point.slice(0, problem.costs.length);
    for (const j of problem.integers) x[j] = Math.min(box.upper[j], Math.max(box.lower[j], Math.round(x[j]))) + 0;
    const { objective, distance, ...check } = checkSolution(problem, { x }, { tolerance: FEASIBILITY });
    const holds = check.holds && distance <= LARGEST_DISTANCE;
    if (holds && this.sign * objective < this.value) {
      this.value = this.sign * objective;
      this.x = x;
      this.watch.guard(() =>
        this.options.onIncumbent?.({ objective, x: x.slice() }) === "stop" ? "interrupted" : undefined,
      );
    }
    return holds;
  }

  /** Solves `problem` on a box, without integrality. */
  *relax(problem: ConicProblem, { lower, upper }: Box): Steps<Solution> {
    const { watch, options } = this;
    const relaxed = relaxationOn(problem, lower, upper);
    const tolerance = Math.min(RELAXATION.loosest, Math.max(RELAXATION.tightest, RELAXATION.share * this.tolerance));
    const timeLimit = Math.max(0, (options.timeLimit ?? Infinity) - watch.seconds);
    const steps =
      isLinear(problem) && isHighsLoaded()
        ? simplex(relaxed, { timeLimit })
        : interiorPoint(relaxed, { tolerance, memoryLimit: options.memoryLimit, cache: this });
    let reported = watch.seconds;
    for (let step = steps.next(); ; step = steps.next(watch.stop)) {
      if (step.done) {
        if (step.value.status === "time_limit") watch.stop ??= "time_limit";
        return step.value;
      }
      if (watch.seconds - reported < YIELD_INTERVAL) continue;
      yield* this.report();
      reported = watch.seconds;
    }
  }

  /** The box with each integer variable fixed at the whole number nearest to `x`, unless `x` has NaN there. */
  fixedAt(x: Float64Array, within: Box = this.box): Box {
    const [lower, upper] = [within.lower.slice(), within.upper.slice()];
    for (const j of this.problem.integers) {
      if (Number.isNaN(x[j])) continue;
      lower[j] = upper[j] = Math.min(upper[j], Math.max(lower[j], Math.round(x[j]))) + 0;
    }
    return { lower, upper };
  }

  /** Fixes the integer variables at `x`, solves for the others, and offers the result. */
  *complete(x: Float64Array): Steps<Solution> {
    const solution = yield* this.relax(this.problem, this.fixedAt(x));
    if (solution.x) this.offer(solution.x);
    return solution;
  }

  /** What a relaxation proves: `Infinity` if it is infeasible, and `-Infinity` if it failed. */
  boundOf({ status, bound, residuals }: Solution): number {
    if (status === "infeasible") return Infinity;
    const dualFeasible = status === "optimal" || (residuals !== undefined && residuals.dual <= DUAL_FEASIBILITY);
    return dualFeasible && Number.isFinite(bound) ? this.sign * bound : -Infinity;
  }
}
