import { type ConicProblem, type Progress, relativeGap, type StopReason } from "@minorant/problem";
import { planKkt } from "@minorant/qp";
import { blockBytes, refusal } from "./estimate.js";
import { StandardForm } from "./form/standard-form.js";
import { Judge, NO_VALUES, type Outcome } from "./judge.js";
import { KktLayout } from "./method/kkt-layout.js";
import { PathFollower } from "./method/path-follower.js";
import { planSchur } from "./method/schur-plan.js";
import { Reformulation, type ReformulationOptions } from "./reformulation.js";

export interface RunSettings extends ReformulationOptions {
  readonly tolerance: number;
  readonly memoryLimit: number;
}

/** A run makes progress when it cuts the error of some outcome to this share of what it was at the last progress. */
const PROGRESS = 0.6;
/** The iterations without progress that end a run: many while the error is large, and few once it is small. */
const EARLY_PATIENCE = 60;
const LATE_PATIENCE = 8;
const LATE_ERROR = 1e-4;
/** A step that rounding has spoilt counts as this many iterations. */
const INACCURATE_STEP = 3;
/** No problem that converges at all needs this many. */
const MAX_ITERATIONS = 500;

/** One solve of one problem, in short pieces of work, between which it may be abandoned. */
export class Run {
  iterations = 0;
  private values = NO_VALUES;
  private judge: Judge | undefined;

  constructor(
    private readonly problem: ConicProblem,
    private readonly settings: RunSettings,
  ) {}

  get progress(): Pick<Progress, "objective" | "bound" | "gap"> {
    return this.values;
  }

  /** The best point so far. */
  abandon(reason: StopReason): Outcome {
    return this.judge?.conclude(reason) ?? { status: reason, ...NO_VALUES };
  }

  *work(): Generator<unknown, Outcome, unknown> {
    const { problem, settings } = this;
    const reformulation = new Reformulation(problem, settings);
    const { form, follower } = yield* prepare(reformulation.problem, settings.memoryLimit);
    const judge = new Judge(problem, reformulation, form, settings.tolerance);
    const best = [Infinity, Infinity, Infinity, Infinity];
    for (let idle = 0; ; this.iterations++) {
      const measures = follower.point.measure();
      const { objective, bound } = reformulation.valuesOf(measures.objective, measures.bound);
      this.values = { objective, bound, gap: relativeGap(objective, bound) };
      this.judge = judge;
      const outcome = judge.consider(follower.point, measures);
      if (outcome) return outcome;
      idle += follower.accurate ? 1 : INACCURATE_STEP;
      [measures.error, measures.rayError, measures.dualRayError, judge.checkedError].forEach((error, k) => {
        if (!(error < PROGRESS * best[k]) || best[k] < Number.EPSILON) return;
        best[k] = error;
        idle = 0;
      });
      if (idle >= (best[0] < LATE_ERROR ? LATE_PATIENCE : EARLY_PATIENCE) || this.iterations >= MAX_ITERATIONS) break;
      yield;
      if ((yield* follower.advance()) === 0) break;
    }
    return judge.conclude("numerical_failure");
  }
}

/** Plans the factorisation, and allocates only once everything is known to fit. */
function* prepare(problem: ConicProblem, memoryLimit: number) {
  const reserved = blockBytes(problem);
  if (reserved > memoryLimit) throw refusal(problem, reserved, memoryLimit);
  const form = new StandardForm(problem);
  const schurPlans = planSchur(form);
  const layout = new KktLayout(
    form,
    schurPlans.map((plan) => plan.variables),
  );
  const plan = yield* planKkt(layout.structure, memoryLimit - reserved);
  if (typeof plan === "number") throw refusal(problem, reserved + plan, memoryLimit);
  return { form, follower: new PathFollower(form, layout, plan, schurPlans) };
}
