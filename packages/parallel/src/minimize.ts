import { checkCount, InputError } from "@minorant/core";
import {
  type MinimizeOptions,
  type MinimizeProblem,
  type MinimizeResult,
  minimizeAsync,
  OracleError,
} from "@minorant/solver";
import { solveWithCheckpoints } from "./checkpoints/bundle.js";
import type { CheckpointOptions } from "./checkpoints/keeper.js";
import { QueueError } from "./errors.js";
import { delegate } from "./oracles/delegate.js";
import { functionsOf, isOracle, loadProblem, locateModule, moduleFingerprint } from "./oracles/module.js";
import { threadEvaluator } from "./oracles/threads.js";
import { QueueEvaluator } from "./queue/evaluator.js";
import type { QueueOptions } from "./queue/options.js";

/** Where the oracles run: here, on `threads` worker threads, or on the workers of the Redis at the URL `redis`. */
export interface PlacementOptions extends Partial<QueueOptions> {
  /** 1 by default, which starts no thread. */
  readonly threads?: number;
}

export type MinimizeModuleOptions = MinimizeOptions & PlacementOptions & CheckpointOptions;

/**
 * Gives `use` the problem that an ES module exports, with oracles that run elsewhere and return promises. They work
 * until `use` is done. `fingerprint` identifies the module, for `solveWithCheckpoints`.
 */
export async function withOracles<Result>(
  module: string | URL,
  options: PlacementOptions,
  use: (problem: MinimizeProblem, fingerprint: string) => Result | Promise<Result>,
): Promise<Result> {
  const { threads = 1, redis } = options;
  checkPlacement(options);
  const path = locateModule(module);
  const problem = await loadProblem(path);
  const fingerprint = moduleFingerprint(path, problem);
  if (
    (redis !== undefined || threads > 1) &&
    functionsOf(problem).some((f) => !isOracle(f) && !("createModel" in Object(f)))
  ) {
    throw new InputError("Threads and workers share out the functions, so each needs an evaluate of its own.");
  }
  const evaluator =
    redis === undefined
      ? await threadEvaluator(path, problem, threads)
      : await QueueEvaluator.open(fingerprint, { ...options, redis });
  try {
    return await use(evaluator ? delegate(problem, evaluator) : problem, fingerprint);
  } finally {
    await evaluator?.close();
  }
}

/** `minimizeAsync` for the problem that an ES module exports, with threads or a queue, and with checkpoints. */
export function minimizeModule(module: string | URL, options: MinimizeModuleOptions = {}): Promise<MinimizeResult> {
  return withOracles(module, options, (problem, fingerprint) => minimizePlaced(problem, fingerprint, options));
}

export function checkPlacement({ threads = 1, redis }: PlacementOptions): void {
  checkCount("threads", threads, 1);
  if (redis !== undefined && threads > 1) {
    throw new InputError("With redis, the oracles run on the workers. Give the threads to them.");
  }
}

/** Minimises a problem whose oracles run elsewhere, with checkpoints. */
export function minimizePlaced(
  problem: MinimizeProblem,
  fingerprint: string,
  options: MinimizeModuleOptions,
): Promise<MinimizeResult> {
  return minimizeAsync(problem, options, (solver) => solveWithCheckpoints(solver, fingerprint, options)).catch(
    (error) => {
      // The solver blames the oracle that was waiting, but a lost queue is no fault of that function.
      const isLost = error instanceof OracleError && error.cause instanceof QueueError;
      throw isLost ? Object.assign(error.cause as QueueError, { best: error.best }) : error;
    },
  );
}
