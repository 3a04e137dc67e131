import { augmentedLagrangian, estimateAugmentedLagrangian } from "@minorant/augmented";
import { estimateInteriorPoint, interiorPoint } from "@minorant/conic";
import { InputError, type Steps } from "@minorant/core";
import type { ConicProblem, Solution } from "@minorant/problem";
import { spectralBundle } from "@minorant/spectral";
import { chooseForm } from "./eigenvalue-form.js";
import type { SolveOptions } from "./options.js";

/** The methods that work on whole matrices, from the least to the most reliable. */
export const DENSE_METHODS = [
  { method: "augmented", run: augmentedLagrangian, estimate: estimateAugmentedLagrangian },
  { method: "interior", run: interiorPoint, estimate: estimateInteriorPoint },
] as const;

/** How a sentence names each method. */
export const METHOD_NAMES: Readonly<Record<string, string>> = {
  lowrank: "low rank",
  augmented: "the augmented Lagrangian method",
  interior: "interior point",
  bundle: "the bundle method",
};

/** The low-rank method, on the form of the problem that suits it. */
export function lowRankSteps(problem: ConicProblem, options: SolveOptions): Steps<Solution> {
  const form = chooseForm(problem, options);
  if ("reason" in form)
    throw new InputError(`The low-rank method does not apply: ${form.reason}. The method auto chooses one that does.`);
  return form.report(form.plan.steps({ confirm: form.confirm }));
}

/** The spectral bundle method, on the dual form if only that has a bounded trace. */
export function* bundleSteps(problem: ConicProblem, options: SolveOptions): Steps<Solution> {
  const isStated = options.traceBound !== undefined || options.adaptiveTrace;
  const form = isStated ? undefined : chooseForm(problem, options);
  if (!form || "reason" in form || !form.confirm || form.plan.trace !== "constraints")
    return yield* spectralBundle(problem, options);
  return form.confirm(yield* form.report(spectralBundle(form.problem, { ...options, start: form.start })));
}
