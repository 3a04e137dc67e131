import type { Progress, StopReason, Work } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { factorBudget } from "./estimate.js";
import { ScaledForm } from "./form/scaled-form.js";
import { StackedForm } from "./form/stacked-form.js";
import { Iterate } from "./method/iterate.js";
import { Meter } from "./method/measures.js";
import { NormalMatrix } from "./method/normal-matrix.js";
import { Phases } from "./method/phases.js";
import { findOrigin, placeStart, type Start } from "./method/start.js";
import { RayFinder } from "./rays/finder.js";
import { NO_VALUES, type Outcome, TerminationTest } from "./termination.js";
import type { Effort } from "./work.js";

/** A run has stalled once its error has not halved for so many iterations more than it had taken before. */
const PATIENCE = 5000;

export interface RunSettings {
  readonly tolerance: number;
  readonly memoryLimit: number;
  readonly start?: Start;
}

/** One solve of one problem. It may be abandoned at any pause of its work. */
export class Run {
  /** Here `gap` is the largest of the estimated relative errors, since neither value is a bound before the end. */
  progress: Pick<Progress, "objective" | "bound" | "gap"> = NO_VALUES;
  private termination: TerminationTest | undefined;

  constructor(
    private readonly problem: ConicProblem,
    private readonly settings: RunSettings,
    private readonly effort: Effort,
  ) {}

  /** The best point so far. */
  abandon(status: StopReason): Outcome {
    return this.termination ? this.termination.conclude(status) : { ...NO_VALUES, status };
  }

  *work(): Work<Outcome> {
    const { effort } = this;
    const { point, normal, meter } = yield* this.prepare();
    const termination = new TerminationTest(point, normal, meter, this.settings.tolerance);
    this.termination = termination;
    const rays = new RayFinder(point, normal);
    const first = effort.iterations;
    let record = { error: Infinity, iterations: 0 };
    for (const measures of new Phases(point, normal, meter).iterates()) {
      if (measures) {
        const { objective, bound, error } = measures;
        if (!Number.isFinite(error)) break;
        this.progress = { objective, bound, gap: error };
        const outcome = termination.consider(measures) ?? (yield* rays.consider());
        if (outcome) return outcome;
        const iterations = effort.iterations - first;
        if (error < record.error / 2) record = { error, iterations };
        if (iterations > 2 * record.iterations + PATIENCE) break;
      }
      yield;
    }
    const outcome = termination.conclude("numerical_failure");
    if (outcome.status === "optimal") return outcome;
    return { ...outcome, reason: `The estimated error stopped falling at about ${record.error.toExponential(0)}.` };
  }

  private *prepare() {
    const { problem, settings } = this;
    yield;
    const stacked = new StackedForm(problem);
    yield;
    const form = new ScaledForm(stacked);
    const normal = new NormalMatrix(form);
    yield* normal.analyze(factorBudget(problem, settings.memoryLimit));
    const point = new Iterate(form, this.effort);
    yield* normal.update(point.penalty);
    const origin = yield* findOrigin(point, normal);
    yield* placeStart(point, normal, origin, settings.start);
    return { point, normal, meter: new Meter(stacked, origin) };
  }
}
