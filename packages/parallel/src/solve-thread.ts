// The program of a thread that solves whole problems.
import type { MessagePort } from "node:worker_threads";
import { readJson } from "@minorant/formats";
import type { Progress } from "@minorant/problem";
import { type SolveOptions, solveAsync } from "@minorant/solver";
import { toFailure } from "./errors.js";
import { deserialize, serialize } from "./serialization.js";

export interface SolveTask {
  /** In the JSON format, whose reader checks it. */
  readonly problem: Uint8Array;
  readonly options: Uint8Array;
  /** Shared memory whose one entry becomes 1 to stop the run. A message would not reach a thread that is at work. */
  readonly stop: Int32Array;
  /** Takes the progress. */
  readonly port: MessagePort;
}

const REPORT_SECONDS = 0.1;

/** Returns a serialised `Outcome`. */
export async function solve({ problem, options, stop, port }: SolveTask): Promise<Uint8Array> {
  let due = 0;
  const onProgress = (progress: Progress) => {
    if (progress.seconds >= due) {
      due = progress.seconds + REPORT_SECONDS;
      port.postMessage(progress);
    }
    return Atomics.load(stop, 0) === 1 ? "stop" : undefined;
  };
  try {
    const settings = { ...(deserialize(options) as SolveOptions), onProgress };
    return serialize({ result: await solveAsync(readJson(problem), settings) });
  } catch (error) {
    return serialize({ failure: toFailure(error) });
  } finally {
    port.close();
  }
}
