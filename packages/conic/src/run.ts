import { type Progress, relativeGap, type StopReason } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import type { Change } from "./coordinates/changes.js";
import { type Finding, findingOf, Judge, NO_VALUES } from "./judge.js";
import type { Ledger } from "./ledger.js";
import { type IterationSettings, prepare } from "./method/setup.js";
import { type ReformulationOptions, reformulate } from "./reformulation.js";
import { StallDetector } from "./stall.js";

export interface RunSettings extends ReformulationOptions, IterationSettings {
  readonly tolerance: number;
}

const QUICKLY_CHECKED_ORDER = 500;

/** One solve of one problem, in short pieces of work, between which it may be abandoned. */
export class Run {
  /** Whether the run broke off at a point as large as its large start. */
  isOversized = false;
  private values = NO_VALUES;
  private judge: Judge | undefined;

  constructor(
    private readonly problem: ConicProblem,
    private readonly settings: RunSettings,
    private readonly ledger: Ledger,
    private readonly change: Change,
  ) {}

  get progress(): Pick<Progress, "objective" | "bound" | "gap"> {
    return this.values;
  }

  /** The best point so far. */
  abandon(reason: StopReason): Finding {
    return this.judge?.conclude(reason) ?? findingOf({ status: reason, ...NO_VALUES });
  }

  *work(): Generator<unknown, Finding, unknown> {
    const { problem, settings, ledger } = this;
    ledger.book("presolve");
    const reformulation = yield* reformulate(problem, settings, this.change);
    const { x, duals } = settings.start ?? {};
    ledger.book("analysis");
    const { form, follower } = yield* prepare(
      reformulation.problem,
      settings,
      x && duals && reformulation.reduce({ x, duals }),
    );
    const judge = new Judge(problem, reformulation, form, settings.tolerance);
    const stall = new StallDetector();
    // The centre says nothing about the problem, and with large blocks its check would overrun a time limit by seconds.
    if (x || problem.semidefinite.every(({ order }) => order <= QUICKLY_CHECKED_ORDER)) this.judge = judge;
    for (; ; ledger.iterations++) {
      ledger.book("checks");
      const measures = follower.point.measure();
      const { objective, bound } = reformulation.valuesOf(measures.objective, measures.bound);
      this.values = { objective, bound, gap: relativeGap(objective, bound) };
      const finding = judge.consider(follower.point, measures);
      if (finding) return finding;
      if (stall.isStalled(measures, judge.checkedError, follower.accurate)) break;
      yield;
      ledger.book("factorization");
      if (!(yield* follower.factorize())) break;
      ledger.book("steps");
      if (!(yield* follower.advance())) break;
      this.judge = judge;
    }
    this.isOversized = follower.isOversized;
    return judge.conclude("numerical_failure");
  }
}
