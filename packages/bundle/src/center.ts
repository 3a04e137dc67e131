// Finds a first centre: the nearest point to the start at which all functions are finite.

import { InputError, type Status, type StopReason } from "@minorant/core";
import type { Loop } from "./evaluation.js";
import type { ObjectiveValue } from "./iterate.js";
import type { BundleState } from "./state.js";

type Evaluate = (point: Float64Array) => Loop<ObjectiveValue | StopReason>;

/**
 * Evaluates the centre. If it is outside the domain, the centre moves into the constraints that are known by then,
 * and stays without a value until the next attempt.
 */
export function* tryCenter(state: BundleState, evaluate: Evaluate): Loop<Status | undefined> {
  const point = state.region.project(state.center);
  if (!point) return emptyStatus(state);
  const evaluation = yield* evaluate(point);
  if (typeof evaluation === "string") return evaluation;
  if (evaluation.value === Infinity) return retreat(state, point);
  state.sum.update(true);
  state.center = point;
  state.centerPrecision = evaluation.precision;
  state.runnerUp = undefined;
  state.control.start(evaluation);
  return undefined;
}

const emptyStatus = ({ domain }: BundleState): Status => (domain.hasMargins ? "numerical_failure" : "infeasible");

/** Projections would reach a curved domain only in the limit, so the point is reflected at the constraints. */
function retreat(state: BundleState, point: Float64Array): Status | undefined {
  const isFirst = state.region === state.ground;
  state.centerPrecision = undefined;
  if (!state.domain.update(state.ground.dimension)) {
    const term = state.sum.terms.find(({ candidate }) => candidate?.value === Infinity) ?? state.sum.terms[0];
    const reason = "the value is Infinity at the start, and no new constraint shows the way into the domain.";
    throw term.blame(new InputError(reason));
  }
  const nearest = state.region.project(point);
  if (!nearest) return emptyStatus(state);
  state.center = isFirst ? nearest : nearest.map((entry, i) => 2 * entry - point[i]);
  return undefined;
}
