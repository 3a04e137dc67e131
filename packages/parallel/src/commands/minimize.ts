import type { MinimizeProblem, MinimizeResult, OracleHint } from "@minorant/solver";
import { checkPlacement, type MinimizeModuleOptions, minimizePlaced } from "../minimize.js";
import { callsTo, type Evaluator } from "../oracles/delegate.js";
import { QueueEvaluator } from "../queue/evaluator.js";
import type { OracleStreams } from "./conversation.js";
import type { Statement } from "./statement.js";
import { type OracleCommand, Team } from "./team.js";

/** A process can be ended in the middle of a call. It may pass the time limit by so many seconds before that. */
const GRACE = 1;
/** The longest wait that a timer takes, in milliseconds. */
const LONGEST = 2 ** 31 - 1;
/** A program that is silent for so many milliseconds after its start has most likely not flushed its output. */
const SILENCE_MS = 10_000;

export interface MinimizeCommandOptions extends MinimizeModuleOptions {
  /** Makes the problem that is solved from the one that is stated, for example to start elsewhere. */
  readonly adapt?: (stated: MinimizeProblem) => MinimizeProblem;
}

/** `minimizeModule` for a program in any language that speaks the oracle protocol. Each thread is a process. */
export async function minimizeCommand(
  source: OracleCommand | OracleStreams,
  options: MinimizeCommandOptions = {},
): Promise<MinimizeResult> {
  checkPlacement(options);
  const { threads = 1, redis, timeLimit, onWarning, adapt = (stated) => stated } = options;
  const began = performance.now();
  const seconds = () => (performance.now() - began) / 1000;
  const team = new Team(source);
  const ending = new AbortController();
  const interrupt = () => ending.abort("interrupted");
  const ended = new Promise<undefined>((resolve) => ending.signal.addEventListener("abort", () => resolve(undefined)));
  const patience = "command" in source ? 1000 * ((timeLimit ?? Infinity) + GRACE) : Infinity;
  const deadline = patience < LONGEST ? setTimeout(() => ending.abort("time_limit"), patience) : undefined;
  const silence = "The command has not stated its problem yet. It must end each line, and flush its standard output.";
  const reminder = setTimeout(() => onWarning?.(silence), SILENCE_MS);
  let queue: Evaluator | undefined;
  try {
    if (options.signal?.aborted) interrupt();
    options.signal?.addEventListener("abort", interrupt);
    const statement = await Promise.race([team.grow(threads).then(() => team.statement), ended]);
    clearTimeout(reminder);
    if (!statement) return { ...nothing(), status: ending.signal.reason, seconds: seconds() };
    const fingerprint = (redis ?? options.checkpoint ?? options.resume) === undefined ? "" : await team.fingerprint();
    if (redis !== undefined) queue = await QueueEvaluator.open(fingerprint, { ...options, redis });
    const warnings: string[] = [];
    const onEnd = async (result: MinimizeResult | undefined) => {
      clearTimeout(deadline);
      const delivery = team.deliver(result);
      const fault = await (ending.signal.aborted ? delivery : Promise.race([delivery, ended]));
      if (fault) warnings.push(fault);
    };
    const result = await minimizePlaced(adapt({ ...problemOf(statement, queue ?? team), onEnd }), fingerprint, {
      ...options,
      signal: ending.signal,
      timeLimit: timeLimit && Math.max(0, timeLimit - seconds()),
    });
    return {
      ...result,
      status: result.status === "interrupted" ? (ending.signal.reason ?? result.status) : result.status,
      ...(warnings.length > 0 && { warnings: [...(result.warnings ?? []), ...warnings] }),
    };
  } finally {
    clearTimeout(deadline);
    clearTimeout(reminder);
    options.signal?.removeEventListener("abort", interrupt);
    await Promise.all([queue?.close(), team.close()]);
  }
}

/** The program always gets the whole point. With transforms only `evaluateAll` sees that, and it has no bound for each function. */
function problemOf({ variables, functions }: Statement, evaluator: Evaluator): MinimizeProblem {
  const call = callsTo(evaluator);
  if (functions.some(({ transform }) => transform)) {
    const evaluateAll = (point: Float64Array, given: OracleHint) => {
      const hint = { ...given, nullStepBound: Infinity };
      return Promise.all(functions.map((_, index) => call({ index, point, hint })));
    };
    return { ...variables, functions, evaluateAll };
  }
  const oracles = functions.map((f, index) => ({
    ...f,
    evaluate: (point: Float64Array, hint: OracleHint) => call({ index, point, hint }),
  }));
  return { ...variables, functions: oracles };
}

/** The result of a run that ends before the problem is known. */
function nothing(): Omit<MinimizeResult, "status" | "seconds"> {
  const unknown = { value: NaN, bound: NaN, estimate: NaN, gap: NaN };
  return { ...unknown, method: "bundle", iterations: 0, oracleCalls: 0, point: new Float64Array(0) };
}
