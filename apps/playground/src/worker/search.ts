// A worker of the worker, for the solves that use HiGHS. It can be ended without losing what it has found.
import { describeError } from "@minorant/app-common";
import { InputError } from "@minorant/core";
import { readJson } from "@minorant/formats";
import { loadHighs, type OptimizeOptions, optimizeAsync } from "@minorant/integer";
import type { SolveReport } from "@minorant/parallel/watchdog";
import { NonconvexError, type Solution } from "@minorant/problem";
import highsUrl from "highs/runtime?url";

export type SearchRequest =
  { readonly json: string; readonly options: Pick<OptimizeOptions, "method" | "tolerance" | "timeLimit"> } | "stop";

export interface SearchFailure {
  readonly kind: "nonconvex" | "input" | "other";
  readonly message: string;
  readonly row?: number;
}

export type SearchReply = SolveReport | { readonly solution: Solution } | { readonly failure: SearchFailure };

const stopping = new AbortController();
const send = (reply: SearchReply) => postMessage(reply);

addEventListener("message", ({ data }: MessageEvent<SearchRequest>) => {
  if (data === "stop") stopping.abort();
  else
    run(data).then(
      (solution) => send({ solution }),
      (error) => send({ failure: failureOf(error) }),
    );
});

async function run({ json, options }: Exclude<SearchRequest, "stop">): Promise<Solution> {
  const problem = readJson(json);
  await loadHighs({ url: highsUrl });
  send({ watch: { sense: problem.sense, timeLimit: options.timeLimit } });
  const { basis: _, ...solution } = await optimizeAsync(problem, {
    ...options,
    signal: stopping.signal,
    onProgress: (progress) => send({ progress }),
    onIncumbent: (incumbent) => send({ incumbent }),
  });
  return solution;
}

function failureOf(error: unknown): SearchFailure {
  const { message } = describeError(error);
  if (error instanceof NonconvexError) return { kind: "nonconvex", message, row: error.row };
  return { kind: error instanceof InputError ? "input" : "other", message };
}
