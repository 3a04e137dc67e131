import { InputError, MinorantError, type RunOptions } from "@minorant/core";
import { writeJson } from "@minorant/formats";
import type { Method } from "@minorant/integer";
import { type SolveReport, withWatchdog } from "@minorant/parallel/watchdog";
import { type ConicProblem, NonconvexError, type Solution } from "@minorant/problem";
import type { SearchFailure, SearchReply, SearchRequest } from "./search.js";

/** Solves in a worker of its own, which is ended if HiGHS does not heed the time limit or the stop button. */
export async function watchedSearch(
  problem: ConicProblem,
  method: Method | undefined,
  options: RunOptions,
): Promise<Solution> {
  const { tolerance, timeLimit, signal, onProgress } = options;
  const worker = new Worker(new URL("./search.ts", import.meta.url), { type: "module" });
  const send = (request: SearchRequest) => worker.postMessage(request);
  const run = (hear: (report: SolveReport) => void) =>
    new Promise<Solution>((resolve, reject) => {
      worker.addEventListener("error", ({ message }) =>
        reject(new MinorantError(message || "HiGHS could not be loaded.")),
      );
      worker.addEventListener("message", ({ data }: MessageEvent<SearchReply>) => {
        if ("solution" in data) resolve(data.solution);
        else if ("failure" in data) reject(errorOf(data.failure));
        else hear(data);
      });
      send({ json: writeJson(problem), options: { method, tolerance, timeLimit } });
      if (signal?.aborted) send("stop");
      signal?.addEventListener("abort", () => send("stop"));
    });
  try {
    const ending = await withWatchdog(run, (report) => "progress" in report && onProgress?.(report.progress), signal);
    return "finished" in ending ? ending.finished : ending.abandoned;
  } finally {
    worker.terminate();
  }
}

function errorOf({ kind, message, row }: SearchFailure): Error {
  if (kind === "nonconvex") return new NonconvexError(message, row);
  return kind === "input" ? new InputError(message) : new MinorantError(message);
}
