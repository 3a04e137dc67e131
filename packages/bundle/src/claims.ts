// When a run may say `unbounded`, or `infeasible` on account of its penalties, and what noise leaves of a claim.

import type { Status } from "@minorant/core";
import type { Trial } from "./iterate.js";
import { reachOf } from "./models/cuts.js";
import type { BundleState } from "./state.js";
import { CLEAR_VIOLATION } from "./trial.js";

/** A function that falls by this multiple of its scale at the start, or along steps this long, counts as unbounded. */
const UNBOUNDED_FALL = 1e15;
const UNBOUNDED_STEP = 1e100;
/** Constraints count as infeasible once they are proven violated up to this multiple of the centre's size. */
const INFEASIBLE_RADIUS = 1e3;

/** `near_optimal` promises this accuracy, or ten times the tolerance. */
const NEAR = 1e-3;
export const nearness = (tolerance: number): number => Math.max(NEAR, 10 * tolerance);

/** The value below which the objective counts as unbounded. */
export function floorAt(value: number, point: Float64Array, subgradient: Float64Array): number {
  return value - UNBOUNDED_FALL * (1 + Math.abs(value) + reachOf(subgradient, point));
}

/** The status after a descent step, if the centre has run off in a direction that no bound and no row closes. */
export function escapeStatus(state: BundleState, { solution: { step }, length }: Trial): Status | undefined {
  const { centerValue, floor, region, sum } = state;
  if ((centerValue > floor && length < UNBOUNDED_STEP) || region.closes(step)) return undefined;
  const violated = sum.terms.filter((term) => term.isViolated(CLEAR_VIOLATION));
  if (violated.length === 0) return "unbounded";
  const isHopeless = length >= UNBOUNDED_STEP || violated.some((term) => term.penalty?.isExhausted(term.factor));
  return isHopeless ? "numerical_failure" : undefined;
}

/** Whether the centre violates a constraint that the candidate would mend. However little that costs, the run goes on. */
export function isMendable({ sum }: BundleState): boolean {
  const violated = sum.terms.filter((term) => term.isViolated(CLEAR_VIOLATION));
  return violated.length > 0 && violated.every(({ penalty, factor }) => !penalty?.isExhausted(factor));
}

/**
 * The status at a minimum. If an adaptive penalty is still saturated there, its constraint does not hold. The slopes
 * of the penalties then cancel that of the rest of the objective, which therefore says how far they stay positive.
 */
export function penaltyStatus({ sum, ground, center }: BundleState, status: Status): Status {
  // Saturation alone says little: where the multipliers are not unique, a search for the bound may end at a large one.
  const isOpen = sum.terms.some((term) => {
    const isExhausted = term.penalty?.isExhausted(term.factor);
    return term.isViolated(CLEAR_VIOLATION)
      ? isExhausted || term.penalty?.isSaturated
      : isExhausted && term.penalty?.isSaturated;
  });
  if (!isOpen) return status;
  const slope = ground.costs?.slice() ?? new Float64Array(ground.dimension);
  sum.addAggregates(slope, (term) => !term.penalty?.isAdaptive);
  let penalty = 0;
  for (const term of sum.terms) {
    if (term.penalty?.isSaturated) penalty += term.contribution(term.center?.value ?? 0);
  }
  return status === "optimal" && penalty > INFEASIBLE_RADIUS * reachOf(slope, center)
    ? "infeasible"
    : "numerical_failure";
}

/** The status at a minimum whose value is known only up to the noise of inexact oracles. */
export function noiseStatus(state: BundleState, status: Status, tolerance: number): Status {
  const noise = state.sum.noise / (1 + Math.abs(state.centerValue));
  if (noise <= tolerance || (status !== "optimal" && status !== "near_optimal")) return status;
  return noise <= nearness(tolerance) ? "near_optimal" : "numerical_failure";
}
