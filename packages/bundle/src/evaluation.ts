// The loop's requests to its driver, and what it makes of the answers.

import type { Progress, StopReason } from "@minorant/core";
import { addVector } from "@minorant/linalg";
import type { OracleHint } from "./interfaces.js";
import type { ObjectiveValue } from "./iterate.js";
import type { BundleState } from "./state.js";
import type { Answer } from "./terms/term.js";

/** The loop asks its driver to evaluate the objective, and reports its progress. */
export type Request =
  | { readonly kind: "evaluate"; readonly point: Float64Array; readonly hint: OracleHint }
  | { readonly kind: "progress"; readonly progress: Omit<Progress, "seconds"> };

/** The answers to an evaluation, or a reason to stop. */
export type Reply = Answer[] | StopReason | undefined;

export type Loop<Result> = Generator<Request, Result, Reply>;

/** Evaluates all terms. `nullStepBound` is the value above which the oracles may stop early. */
export function* evaluateObjective(
  state: BundleState,
  point: Float64Array,
  precision: number,
  nullStepBound: number,
): Loop<ObjectiveValue | StopReason> {
  const { ground, statistics } = state;
  const linear = ground.linearValue(point);
  const hint = { relativePrecision: precision, nullStepBound: nullStepBound - linear };
  statistics.oracleCalls++;
  const reply = yield { kind: "evaluate", point, hint };
  if (!Array.isArray(reply)) return reply ?? "interrupted";
  const began = performance.now();
  const { value, cut } = state.sum.receive(point, reply);
  const { subgradient } = cut;
  if (ground.costs) addVector(1, ground.costs, subgradient);
  const offset = cut.offset + ground.data.offset;
  state.candidate = { point, precision, value: value + linear, cut: { offset, subgradient } };
  statistics.timings.model += (performance.now() - began) / 1000;
  return state.candidate;
}
