// Keeps the best true lower bound of a run, and looks for the model's minimum. Neither changes the method's steps.
import { type Certificate, checkedCertificate, expectedCertificate } from "./certificate.js";
import type { Trial } from "./iterate.js";
import type { BundleState } from "./state.js";
import { solveAgain } from "./trial.js";

/** The model's minimum is approached by subproblems whose weight falls by this factor, at most so many times. */
const WEIGHT_RATIO = 100;
const MAX_SOLVES = 8;
/** Checking a certificate costs as much as a small subproblem, so it waits until it would close this share of the gap. */
const WORTHWHILE = 0.1;

/** While the predicted descent is this many tolerances, only a true bound is of interest. */
const FAR = 10;

/** A certificate with the trial that gave it. Unless its `localGap` is within the tolerance, it may be unchecked. */
export type Proof = Certificate & { readonly trial: Trial };

/** What the trial proves. A true bound that follows from it is kept. */
export function prove(state: BundleState, trial: Trial, tolerance: number): Proof {
  const canBeTrue = state.ground.hasBounds || state.quadratic !== undefined;
  if (!canBeTrue && trial.predictedDescent > FAR * tolerance) return { gap: Infinity, localGap: Infinity, trial };
  const expected = expectedCertificate(state, trial);
  const isUseful = expected.gap < (1 - WORTHWHILE) * (state.centerValue - state.bound);
  return isUseful || expected.localGap <= tolerance ? check(state, trial) : { ...expected, trial };
}

/**
 * The best that the model proves with ever smaller weights. The search ends at a true gap within the tolerance, and
 * also once the model shows a descent beyond `maxDescent`, since no smaller gap can then be proven.
 */
export function proveByModel(state: BundleState, first: Proof, tolerance: number, maxDescent: number): Proof {
  let best = first;
  let { trial } = first;
  if (!canHaveMinimum(state, trial)) return best;
  for (let count = 0; count < MAX_SOLVES && !(best.gap <= tolerance); count++) {
    trial = solveAgain(state, trial, trial.weight / WEIGHT_RATIO);
    if (!Number.isFinite(trial.predictedDescent) || trial.solution.status === "infeasible") break;
    const proof = check(state, trial);
    if (proof.localGap < best.localGap || proof.gap < best.gap) best = proof;
    const isMinimum = proof.gap - trial.predictedDescent <= tolerance;
    if (trial.solution.status !== "solved") {
      if (trial.predictedDescent > maxDescent) state.stopping.postponeSearch();
      break;
    }
    if (isMinimum || trial.predictedDescent > maxDescent) break;
  }
  return best;
}

function check(state: BundleState, trial: Trial): Proof {
  const certificate = checkedCertificate(state, trial);
  state.bound = Math.max(state.bound, state.centerValue - certificate.gap);
  return { ...certificate, trial };
}

/** Apart from degenerate cases, a model needs more cuts, rows and bounds than there are variables to have a minimum. */
function canHaveMinimum({ ground, quadratic }: BundleState, { subproblem }: Trial): boolean {
  const { lower, upper } = ground.data;
  let count = (subproblem.rows?.lower.length ?? 0) + (quadratic?.factor?.length ?? 0);
  for (const block of subproblem.blocks) count += block.values.length - 1;
  for (let i = 0; i < lower.length; i++) {
    if (lower[i] > -Infinity || upper[i] < Infinity || quadratic?.diagonal?.[i]) count++;
  }
  return count >= ground.dimension;
}
