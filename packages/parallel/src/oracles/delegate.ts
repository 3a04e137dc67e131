import type { MinimizeProblem, Oracle, OracleHint, OracleResult } from "@minorant/solver";
import { type Outcome, unwrap } from "../errors.js";
import { deserialize } from "../serialization.js";
import { functionsOf, isOracle } from "./module.js";

/** One evaluation of the function with this position in the sum. */
export interface Call {
  readonly index: number;
  readonly point: Float64Array;
  readonly hint: OracleHint;
}

/** What comes from another thread or machine is still serialised. */
type Answer = Uint8Array | Outcome<OracleResult>;

/** A place where oracles run. */
export interface Evaluator {
  /** Splits the calls of one iteration into the batches that travel together. */
  split<Item extends Call>(calls: readonly Item[]): Item[][];
  /** Gives an answer for each call of a batch. */
  evaluate(batch: readonly Call[]): Promise<Answer[]>;
  close(): Promise<void>;
}

interface PendingCall extends Call {
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/** The same problem, with oracles that ask `evaluator`. All else, such as `combinePrimals`, still runs here. */
export function delegate(problem: MinimizeProblem, evaluator: Evaluator): MinimizeProblem {
  const call = callsTo(evaluator);
  return withEvaluations(problem, (_, index) => (point, hint) => call({ index, point, hint }));
}

/** The solver asks all oracles before it waits for any, so the calls of one turn are those of one iteration. */
export function callsTo(evaluator: Evaluator): (call: Call) => Promise<OracleResult> {
  let pending: PendingCall[] = [];
  const flush = () => {
    const calls = pending;
    pending = [];
    for (const batch of evaluator.split(calls)) void send(batch, evaluator);
  };
  return async ({ index, point, hint }) => {
    const answer = await new Promise<Answer>((resolve, reject) => {
      if (pending.push({ index, point, hint, resolve, reject }) === 1) queueMicrotask(flush);
    });
    return unwrap(answer instanceof Uint8Array ? (deserialize(answer) as Outcome<OracleResult>) : answer);
  };
}

async function send(batch: readonly PendingCall[], evaluator: Evaluator): Promise<void> {
  // Most functions get the same point, and an array that occurs twice in a message is sent once.
  let last = batch[0].point;
  const calls = batch.map(({ index, point, hint }) => {
    if (point !== last && !isSame(point, last)) last = point;
    return { index, point: last, hint };
  });
  try {
    const answers = await evaluator.evaluate(calls);
    for (const [k, call] of batch.entries()) call.resolve(answers[k]);
  } catch (error) {
    for (const call of batch) call.reject(error);
  }
}

function isSame(a: Float64Array, b: Float64Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
}

/** A view of the problem in which each oracle has another `evaluate`. */
function withEvaluations(
  problem: MinimizeProblem,
  replace: (oracle: Oracle, index: number) => Oracle["evaluate"],
): MinimizeProblem {
  const functions = functionsOf(problem).map((f, index) =>
    isOracle(f) ? overlay(f, { evaluate: replace(f, index) }) : f,
  );
  return "functions" in problem && problem.functions
    ? overlay(problem, { functions, evaluateAll: undefined })
    : (functions[0] as MinimizeProblem);
}

/** `target` with other values for some fields. It may be frozen, or an instance of a class with private fields. */
function overlay<Target extends object>(target: Target, fields: object): Target {
  const read = (key: string | symbol): unknown => {
    const value: unknown = Reflect.get(target, key);
    return typeof value === "function" ? value.bind(target) : value;
  };
  return new Proxy(
    { ...target, ...fields },
    {
      get: (own, key) => (Object.hasOwn(fields, key) ? Reflect.get(own, key) : read(key)),
      has: (own, key) => key in own || key in target,
    },
  );
}
