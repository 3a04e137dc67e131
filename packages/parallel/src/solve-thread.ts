// The program of a thread that solves whole problems.
import { readJson } from "@minorant/formats";
import { type OptimizeOptions, optimizeAsync } from "@minorant/integer";
import { hasLogic, NonconvexError } from "@minorant/problem";
import { toFailure } from "./errors.js";
import { deserialize, serialize } from "./serialization.js";
import type { SolveOrder } from "./solves/job.js";
import type { SolveReport } from "./watchdog.js";

/** A search may report thousands of nodes in a second, which is more than a terminal or a chart can use. */
const REPORT_SECONDS = 0.02;

/** Returns a serialised `SolveOutcome`. */
export async function solve({ problem, options, stop, port }: SolveOrder): Promise<Uint8Array> {
  const send = (report: SolveReport) => port.postMessage(report);
  let due = 0;
  let method = "";
  const callbacks: OptimizeOptions = {
    onIncumbent: (incumbent) => send({ incumbent }),
    onProgress(progress) {
      if (progress.seconds >= due || progress.method !== method) {
        method = progress.method;
        due = progress.seconds + REPORT_SECONDS;
        send({ progress });
      }
      return Atomics.load(stop, 0) === 1 ? "stop" : undefined;
    },
  };
  try {
    const settings = { ...(deserialize(options) as OptimizeOptions), ...callbacks };
    const read = readJson(problem);
    // Any other method loses its point with its thread, so it is left to finish its step.
    const searches = !settings.relax && (read.integers.length > 0 || hasLogic(read));
    if (searches || settings.method === "simplex")
      send({ watch: { sense: read.sense, timeLimit: settings.timeLimit } });
    return serialize({ result: await optimizeAsync(read, settings) });
  } catch (error) {
    if (error instanceof NonconvexError) return serialize({ nonconvex: { message: error.message, row: error.row } });
    return serialize({ failure: toFailure(error) });
  } finally {
    port.close();
  }
}
