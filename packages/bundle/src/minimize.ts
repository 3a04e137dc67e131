import { InputError, warnOfMistypes } from "@minorant/core";
import { type BundleResult, type BundleRunOptions, BundleSolver, type Variables } from "./bundle-solver.js";
import { type BatchedOracle, type BatchOracle, type Oracle, OracleError } from "./oracle.js";
import type { BundleSettings } from "./settings.js";
import type { ConvexFunction, FunctionOptions } from "./terms/options.js";

/** The functions of a sum, each of which may carry the options of `addFunction`. */
type Sum =
  | { readonly functions: readonly (ConvexFunction & FunctionOptions)[] }
  | {
      readonly functions: readonly ((ConvexFunction | BatchedOracle) & FunctionOptions)[];
      readonly evaluateAll: BatchOracle;
    };

/** The variables with one oracle, or with a sum. */
export type MinimizeProblem = Variables &
  (Oracle | Sum) & {
    /** Called once when `minimize` ends, to store results or to free resources. After an error it gets no result. */
    onEnd?(result: MinimizeResult | undefined): unknown;
  };

export interface MinimizeResult extends BundleResult {
  /** Each function's recovered primal. It is absent if no function has one. */
  readonly primals?: readonly unknown[];
}

export type MinimizeOptions = BundleRunOptions & BundleSettings;

const SETTINGS = [
  "maxBundleSize",
  "sumBundle",
  "memoryLimit",
  "proximalTerm",
  "weightRule",
  "weight",
  "minWeight",
  "maxWeight",
  "subproblemSolver",
  "fixActiveBounds",
] satisfies (keyof BundleSettings)[];

/** A solver that holds the problem, for those who need more than one call of `minimize`. */
export function createBundleSolver(problem: MinimizeProblem, settings: BundleSettings = {}): BundleSolver {
  if (typeof problem !== "object" || problem === null) throw new InputError("The problem must be an object.");
  const { dimension, lower, upper, start, costs, offset, rows } = problem;
  const { evaluate, functions } = problem as Partial<Oracle> & { functions?: (ConvexFunction & FunctionOptions)[] };
  if (functions === undefined ? typeof evaluate !== "function" : !Array.isArray(functions) || evaluate) {
    throw new InputError("The problem needs either the function evaluate or the array functions.");
  }
  const batch = "evaluateAll" in problem ? problem.evaluateAll : undefined;
  const evaluateAll = typeof batch === "function" ? batch.bind(problem) : batch;
  const solver = new BundleSolver({ ...settings, dimension, lower, upper, start, costs, offset, rows, evaluateAll });
  if (functions) for (const f of functions) solver.addFunction(f, f ?? {});
  else solver.addFunction(problem as Oracle);
  return solver;
}

/** Minimises a convex function. If an oracle fails, the `OracleError` has the best point so far. */
export function minimize(problem: MinimizeProblem, options: MinimizeOptions = {}): MinimizeResult {
  const solver = createBundleSolver(problem, options);
  let result: MinimizeResult | undefined;
  try {
    result = warnOfMistypes(withPrimals(solver.solve(options), solver), options, SETTINGS);
    return result;
  } catch (error) {
    throw withBest(error, solver);
  } finally {
    problem.onEnd?.(result);
  }
}

/**
 * Like `minimize`, but oracles and `onEnd` may return promises, and the event loop keeps running.
 * `run` takes the place of `solver.solveAsync`, for a run with checkpoints.
 */
export async function minimizeAsync(
  problem: MinimizeProblem,
  options: MinimizeOptions = {},
  run = (solver: BundleSolver) => solver.solveAsync(options),
): Promise<MinimizeResult> {
  const solver = createBundleSolver(problem, options);
  let result: MinimizeResult | undefined;
  try {
    result = warnOfMistypes(withPrimals(await run(solver), solver), options, SETTINGS);
    return result;
  } catch (error) {
    throw withBest(error, solver);
  } finally {
    await problem.onEnd?.(result);
  }
}

/** Primals that cannot be combined must not cost the result. */
function withPrimals(result: BundleResult, solver: BundleSolver): MinimizeResult {
  const { functions } = solver;
  if (functions.every((handle) => handle.centerPrimal() === undefined)) return result;
  try {
    return { ...result, primals: functions.map((handle) => handle.approximatePrimal() ?? handle.centerPrimal()) };
  } catch (error) {
    if (!(error instanceof OracleError)) throw error;
    return { ...result, warnings: [...(result.warnings ?? []), `No primals were recovered. ${error.message}`] };
  }
}

function withBest(error: unknown, solver: BundleSolver): unknown {
  if (error instanceof OracleError) error.best = solver.best();
  return error;
}
