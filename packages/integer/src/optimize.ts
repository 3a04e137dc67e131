import { InputError, runSteps, runStepsAsync, type Steps, warnOfMistypes } from "@minorant/core";
import {
  type ConicProblem,
  createProblem,
  hasLogic,
  type ProblemInput,
  relaxLogic,
  type Solution,
} from "@minorant/problem";
import { SOLVE_OPTIONS, type SolveOptions, solve, solveAsync } from "@minorant/solver";
import { isHighsLoaded, loadHighs } from "./highs/runtime.js";
import { canFallBack, fallBack, remainingOptions, withSimplexFallback } from "./linear/fallback.js";
import { identifyBasis } from "./linear/identify-basis.js";
import { type SimplexOptions, type SimplexSolution, simplex } from "./linear/simplex.js";
import { searchLogic } from "./logic/search.js";
import { mixedInteger, type SearchOptions } from "./search/mixed-integer.js";

/** @internal */
export const METHODS = [
  "auto",
  "interior",
  "augmented",
  "bundle",
  "lowrank",
  "simplex",
  "branch-and-bound",
  "outer-approximation",
] as const;

export type Method = (typeof METHODS)[number];

export interface OptimizeOptions
  extends Omit<SolveOptions, "method" | "start">,
    SimplexOptions,
    Omit<SearchOptions, "method" | "start"> {
  /** `"auto"` by default. With integer variables, `"simplex"` is HiGHS's branch and cut, and `"interior"` our tree. */
  readonly method?: Method;
  /** Drops integrality, special ordered sets and indicator constraints. */
  readonly relax?: boolean;
  /**
   * A guess at the variables, in which NaN leaves one open, or an earlier solution with its multipliers. A search tries
   * it as its first incumbent, and the simplex method finds a basis near it unless `basis` is given.
   */
  readonly start?: ArrayLike<number> | Pick<Solution, "x" | "duals">;
}

const OPTIONS = [...SOLVE_OPTIONS, "relax", "basis", "onIncumbent"] satisfies (keyof OptimizeOptions)[];

/** A `Solution` that may have a basis. */
export interface OptimizeResult extends SimplexSolution {}

/**
 * Solves any problem: as `solve` of `@minorant/solver` does, and also by the simplex method or with integer variables,
 * special ordered sets and indicators.
 * It uses HiGHS if `loadHighs` has finished. Without it, integer problems go to plain branch and bound, and `auto`
 * cannot fall back on the simplex method where the interior-point method fails on a linear program.
 */
export function optimize(input: ProblemInput, options: OptimizeOptions = {}): OptimizeResult {
  return warnOfMistypes(run(input, options), options, OPTIONS);
}

/** `optimize`, which loads HiGHS if it needs it, and lets the event loop run between steps. */
export async function optimizeAsync(input: ProblemInput, options: OptimizeOptions = {}): Promise<OptimizeResult> {
  return warnOfMistypes(await runAsync(input, options), options, OPTIONS);
}

function run(input: ProblemInput, options: OptimizeOptions): OptimizeResult {
  const plan = planFor(input, options);
  if ("steps" in plan) return runSteps(plan.steps, options);
  const first = solve(plan.problem, plan.options);
  if (plan.options.method !== "auto" || !isHighsLoaded() || !canFallBack(plan.problem, first)) return first;
  const remaining = remainingOptions(options, first);
  return runSteps(fallBack(plan.problem, first, remaining), remaining);
}

async function runAsync(input: ProblemInput, options: OptimizeOptions): Promise<OptimizeResult> {
  const plan = planFor(input, options);
  if ("steps" in plan) {
    if (plan.usesHighs) await loadHighs();
    return runStepsAsync(plan.steps, options);
  }
  const first = await solveAsync(plan.problem, plan.options);
  if (plan.options.method !== "auto") return first;
  return withSimplexFallback(plan.problem, first, options, async (remaining) => {
    await loadHighs();
    return runStepsAsync(simplex(plan.problem, remaining), remaining);
  });
}

type Plan =
  | { readonly problem: ConicProblem; readonly options: SolveOptions }
  | { readonly usesHighs: boolean; readonly steps: Steps<OptimizeResult> };

function planFor(input: ProblemInput, options: OptimizeOptions): Plan {
  const { method = "auto", relax, basis: _basis, start: given, onIncumbent: _onIncumbent, ...rest } = options;
  if (!METHODS.includes(method))
    throw new InputError(`The method must be one of ${METHODS.join(", ")}, not ${method}.`);
  const problem = relax ? { ...relaxLogic(createProblem(input)), integers: new Int32Array(0) } : createProblem(input);
  const start = typeof given === "object" && given && "length" in given ? { x: Float64Array.from(given) } : given;
  if (problem.integers.length === 0 && !hasLogic(problem)) {
    // A list of values is only advice to a convex method, so one of the wrong length is passed over.
    const fitting = start === given || start?.x?.length === problem.costs.length ? start : undefined;
    if (method === "simplex") {
      const basis = options.basis ?? (fitting && identifyBasis(problem, fitting));
      return { usesHighs: true, steps: simplex(problem, { ...options, basis }) };
    }
    // A search over no integer variables is its root, which is the interior-point method.
    const searches = method === "branch-and-bound" || method === "outer-approximation";
    return { problem, options: { ...rest, start: fitting, method: searches ? "interior" : method } };
  }
  if (method === "augmented" || method === "bundle" || method === "lowrank") {
    throw new InputError(
      `The method ${method} cannot handle integer variables or logical constraints. Choose another, or relax them.`,
    );
  }
  const search = method === "interior" ? "branch-and-bound" : method;
  const steps = (hasLogic(problem) ? searchLogic : mixedInteger)(problem, {
    ...options,
    start: start?.x,
    method: search,
  });
  return { usesHighs: search !== "branch-and-bound", steps };
}
