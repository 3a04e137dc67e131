import { augmentedLagrangian } from "@minorant/augmented";
import { type InteriorPointOptions, interiorPoint } from "@minorant/conic";
import { InputError, runSteps, runStepsAsync, type Steps, warnOfMistypes } from "@minorant/core";
import {
  type ConicProblem,
  createProblem,
  NonconvexError,
  type ProblemInput,
  repairConvexity,
  type Solution,
} from "@minorant/problem";
import type { LowRankOptions, SpectralBundleOptions } from "@minorant/spectral";
import { automaticSteps } from "./auto.js";
import { bundleSteps, lowRankSteps } from "./methods.js";

const METHODS = {
  auto: automaticSteps,
  interior: interiorPoint,
  augmented: augmentedLagrangian,
  lowrank: lowRankSteps,
  bundle: bundleSteps,
};

/** Each method takes the options that it has, and passes over the others. */
export interface SolveOptions
  extends Omit<InteriorPointOptions, "helpers">,
    Pick<LowRankOptions, "traceBound" | "rank" | "helpers">,
    Pick<SpectralBundleOptions, "adaptiveTrace" | "maxSubspaceSize"> {
  /** `auto`, the default, chooses from the structure and an estimate of the cost, and gives its `reason`. */
  readonly method?: keyof typeof METHODS;
}

/** The names of the options of `solve`, beside those of every run. */
export const SOLVE_OPTIONS = [
  "method",
  "start",
  "cache",
  "helpers",
  "memoryLimit",
  "presolve",
  "dualize",
  "chordal",
  "traceBound",
  "adaptiveTrace",
  "rank",
  "maxSubspaceSize",
] as const satisfies (keyof SolveOptions)[];

/** Solves a convex problem without integer variables, or proves that it has no solution. */
export function solve(problem: ProblemInput, options: SolveOptions = {}): Solution {
  return warnOfMistypes(runSteps(stepsFor(createProblem(problem), options), options), options, SOLVE_OPTIONS);
}

/** Like `solve`, but the event loop runs between the steps, so that a page stays live and a signal can arrive. */
export async function solveAsync(problem: ProblemInput, options: SolveOptions = {}): Promise<Solution> {
  const solution = await runStepsAsync(stepsFor(createProblem(problem), options), options);
  return warnOfMistypes(solution, options, SOLVE_OPTIONS);
}

function stepsFor(problem: ConicProblem, options: SolveOptions): Steps<Solution> {
  const { method = "auto" } = options;
  if (!Object.hasOwn(METHODS, method)) {
    throw new InputError(`The method must be one of ${Object.keys(METHODS).join(", ")}, but it is ${method}.`);
  }
  if (problem.integers.length > 0) {
    const advice = "Use optimize from @minorant/integer, or pass integers: [] to relax them.";
    throw new InputError(`The problem has ${problem.integers.length} integer variables. ${advice}`);
  }
  return withRepair(problem, (convex) => METHODS[method](convex, options));
}

/** A method refuses a nonconvex problem before it does any work, so a convex one pays nothing for this. */
function* withRepair(problem: ConicProblem, stepsOf: (problem: ConicProblem) => Steps<Solution>): Steps<Solution> {
  try {
    return yield* stepsOf(problem);
  } catch (error) {
    if (!(error instanceof NonconvexError)) throw error;
    const repaired = repairConvexity(problem);
    const solution = yield* stepsOf(repaired.problem);
    return { ...solution, warnings: [...repaired.warnings, ...(solution.warnings ?? [])] };
  }
}
