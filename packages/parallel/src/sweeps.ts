import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { checkCount } from "@minorant/core";
import type { SweepHelpers } from "@minorant/spectral";
import { programPath } from "./pool.js";

/**
 * Lends threads to a method, until `run` is done. `run` passes `helpers` on as an option. They do not change the result,
 * and start only where they pay: for the large blocks and factors of the interior-point method, and for the low-rank
 * method's sweeps over a large sparse problem with a fixed diagonal, such as max-cut.
 */
export async function withSweepThreads<Result>(
  threads: number,
  run: (helpers: SweepHelpers) => Result | Promise<Result>,
): Promise<Result> {
  checkCount("threads", threads ?? Number.NaN, 1);
  const workers: Worker[] = [];
  // The run goes on without a helper that cannot start, and learns by itself of one that fails at work.
  const start = (workerData: unknown) => {
    workers.push(new Worker(programPath("sweep-thread"), { workerData, execArgv: [] }).on("error", () => {}));
  };
  try {
    return await run({
      // The threads wait for each other many times in a millisecond, so one without a core would hold up the rest.
      count: Math.min(threads, availableParallelism()) - 1,
      start,
      startTeam: start,
    });
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
