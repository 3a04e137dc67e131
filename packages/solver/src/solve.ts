import { augmentedLagrangian } from "@minorant/augmented";
import { interiorPoint } from "@minorant/conic";
import { InputError, runSteps, runStepsAsync, type Steps, warnOfMistypes } from "@minorant/core";
import {
  type ConicProblem,
  createProblem,
  NonconvexError,
  type ProblemInput,
  repairConvexity,
  type Solution,
} from "@minorant/problem";
import { automaticSteps } from "./auto.js";
import { bundleSteps, lowRankSteps } from "./methods.js";
import { SOLVE_OPTIONS, type SolveOptions } from "./options.js";

const METHODS = {
  auto: automaticSteps,
  interior: interiorPoint,
  augmented: augmentedLagrangian,
  lowrank: lowRankSteps,
  bundle: bundleSteps,
} satisfies Record<NonNullable<SolveOptions["method"]>, unknown>;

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
