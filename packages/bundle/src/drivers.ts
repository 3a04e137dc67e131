// The two ways to answer the loop's requests. Threads and queues need no more than oracles that return promises.

import { InputError, type Progress, type RunMonitor, type Status, type StopReason } from "@minorant/core";
import type { Reply, Request } from "./evaluation.js";
import type { OracleHint } from "./interfaces.js";
import { isPromise } from "./models/response.js";
import type { BundleState } from "./state.js";
import type { Answer } from "./terms/term.js";

type Loop = Generator<Request, Status, Reply>;

/** Evaluates at once, and passes the progress on. */
export function* driveSteps(
  loop: Loop,
  state: BundleState,
): Generator<Omit<Progress, "seconds">, Status, StopReason | undefined> {
  try {
    let request = loop.next();
    while (!request.done) {
      const { value } = request;
      request = loop.next(value.kind === "progress" ? yield value.progress : evaluateNow(state, value));
    }
    return request.value;
  } finally {
    loop.return("interrupted");
  }
}

function evaluateNow(state: BundleState, { point, hint }: Request & { kind: "evaluate" }): Answer[] {
  state.isEvaluating = true;
  try {
    const answers = ask(state, point, hint);
    if (!isPromise(answers)) return answers;
    answers.catch(() => undefined);
    throw new InputError("An oracle returned a promise, which needs solveAsync or minimizeAsync.");
  } finally {
    state.isEvaluating = false;
  }
}

/** Only the time within the user's own code counts as the oracles'. */
function ask(state: BundleState, point: Float64Array, hint: OracleHint): Answer[] | Promise<Answer[]> {
  const { timings } = state.statistics;
  const began = performance.now();
  const { answers, seconds } = state.sum.ask(point, hint);
  timings.oracle += seconds;
  timings.model += (performance.now() - began) / 1000 - seconds;
  return answers;
}

/** Waits for the oracles, but not beyond the signal, and lets the event loop run. */
export async function driveAsync(
  loop: Loop,
  state: BundleState,
  monitor: RunMonitor,
  signal?: AbortSignal,
): Promise<Status> {
  let abandon = () => {};
  const onAbort = () => abandon();
  const evaluate = async ({ point, hint }: Request & { kind: "evaluate" }): Promise<Reply> => {
    state.isEvaluating = true;
    let asked = Number.NaN;
    try {
      return await new Promise<Reply>((resolve, reject) => {
        const answers = ask(state, point, hint);
        asked = performance.now();
        abandon = () => resolve("interrupted");
        Promise.resolve(answers).then(resolve, reject);
      });
    } finally {
      state.isEvaluating = false;
      state.statistics.timings.oracle += (performance.now() - asked) / 1000 || 0;
    }
  };
  signal?.addEventListener("abort", onAbort);
  try {
    let request = loop.next();
    while (!request.done) {
      const { value } = request;
      if (value.kind === "progress") await monitor.pause();
      request = loop.next(value.kind === "progress" ? monitor.report(value.progress) : await evaluate(value));
    }
    return request.value;
  } finally {
    signal?.removeEventListener("abort", onAbort);
    loop.return("interrupted");
  }
}
