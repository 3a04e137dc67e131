import type { OptimizeOptions, OptimizeResult } from "@minorant/integer";
import type { ProblemInput } from "@minorant/problem";
import { type Pool, startPool } from "../pool.js";
import { deserialize } from "../serialization.js";
import type { SolveReport } from "../watchdog.js";
import { resultOf, runJob, type SolveOutcome, toJob } from "./job.js";

/** Starting a thread and loading HiGHS take far longer than a small solve, so a thread waits so long for the next. */
const SPARE_MS = 10_000;

let spare: { readonly pool: Pool; readonly expiry: NodeJS.Timeout } | undefined;

function takeSpare(): Pool | undefined {
  clearTimeout(spare?.expiry);
  const pool = spare?.pool;
  spare = undefined;
  return pool;
}

/**
 * `optimizeAsync` of `@minorant/integer` on a thread of its own. HiGHS holds its thread until it is done, and this one
 * stays free for timers and signals. The callbacks run here, so a `"stop"` takes effect a moment later. If HiGHS
 * ignores that, the signal or the time limit for a second, the thread is ended and the last incumbent is returned.
 */
export async function optimizeOnThread(
  problem: ProblemInput,
  options: Omit<OptimizeOptions, "helpers"> = {},
): Promise<OptimizeResult> {
  const { signal, onProgress, onIncumbent } = options;
  const job = toJob(problem, options);
  const ending = new AbortController();
  const end = () => ending.abort();
  let failure: { readonly error: unknown } | undefined;
  const listen = (report: SolveReport) => {
    if (failure) return;
    try {
      if ("progress" in report && onProgress?.(report.progress) === "stop") end();
      if ("incumbent" in report && onIncumbent?.(report.incumbent) === "stop") end();
    } catch (error) {
      failure = { error };
      end();
    }
  };
  const pool = takeSpare() ?? (await startPool("solve-thread", 1));
  let isSound = false;
  try {
    if (signal?.aborted) end();
    signal?.addEventListener("abort", end);
    const outcome = await runJob(pool, job, ending.signal, listen);
    if (failure) throw failure.error;
    const result = resultOf(deserialize(outcome) as SolveOutcome);
    isSound = result.status === "optimal" || result.status === "infeasible";
    return result;
  } finally {
    signal?.removeEventListener("abort", end);
    if (isSound && !spare) spare = { pool, expiry: setTimeout(() => takeSpare()?.destroy(), SPARE_MS).unref() };
    else await pool.destroy();
  }
}
