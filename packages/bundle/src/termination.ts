// Solves an iteration's subproblem, and decides whether to take its step.
import type { Status } from "@minorant/problem";
import { isMendable, noiseStatus, penaltyStatus } from "./claims.js";
import { type Proof, prove, proveByModel } from "./lower-bound.js";
import type { BundleState } from "./state.js";
import { solveAside, solveTrial, type Trial } from "./trial.js";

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
  const { stopping, control } = state;
  let trial = solveTrial(state);
  const tolerance = absolute(state, relativeTolerance);
  if (state.fixed.length > 0 && trial.predictedDescent <= tolerance) {
    state.fixed = new Int32Array(0);
    trial = solveTrial(state);
  }
  if (isBroken(trial)) return { kind: "stop", status: "numerical_failure" };
  // Only the default rule keeps the prediction near the gap. With any other, a small one may be due to the weight.
  const isProbing = stopping.isProbing || !state.settings.tracksGap;
  const resolution = TESTABLE * state.resolution;
  const testable = Math.max(resolution, isProbing ? tolerance : 0);
  const predictedDescent =
    control.isLengthened || stopping.isProbing ? Math.min(trial.predictedDescent, testable) : trial.predictedDescent;
  let proof = prove(state, trial, tolerance);
  let isStuck = false;
  while (trial.predictedDescent <= testable && !control.isBlocked && !(proof.gap <= tolerance) && !isStuck) {
    const longer = control.lengthen(trial) ? solveTrial(state) : undefined;
    isStuck = !longer || isBroken(longer);
    if (isStuck) state.adopt(trial);
    else trial = longer as Trial;
    const next = prove(state, trial, tolerance);
    if (next.localGap <= proof.localGap) proof = next;
  }
  if (predictedDescent <= tolerance && stopping.isSearchDue) proof = proveByModel(state, proof, tolerance, tolerance);

  const { centerValue: value, noise } = state;
  const seen = { value, predictedDescent, localGap: proof.localGap, isBlocked: control.isBlocked };
  let status = stopping.judge(
    seen,
    value - state.bound,
    tolerance,
    Math.max(noise, resolution),
    state.ground.dimension,
  );
  if (status && trial.predictedDescent > resolution && isMendable(state)) status = undefined;
  if (!status && (isStuck || control.isFruitless(trial))) status = lastWord(state, proof, tolerance);
  const isRough = (state.centerPrecision ?? 0) > relativeTolerance / 2;
  if (isRough && (status || noise > predictedDescent)) return { kind: "refine" };
  if (!status) return { kind: "step", trial };
  // The smaller the aggregate, the nearer the recovered primal is to feasible.
  state.adopt(proof.trial);
  if (state.best.precision > relativeTolerance / 2) state.runnerUp = undefined;
  return { kind: "stop", status: noiseStatus(state, penaltyStatus(state, status), relativeTolerance) };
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
