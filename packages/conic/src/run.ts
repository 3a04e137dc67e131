import { type Progress, relativeGap, type StopReason } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import type { Change } from "./coordinates/changes.js";
import { type IterationSettings, prepare } from "./method/setup.js";
import { type ReformulationOptions, reformulate } from "./reformulation.js";
import { StallDetector } from "./stall.js";
import type { Statistics } from "./statistics.js";
import { type Finding, findingOf, NO_VALUES, TerminationTest } from "./termination.js";

export interface RunSettings extends ReformulationOptions, IterationSettings {
  readonly tolerance: number;
}

const QUICKLY_CHECKED_ORDER = 500;

/** One solve of one problem, in short pieces of work, between which it may be abandoned. */
export class Run {
  /** Whether the run broke off at a point as large as its large start. */
  isOversized = false;
  private values = NO_VALUES;
  private termination: TerminationTest | undefined;

  constructor(
    private readonly problem: ConicProblem,
    private readonly settings: RunSettings,
    private readonly statistics: Statistics,
    private readonly change: Change,
  ) {}

  get progress(): Pick<Progress, "objective" | "bound" | "gap"> {
    return this.values;
  }

  /** The best point so far. */
  abandon(reason: StopReason): Finding {
    return this.termination?.conclude(reason) ?? findingOf({ status: reason, ...NO_VALUES });
  }

  *work(): Generator<unknown, Finding, unknown> {
    const { problem, settings, statistics } = this;
    statistics.enter("presolve");
    const reformulation = yield* reformulate(problem, settings, this.change);
    const { x, duals } = settings.start ?? {};
    statistics.enter("analysis");
    const { form, follower } = yield* prepare(
      reformulation.problem,
      settings,
      x && duals && reformulation.reduce({ x, duals }),
    );
    const termination = new TerminationTest(problem, reformulation, form, settings.tolerance);
    const stall = new StallDetector();
    // The centre says nothing about the problem, and with large blocks its check would overrun a time limit by seconds.
    if (x || problem.semidefinite.every(({ order }) => order <= QUICKLY_CHECKED_ORDER)) this.termination = termination;
    for (; ; statistics.iterations++) {
      statistics.enter("checks");
      const measures = follower.point.measure();
      const { objective, bound } = reformulation.valuesOf(measures.objective, measures.bound);
      this.values = { objective, bound, gap: relativeGap(objective, bound) };
      const finding = termination.consider(follower.point, measures);
      if (finding) return finding;
      if (stall.isStalled(measures, termination.checkedError, follower.accurate)) break;
      yield;
      statistics.enter("factorization");
      if (!(yield* follower.factorize())) break;
      statistics.enter("steps");
      if (!(yield* follower.advance())) break;
      this.termination = termination;
    }
    this.isOversized = follower.isOversized;
    return termination.conclude("numerical_failure");
  }
}
