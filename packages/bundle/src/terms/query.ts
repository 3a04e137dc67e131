// Asks the oracles of a sum: one by one, or through a function that answers for all.

import { InputError } from "@minorant/core";
import type { OracleHint } from "../interfaces.js";
import { isPromise } from "../models/response.js";
import { type BatchOracle, OracleError } from "../oracle.js";
import type { Answer, Term } from "./term.js";

export interface Queries {
  readonly answers: Answer[] | Promise<Answer[]>;
  /** The seconds that asking has spent in the oracles themselves, without our copying of points and answers. */
  readonly seconds: number;
}

/** Asks all oracles before it waits for any. `modelValue` is the sum's model at the point, or NaN. */
export function queryTerms(
  terms: readonly Term[],
  point: Float64Array,
  hint: OracleHint,
  modelValue: number,
  batch?: BatchOracle,
): Queries {
  const precision = hint.relativePrecision * cancellation(terms);
  let seconds = 0;
  const query = (term: Term) => {
    // The other terms are no lower than their models.
    const others = terms.length === 1 ? 0 : modelValue - term.modelValue;
    const began = term.polyhedral ? 0 : performance.now();
    const answer = term.query(point, precision, Number.isNaN(others) ? Infinity : hint.nullStepBound - others);
    seconds += term.polyhedral?.oracleSeconds ?? (performance.now() - began) / 1000;
    return answer;
  };
  if (!batch) return { answers: collect(terms, query), seconds };

  const accept = (results: Awaited<ReturnType<BatchOracle>>) => {
    if (!Array.isArray(results) || results.length !== terms.length) {
      const found = Array.isArray(results) ? `${results.length} answers` : String(results);
      throw blame(new InputError(`it returned ${found}, and not an array of ${terms.length} answers.`));
    }
    return collect(terms, (term, k) => (term.isInBatch ? term.accept(point, precision, results[k]) : query(term)));
  };
  const call = (terms.find((term) => term.isInBatch)?.calls ?? 0) + 1;
  const blame = (cause: unknown) =>
    new OracleError("evaluateAll", call, cause instanceof Error ? cause.message : String(cause), { cause });
  const began = performance.now();
  let results: ReturnType<BatchOracle>;
  try {
    results = batch(point.slice(), { relativePrecision: precision, nullStepBound: hint.nullStepBound });
  } catch (error) {
    throw blame(error);
  }
  seconds += (performance.now() - began) / 1000;
  if (!isPromise(results)) return { answers: accept(results), seconds };
  return { answers: Promise.resolve(results).then(accept, (error) => Promise.reject(blame(error))), seconds };
}

/** Each term's error is relative to its own value, and the values may cancel. */
function cancellation(terms: readonly Term[]): number {
  let sum = 0;
  let size = 0;
  for (const term of terms) {
    const value = term.center?.value ?? 0;
    sum += term.contribution(value);
    size += term.factor * (1 + Math.abs(value));
  }
  return Math.min(1, (1 + Math.abs(sum)) / size);
}

function collect(
  terms: readonly Term[],
  ask: (term: Term, position: number) => Answer | Promise<Answer>,
): Answer[] | Promise<Answer[]> {
  const answers: (Answer | Promise<Answer>)[] = [];
  try {
    for (let k = 0; k < terms.length; k++) answers.push(ask(terms[k], k));
  } catch (error) {
    if (!answers.some(isPromise)) throw error;
    answers.push(Promise.reject(error));
  }
  return answers.some(isPromise) ? settle(answers) : (answers as Answer[]);
}

/** Waits for all, so that no oracle is still running when an error is thrown, and the first term's error wins. */
async function settle(answers: readonly (Answer | Promise<Answer>)[]): Promise<Answer[]> {
  return (await Promise.allSettled(answers)).map((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}
