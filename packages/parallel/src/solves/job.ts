// A whole problem on its way to a thread, which may be on another machine.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { writeJson } from "@minorant/formats";
import type { OptimizeOptions, OptimizeResult } from "@minorant/integer";
import { createProblem, NonconvexError, type ProblemInput } from "@minorant/problem";
import { type Outcome, unwrap } from "../errors.js";
import type { Pool } from "../pool.js";
import { serialize } from "../serialization.js";
import { type SolveReport, withWatchdog } from "../watchdog.js";

export type SolveJob = {
  /** In the JSON format, whose reader checks it. */
  readonly problem: string | Buffer;
  /** Serialised. */
  readonly options: Buffer;
};

/** What the thread gets. */
export interface SolveOrder extends SolveJob {
  /** Shared memory whose one entry becomes 1 to stop the run. A message would not reach a thread that is at work. */
  readonly stop: Int32Array;
  /** Takes the reports. */
  readonly port: MessagePort;
}

/** `nonconvex` stands apart from the other failures, so that the threads of oracles need not load its package. */
export type SolveOutcome = Outcome<OptimizeResult> | { readonly nonconvex: Pick<NonconvexError, "message" | "row"> };

export function resultOf(outcome: SolveOutcome): OptimizeResult {
  if ("nonconvex" in outcome) throw new NonconvexError(outcome.nonconvex.message, outcome.nonconvex.row);
  return unwrap(outcome);
}

/** Only the options that are data can travel. */
export function toJob(problem: ProblemInput, { signal: _, helpers: _helpers, ...options }: OptimizeOptions): SolveJob {
  const data = Object.entries(options).filter(([, value]) => typeof value !== "function");
  return { problem: writeJson(createProblem(problem)), options: serialize(Object.fromEntries(data)) };
}

/** Solves on a thread of `pool`, until the end or `signal`. Returns a serialised `SolveOutcome`. */
export async function runJob(
  pool: Pool,
  job: SolveJob,
  signal: AbortSignal,
  onReport: (report: SolveReport) => void,
): Promise<Uint8Array> {
  const stop = new Int32Array(new SharedArrayBuffer(4)).fill(Number(signal.aborted));
  signal.addEventListener("abort", () => Atomics.store(stop, 0, 1));
  const { port1: reports, port2: port } = new MessageChannel();
  const ending = new AbortController();
  const run = async (hear: (report: SolveReport) => void): Promise<Uint8Array> => {
    reports.on("message", hear);
    const order: SolveOrder = { ...job, stop, port };
    const outcome = await pool.run(order, { name: "solve", transferList: [port], signal: ending.signal });
    // The outcome may overtake the last reports.
    for (let left = receiveMessageOnPort(reports); left; left = receiveMessageOnPort(reports)) hear(left.message);
    return outcome;
  };
  try {
    const watched = await withWatchdog(run, onReport, signal);
    if ("finished" in watched) return watched.finished;
    // The pool ends the thread, and starts another in its place.
    ending.abort();
    return serialize({ result: watched.abandoned });
  } finally {
    reports.close();
  }
}
