import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { SweepHelpers } from "@minorant/spectral";
import { requireCount } from "./errors.js";
import { programPath } from "./pool.js";

/**
 * Lends threads to the low-rank method, until `run` is done. `run` passes `helpers` on as an option. They start only
 * for a large sparse problem with a fixed diagonal, such as max-cut, and do not change the result.
 */
export async function withSweepThreads<Result>(
  threads: number,
  run: (helpers: SweepHelpers) => Result | Promise<Result>,
): Promise<Result> {
  requireCount("threads", threads);
  const workers: Worker[] = [];
  try {
    return await run({
      // The threads wait for each other many times in a millisecond, so one without a core would hold up the rest.
      count: Math.min(threads, availableParallelism()) - 1,
      start(workerData) {
        // The run goes on without a helper that cannot start, and learns by itself of one that fails at work.
        workers.push(new Worker(programPath("sweep-thread"), { workerData, execArgv: [] }).on("error", () => {}));
      },
    });
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
