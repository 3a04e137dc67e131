import { InputError, LimitError, type RunOptions, type Steps } from "@minorant/core";
import { type ConicProblem, hasLogic, requireConvex, type Solution, validateProblem } from "@minorant/problem";
import { DEFAULT_TOLERANCE, estimateAugmentedLagrangian } from "./estimate.js";
import { StackedForm } from "./form/stacked-form.js";
import { validateStart } from "./method/start.js";
import { Run, type RunSettings } from "./run.js";
import { NO_VALUES, type Outcome } from "./termination.js";
import { Effort } from "./work.js";

export interface AugmentedLagrangianOptions extends RunOptions {
  /** In bytes, 4 GiB by default. A problem that needs more is refused at once with a `LimitError`. */
  readonly memoryLimit?: number;
  /** A guess at the solution, its multipliers or both, such as an earlier `Solution` of this or a similar problem. */
  readonly start?: Pick<Solution, "x" | "duals">;
}

const METHOD = "augmented";
const DEFAULT_MEMORY_LIMIT = 2 ** 32;
/** Under half of the memory is Anderson's history, which must fit the 4 GiB of WebAssembly whatever the limit. */
const MOST_BYTES = 2 ** 33;

/**
 * The augmented Lagrangian method, as steps for `runSteps` or `runStepsAsync`. It forms no matrix over the pairs of
 * constraints, so it suits semidefinite programs that have many. The tolerance is 1e-6 by default.
 */
export function augmentedLagrangian(problem: ConicProblem, options: AugmentedLagrangianOptions = {}): Steps<Solution> {
  const { tolerance = DEFAULT_TOLERANCE, memoryLimit = DEFAULT_MEMORY_LIMIT, start } = options;
  if (!(tolerance > 0 && tolerance < 1))
    throw new InputError(`The tolerance must be above 0 and below 1, but it is ${tolerance}.`);
  if (!(memoryLimit > 0)) throw new InputError(`The memory limit must be above 0 bytes, but it is ${memoryLimit}.`);
  validateProblem(problem);
  if (problem.integers.length > 0 || hasLogic(problem)) {
    throw new InputError(
      "The augmented Lagrangian method takes no integer variables, special ordered sets or indicators. Relax them, or use an integer solver.",
    );
  }
  requireConvex(problem);
  if (start) validateStart(problem, start);
  const { bytes } = estimateAugmentedLagrangian(problem);
  const room = Math.min(memoryLimit, MOST_BYTES);
  if (bytes > room) {
    const mebibytes = (count: number) => `${Number((count / 2 ** 20).toPrecision(3))} MiB`;
    throw new LimitError(
      `The augmented Lagrangian method needs about ${mebibytes(bytes)}, but the limit is ${mebibytes(room)}.`,
    );
  }
  return solve(problem, { tolerance, memoryLimit, start });
}

function* solve(problem: ConicProblem, settings: RunSettings): Steps<Solution> {
  const began = performance.now();
  const effort = new Effort();
  function* attempt(variant: ConicProblem, start: RunSettings["start"]): Steps<Outcome> {
    const run = new Run(variant, { ...settings, start }, effort);
    const work = run.work();
    for (let piece = work.next(); ; piece = work.next()) {
      if (piece.done) return piece.value;
      const values = variant === problem ? run.progress : NO_VALUES;
      const stop = yield { method: METHOD, iterations: effort.iterations, ...values };
      if (stop) return run.abandon(stop);
    }
  }
  let outcome = refuteCrossedBounds(problem) ?? (yield* attempt(problem, settings.start));
  if (outcome.status === "dual_infeasible") {
    // The problem is unbounded if the ray has a feasible point to start from, and it may as well have none.
    const withoutObjective = { ...problem, costs: problem.costs.map(() => 0), quadratic: undefined, offset: 0 };
    const search = yield* attempt(withoutObjective, undefined);
    if (search.status === "infeasible") outcome = search;
    else if (search.status === "optimal") outcome = { ...outcome, status: "unbounded", x: search.x };
  }
  return { ...outcome, method: METHOD, iterations: effort.iterations, seconds: (performance.now() - began) / 1000 };
}

/** An empty interval has no projection. It proves infeasibility by itself, so the dual ray is zero. */
function refuteCrossedBounds(problem: ConicProblem): Outcome | undefined {
  for (const [kind, { lower, upper }, names] of [
    ["variable", problem, problem.variableNames],
    ["row", problem.rows, problem.rows.names],
  ] as const) {
    const index = lower.findIndex((bound, i) => bound > upper[i]);
    if (index < 0) continue;
    const form = new StackedForm(problem);
    const warnings = [`The lower bound of ${kind} ${names?.[index] ?? index} exceeds its upper bound.`];
    return { status: "infeasible", ...NO_VALUES, warnings, dualRay: form.dualsOf(form.constants.map(() => 0)) };
  }
  return undefined;
}
