import { InputError } from "@minorant/matrix";
import { type BundleResult, type BundleRunOptions, BundleSolver, type Variables } from "./bundle-solver.js";
import { type Oracle, OracleError } from "./oracle.js";
import type { BundleSettings } from "./settings.js";
import type { ConvexFunction, FunctionOptions } from "./terms/options.js";

/** The variables with one oracle, or with the functions of a sum, each of which may carry the options of `addFunction`. */
export type MinimizeProblem = Variables &
  (Oracle | { readonly functions: readonly (ConvexFunction & FunctionOptions)[] });

export type MinimizeOptions = BundleRunOptions & BundleSettings;

/** A solver that holds the problem, for those who need more than one call of `minimize`. */
export function createBundleSolver(problem: MinimizeProblem, settings: BundleSettings = {}): BundleSolver {
  if (typeof problem !== "object" || problem === null) throw new InputError("The problem must be an object.");
  const { dimension, lower, upper, start, costs, offset, rows } = problem;
  const { evaluate, functions } = problem as Partial<Oracle> & { functions?: (ConvexFunction & FunctionOptions)[] };
  if (functions === undefined ? typeof evaluate !== "function" : !Array.isArray(functions) || evaluate) {
    throw new InputError("The problem needs either the function evaluate or the array functions.");
  }
  const solver = new BundleSolver({ ...settings, dimension, lower, upper, start, costs, offset, rows });
  if (functions) for (const f of functions) solver.addFunction(f, f ?? {});
  else solver.addFunction(problem as Oracle);
  return solver;
}

/** Minimises a convex function. If an oracle fails, the `OracleError` has the best point so far. */
export function minimize(problem: MinimizeProblem, options: MinimizeOptions = {}): BundleResult {
  const solver = createBundleSolver(problem, options);
  try {
    return solver.solve(options);
  } catch (error) {
    throw withBest(error, solver);
  }
}

/** Like `minimize`, but oracles may return promises, and the event loop keeps running. */
export async function minimizeAsync(problem: MinimizeProblem, options: MinimizeOptions = {}): Promise<BundleResult> {
  const solver = createBundleSolver(problem, options);
  try {
    return await solver.solveAsync(options);
  } catch (error) {
    throw withBest(error, solver);
  }
}

function withBest(error: unknown, solver: BundleSolver): unknown {
  if (error instanceof OracleError) error.best = solver.best();
  return error;
}
