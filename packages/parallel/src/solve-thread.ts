// The program of a thread that solves whole problems.
import { readJson } from "@minorant/formats";
import { type OptimizeOptions, optimizeAsync } from "@minorant/integer";
import { NonconvexError } from "@minorant/problem";
import { toFailure } from "./errors.js";
import { deserialize, serialize } from "./serialization.js";
import type { SolveOrder, SolveReport } from "./solves/job.js";

/** A search may report thousands of nodes in a second, which is more than a terminal or a chart can use. */
const REPORT_SECONDS = 0.02;

/** Returns a serialised `SolveOutcome`. */
export async function solve({ problem, options, stop, port }: SolveOrder): Promise<Uint8Array> {
  const send = (report: SolveReport) => port.postMessage(report);
  let due = 0;
  const callbacks: OptimizeOptions = {
    onIncumbent: (incumbent) => send({ incumbent }),
    onProgress(progress) {
      if (progress.seconds >= due) {
        due = progress.seconds + REPORT_SECONDS;
        send({ progress });
      }
      return Atomics.load(stop, 0) === 1 ? "stop" : undefined;
    },
  };
  try {
    const settings = { ...(deserialize(options) as OptimizeOptions), ...callbacks };
    return serialize({ result: await optimizeAsync(readJson(problem), settings) });
  } catch (error) {
    if (error instanceof NonconvexError) return serialize({ nonconvex: { message: error.message, row: error.row } });
    return serialize({ failure: toFailure(error) });
  } finally {
    port.close();
  }
}
