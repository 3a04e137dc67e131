import { InputError, Random } from "@minorant/matrix";
import {
  type Progress,
  type RunOptions,
  relativeGap,
  type Status,
  type Steps,
  type StopReason,
} from "@minorant/problem";
import type { EigenvalueForm } from "../form/form.js";
import { lagrangianValue, type PrimalMeasure } from "../form/primal.js";
import type { Outcome } from "../form/solution.js";
import { MultiplierMethod } from "../lagrangian/multiplier-method.js";
import type { CertifiedPoint } from "../proof/certifier.js";
import type { Work } from "../proof/cholesky.js";
import { findFixedDiagonal } from "../sweeps/fixed-diagonal.js";
import { Sweeps } from "../sweeps/sweeps.js";
import type { SweepHelpers } from "../sweeps/team.js";
import { Referee } from "./referee.js";
import type { Assessment, FactorSearch, LowRankSnapshot } from "./search.js";
import { validateSnapshot } from "./snapshot.js";

export interface FactorOptions extends RunOptions {
  /** The number of columns to start with, rounded up to a multiple of 8. It adapts from there. */
  readonly rank?: number;
  /** Called between steps. `capture` copies the state as it is when it is called, also after the run. */
  readonly onSnapshot?: (capture: () => LowRankSnapshot) => void;
  /** Goes on from a snapshot of a run on the same problem. */
  readonly resume?: LowRankSnapshot;
  /** Further threads for the sweeps of a large problem with a fixed diagonal. They do not change the result. */
  readonly helpers?: SweepHelpers;
}

export const DEFAULT_TOLERANCE = 1e-6;
/** A stalled run is `near_optimal` within this many times the tolerance, or within this error whatever was asked for. */
const NEAR = 100;
const ALWAYS_NEAR = 1e-6;
/** An assessment costs some ten iterations. They come after this many, and then after this share of those at this rank. */
const FIRST_INTERVAL = 16;
const INTERVAL_SHARE = 0.22;

/** One run of the low-rank method on a form. A run that stalls ends with the status that its gap deserves. */
export class LowRankRun {
  private readonly began = performance.now();
  private readonly timings = { factor: 0, proof: 0 };
  private readonly tolerance: number;
  private readonly search: FactorSearch;
  private readonly referee: Referee;
  private readonly first: number;
  private estimate = { objective: Number.NaN, bound: Number.NaN, gap: Number.NaN };
  private stop: StopReason | undefined;

  constructor(
    private readonly form: EigenvalueForm,
    private readonly options: FactorOptions,
  ) {
    const { tolerance = DEFAULT_TOLERANCE, rank, resume, seed, helpers } = options;
    if (rank !== undefined && !(Number.isInteger(rank) && rank > 0)) {
      throw new InputError(`The option rank must be a positive whole number, but it is ${rank}.`);
    }
    const fixed = findFixedDiagonal(form);
    if (resume) validateSnapshot(resume, form, fixed ? "sweeps" : "lagrangian");
    const start = { tolerance, rank: rank && Math.min(rank, form.order + 1), resume, helpers };
    const random = new Random(seed);
    this.tolerance = tolerance;
    this.search = fixed ? new Sweeps(form, fixed, random, start) : new MultiplierMethod(form, random, start);
    this.referee = new Referee(form, this.search, tolerance, seed);
    this.first = this.search.iterations;
  }

  *steps(): Steps<Outcome> {
    const { search, referee } = this;
    // A resumed run may have had nothing left to do.
    for (
      let interval = this.first > 0 ? 0 : FIRST_INTERVAL;
      ;
      interval = Math.max(FIRST_INTERVAL, INTERVAL_SHARE * referee.age)
    ) {
      yield* this.iterate(search.iterations + Math.ceil(interval));
      const assessment = search.assess();
      referee.eigenvalue = assessment.eigenvalue;
      const verdict = this.stop ? undefined : yield* this.drive(referee.examine(assessment));
      if (typeof verdict === "object") return this.outcome("optimal", verdict, assessment);
      const objective = Number.isFinite(referee.objective) ? referee.objective : Number.NaN;
      const { value: bound } = assessment.measure;
      if (!this.stop) this.estimate = { objective, bound, gap: relativeGap(objective, bound) };
      if (this.stop || referee.hasStalled) return yield* this.conclude(assessment);
      if (verdict !== undefined) search.widen(verdict);
    }
  }

  private *iterate(goal: number): Steps<void> {
    const limit = this.first + (this.options.maxIterations ?? Infinity);
    for (let isReady = false; !isReady && !this.stop; ) {
      isReady = this.search.advance(goal, limit);
      this.options.onSnapshot?.(() => this.search.snapshot());
      this.stop = yield this.progress();
      if (this.search.iterations >= limit) this.stop ??= "iteration_limit";
    }
  }

  /** Makes the point feasible, however wide the gap stays. */
  private *conclude(assessment: Assessment): Steps<Outcome> {
    const { point, value, ray, measure } = assessment;
    const { eigenvalue, certifier } = this.referee;
    const allowance = 0.25 * Math.max(this.tolerance * (1 + Math.abs(value)), eigenvalue * ray.price);
    const certified = yield* this.drive(
      certifier.certify(point, { eigenvalue, allowance, ray, hurry: this.stop !== undefined }),
    );
    return this.outcome(
      this.stop ?? stalledStatus(this.form, certified, measure, this.tolerance),
      certified,
      assessment,
    );
  }

  /** Runs the work of a proof as steps of this method. */
  private *drive<Result>(work: Work<Result>): Steps<Result> {
    const began = performance.now();
    let step = work.next();
    while (!step.done) {
      this.stop ??= yield this.progress();
      step = work.next(this.stop !== undefined);
    }
    this.timings.proof += (performance.now() - began) / 1000;
    return step.value;
  }

  private progress(): Omit<Progress, "seconds"> {
    return { method: "lowrank", iterations: this.search.iterations - this.first, ...this.estimate };
  }

  private outcome(status: Status, certified: CertifiedPoint, { measure }: Assessment): Outcome {
    const factor = this.search.factor();
    const seconds = (performance.now() - this.began) / 1000;
    const timings = { ...this.timings, factor: seconds - this.timings.proof };
    return {
      summary: { status, method: "lowrank", iterations: this.progress().iterations, seconds, timings },
      certified,
      factor,
      measure,
    };
  }
}

export function stalledStatus(
  form: EigenvalueForm,
  certified: CertifiedPoint,
  measure: PrimalMeasure,
  tolerance: number,
): Status {
  const gaps = [measure.value, lagrangianValue(form, measure, certified.point)].map((bound) =>
    relativeGap(certified.value, bound),
  );
  const error = Math.max(...gaps, measure.infeasibility, certified.violation);
  if (error <= tolerance && certified.certificate !== "none") return "optimal";
  return error <= Math.max(NEAR * tolerance, ALWAYS_NEAR) ? "near_optimal" : "numerical_failure";
}
