import type { ConicProblem, Solution } from "@minorant/problem";
import { planKkt } from "@minorant/qp";
import { blockBytes, refusal } from "../estimate.js";
import { StandardForm } from "../form/standard-form.js";
import type { Point } from "../reductions/reduction.js";
import { scaleStart } from "./given-start.js";
import { KktLayout } from "./kkt-layout.js";
import { PathFollower } from "./path-follower.js";
import { planSchur } from "./schur-plan.js";

/** The options of the iteration itself. */
export interface IterationOptions {
  /**
   * A guess at the solution and its multipliers, such as an earlier `Solution` of this or a similar problem. The method
   * moves it into the interior of the cones, the further the worse it is, and ignores one that is worse than its own start.
   */
  readonly start?: Pick<Solution, "x" | "duals">;
}

/** Plans the factorisation, and allocates only once everything is known to fit. `start` belongs to `problem`. */
export function* prepare(problem: ConicProblem, settings: IterationOptions & { memoryLimit: number }, start?: Point) {
  const { memoryLimit } = settings;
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
  const follower = new PathFollower(form, layout, plan, schurPlans);
  if (start) yield* follower.startNear(scaleStart(form, start));
  return { form, follower };
}
