// Solves an iteration's subproblem, and decides whether to take its step.

import type { Status } from "@minorant/core";
import { isMendable, nearness, noiseStatus, penaltyStatus } from "./claims.js";
import type { Trial } from "./iterate.js";
import { type Proof, prove, proveByModel } from "./lower-bound.js";
import type { BundleState } from "./state.js";
import { solveAside, solveTrial } from "./trial.js";

export type Decision =
  | { readonly kind: "step"; readonly trial: Trial }
  /** The centre's value must be made more precise before the run may stop. */
  | { readonly kind: "refine" }
  | { readonly kind: "stop"; readonly status: Status };

/** A prediction can be tested only if it is this many times what rounding hides. */
const TESTABLE = 100;
/** A run that stops at a limit searches the model for a bound only if it has taken so many steps, beside which that is cheap. */
const WORTH_A_SEARCH = 10;

export function assess(state: BundleState, relativeTolerance: number): Decision {
  const { stopping, control, settings } = state;
  const first = solveFreely(state, relativeTolerance);
  if (isBroken(first)) return { kind: "stop", status: "numerical_failure" };
  const value = state.centerValue;
  const { noise } = state.sum;
  const tolerance = absolute(state, relativeTolerance);
  const testable = TESTABLE * state.resolution;
  const predictedDescent = control.isLengthened ? Math.min(first.predictedDescent, testable) : first.predictedDescent;
  const { trial, isStuck, ...longer } = lengthened(
    state,
    first,
    Math.max(testable, stopping.isProbing ? tolerance : 0),
    tolerance,
  );
  const isSearchDue = (predictedDescent <= tolerance || stopping.isProbing) && stopping.isSearchDue;
  const proof = isSearchDue ? proveByModel(state, longer.proof, tolerance, tolerance) : longer.proof;

  let status = stopping.statusAt(
    { value, predictedDescent, localGap: proof.localGap, isBlocked: control.isBlocked },
    {
      tolerance,
      trueGap: value - state.bound,
      noise: Math.max(noise, 2 * testable),
      dimension: state.ground.dimension,
      tracksGap: settings.tracksGap,
    },
  );
  if (status && trial.predictedDescent > testable && isMendable(state)) status = undefined;
  if (!status && (isStuck || control.isFruitless(trial))) status = lastWord(state, proof, tolerance);
  const isRough = (state.centerPrecision ?? 0) > relativeTolerance / 2;
  if (isRough && (status || noise > predictedDescent)) return { kind: "refine" };
  return status ? { kind: "stop", status: conclude(state, status, proof, relativeTolerance) } : { kind: "step", trial };
}

/** The iteration's subproblem. Bounds that were held fixed are released before a small prediction is believed. */
function solveFreely(state: BundleState, relativeTolerance: number): Trial {
  const trial = solveTrial(state);
  if (state.fixed.length === 0 || trial.predictedDescent > absolute(state, relativeTolerance)) return trial;
  state.fixed = new Int32Array(0);
  return solveTrial(state);
}

/** Lowers the weight until the prediction exceeds `least`. It is stuck if no weight gives that. */
function lengthened(state: BundleState, first: Trial, least: number, tolerance: number) {
  const { control } = state;
  let trial = first;
  let proof = prove(state, trial, tolerance);
  while (trial.predictedDescent <= least && !control.isBlocked && !(proof.gap <= tolerance)) {
    const longer = control.lengthen(trial) && solveTrial(state);
    if (!longer || isBroken(longer)) {
      state.adopt(trial);
      return { trial, proof, isStuck: true };
    }
    trial = longer;
    const next = prove(state, trial, tolerance);
    if (next.localGap <= proof.localGap) proof = next;
  }
  return { trial, proof, isStuck: false };
}

function conclude(state: BundleState, status: Status, proof: Proof, relativeTolerance: number): Status {
  // The smaller the aggregate, the nearer the recovered primal is to feasible.
  state.adopt(proof.trial);
  // An early bound would give a gap that belies the proof within the horizon.
  if (status === "optimal" && state.centerValue - state.bound > absolute(state, relativeTolerance))
    state.bound = -Infinity;
  if (state.best.precision > relativeTolerance / 2) state.runnerUp = undefined;
  // Where rounding hides more than `near_optimal` promises, only a proof can tell.
  const hidden = Math.min(2 * TESTABLE * state.resolution, proof.localGap);
  if (status === "near_optimal" && hidden > absolute(state, nearness(relativeTolerance))) return "numerical_failure";
  return noiseStatus(state, penaltyStatus(state, status), relativeTolerance);
}

/** Gives a run that was stopped from outside the model's minimum as its bound, where the model has one. */
export function concludeAtLimit(state: BundleState, relativeTolerance: number, iterations: number): void {
  if (iterations < WORTH_A_SEARCH || state.centerPrecision === undefined) return;
  const tolerance = absolute(state, relativeTolerance);
  proveByModel(state, prove(state, solveAside(state), tolerance), tolerance, Infinity);
}

const absolute = (state: BundleState, tolerance: number): number => tolerance * (1 + Math.abs(state.centerValue));

const isBroken = ({ predictedDescent, solution }: Trial): boolean =>
  !Number.isFinite(predictedDescent) || solution.status === "infeasible";

/** The status of a run whose precision is used up. */
function lastWord(state: BundleState, proof: Proof, tolerance: number): Status {
  if (proof.localGap <= tolerance) return "optimal";
  return state.stopping.isConfirming && !state.control.isBlocked ? "near_optimal" : "numerical_failure";
}
