import { parentPort, workerData } from "node:worker_threads";
import { optimizeAsync } from "@minorant/integer";
import { InputError, MinorantError, SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, NonconvexError, type Progress } from "@minorant/problem";
import type { IntegerJob, IntegerMessage } from "../frame/integer.js";

/** A search may report thousands of nodes in a second, which is more than a terminal or a chart can use. */
const REPORT_INTERVAL = 0.02;

const { problem, options, stop } = workerData as IntegerJob;
const send = (message: IntegerMessage) => parentPort?.postMessage(message);
let reported = -Infinity;

function onProgress(progress: Progress): "stop" | undefined {
  if (progress.seconds >= reported + REPORT_INTERVAL) {
    reported = progress.seconds;
    send({ progress });
  }
  return Atomics.load(stop, 0) === 1 ? "stop" : undefined;
}

/** A copy between threads keeps the arrays of a matrix, but not its class. */
function revived({ quadratic, rows, conic, ...rest }: ConicProblem): ConicProblem {
  const matrixOf = (copy: SparseMatrix) => Object.assign(SparseMatrix.zeros(0, 0), copy);
  return {
    ...rest,
    ...(quadratic && { quadratic: matrixOf(quadratic) }),
    rows: { ...rows, matrix: matrixOf(rows.matrix) },
    conic: { ...conic, matrix: matrixOf(conic.matrix) },
  };
}

optimizeAsync(revived(problem), { ...options, onProgress }).then(
  ({ basis: _, ...solution }) => send({ solution }),
  (error) => {
    if (!(error instanceof MinorantError)) throw error;
    const { message } = error;
    if (error instanceof NonconvexError) send({ failure: "nonconvex", message, row: error.row });
    else send({ failure: error instanceof InputError ? "input" : "numerical", message });
  },
);
