import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { OptimizeOptions } from "@minorant/integer";
import { InputError, NumericalError } from "@minorant/matrix";
import { type ConicProblem, NonconvexError, type Progress, type Solution } from "@minorant/problem";

export interface IntegerJob {
  readonly problem: ConicProblem;
  readonly options: OptimizeOptions;
  /** Shared between the threads, and 1 once the run has to stop. */
  readonly stop: Int32Array;
}

export type IntegerMessage =
  | { readonly progress: Progress }
  | { readonly solution: Solution }
  | { readonly failure: "nonconvex" | "input" | "numerical"; readonly message: string; readonly row?: number };

/**
 * Runs `optimizeAsync` of `@minorant/integer` on a thread. HiGHS holds its thread until it is done, and this one has to
 * stay free to see Ctrl-C. It also keeps HiGHS out of the program that every command has to load.
 */
export function optimizeOnThread(
  problem: ConicProblem,
  { signal, onProgress, ...options }: OptimizeOptions,
): Promise<Solution> {
  const stop = new Int32Array(new SharedArrayBuffer(4));
  signal?.addEventListener("abort", () => Atomics.store(stop, 0, 1));
  const workerData: IntegerJob = { problem, options, stop };
  const worker = new Worker(join(__dirname, "integer-thread.js"), { workerData });
  return new Promise((resolve, reject) => {
    worker.on("error", reject);
    worker.on("exit", () => reject(new NumericalError("The solver's thread ended without a result.")));
    worker.on("message", (message: IntegerMessage) => {
      if ("progress" in message) onProgress?.(message.progress);
      else if ("solution" in message) resolve(message.solution);
      else if (message.failure === "nonconvex") reject(new NonconvexError(message.message, message.row));
      else reject(new (message.failure === "input" ? InputError : NumericalError)(message.message));
    });
  });
}
