import { type ConicProblem, type Progress, relativeGap, type StopReason } from "@minorant/problem";
import { planKkt } from "@minorant/qp";
import { blockBytes, refusal } from "./estimate.js";
import { StandardForm } from "./form/standard-form.js";
import { Judge, NO_VALUES, type Outcome } from "./judge.js";
import type { Ledger } from "./ledger.js";
import { KktLayout } from "./method/kkt-layout.js";
import { PathFollower } from "./method/path-follower.js";
import { planSchur } from "./method/schur-plan.js";
import { Reformulation, type ReformulationOptions } from "./reformulation.js";
import { StallDetector } from "./stall.js";

export interface RunSettings extends ReformulationOptions {
  readonly tolerance: number;
  readonly memoryLimit: number;
}

/** One solve of one problem, in short pieces of work, between which it may be abandoned. */
export class Run {
  private values = NO_VALUES;
  private judge: Judge | undefined;

  constructor(
    private readonly problem: ConicProblem,
    private readonly settings: RunSettings,
    private readonly ledger: Ledger,
  ) {}

  get progress(): Pick<Progress, "objective" | "bound" | "gap"> {
    return this.values;
  }

  /** The best point so far. */
  abandon(reason: StopReason): Outcome {
    return this.judge?.conclude(reason) ?? { status: reason, ...NO_VALUES };
  }

  *work(): Generator<unknown, Outcome, unknown> {
    const { problem, settings, ledger } = this;
    ledger.book("presolve");
    const reformulation = new Reformulation(problem, settings);
    ledger.book("analysis");
    const { form, follower } = yield* prepare(reformulation.problem, settings.memoryLimit);
    const judge = new Judge(problem, reformulation, form, settings.tolerance);
    const stall = new StallDetector();
    for (this.judge = judge; ; ledger.iterations++) {
      ledger.book("checks");
      const measures = follower.point.measure();
      const { objective, bound } = reformulation.valuesOf(measures.objective, measures.bound);
      this.values = { objective, bound, gap: relativeGap(objective, bound) };
      const outcome = judge.consider(follower.point, measures);
      if (outcome) return outcome;
      if (stall.isStalled(measures, judge.checkedError, follower.accurate)) break;
      yield;
      ledger.book("factorization");
      if (!(yield* follower.factorize())) break;
      ledger.book("steps");
      if (!(yield* follower.advance())) break;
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
