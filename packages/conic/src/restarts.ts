import type { Steps } from "@minorant/core";
import { type ConicProblem, orthogonalMixture, unitsOf } from "@minorant/problem";
import { around, asStated, type Change, inUnits } from "./coordinates/changes.js";
import { diagnose } from "./coordinates/diagnosis.js";
import type { Finding, Outcome } from "./termination.js";
import { largestSize } from "./vectors.js";

/** The restarts from the best point go on while each cuts the error, or moves the point outwards, by this factor. */
const PROGRESS = 10;
const MOST_RESTARTS = 8;
/** Units within this factor of each other are no more than equilibration has dealt with. */
const PLAIN_SPREAD = 1e4;
/** With a block of a higher order, `near_optimal` is seldom a matter of scale, and a second run is dear. */
const LARGEST_REFINED_ORDER = 30;

/**
 * Runs the method until it proves something, in other coordinates each time: as stated, then balanced and recentred at
 * the best point so far, and in the units that the data suggest. A problem that is well scaled takes one run.
 */
export function* withRestarts(
  problem: ConicProblem,
  run: (change: Change, isFirst: boolean) => Steps<Finding>,
): Steps<Outcome> {
  const isSettled = ({ outcome: { status }, isCoarse }: Finding) => {
    if (status === "optimal") return !isCoarse;
    if (status === "near_optimal") return problem.semidefinite.some(({ order }) => order > LARGEST_REFINED_ORDER);
    return status !== "numerical_failure";
  };
  let best = yield* run(asStated, true);
  let latest = best;
  let { nearRay, nearDualRay, farPoint } = best;
  /** Returns whether the run made progress. */
  function* restart(change: Change): Steps<boolean> {
    const next = yield* run(change, false);
    const isOnItsWay = best.outcome.status === "numerical_failure" && sizeOf(next) > PROGRESS * sizeOf(latest);
    const hasProgressed = next.error * PROGRESS < best.error || isOnItsWay;
    latest = next;
    nearRay = next.nearRay ?? nearRay;
    nearDualRay = next.nearDualRay ?? nearDualRay;
    farPoint = next.farPoint ?? farPoint;
    best = better(best, next);
    return hasProgressed;
  }
  function* refine(): Steps<void> {
    for (let k = 0, recenter = latest.isClose; k < MOST_RESTARTS && !isSettled(best); k++) {
      const { x } = latest.outcome;
      if (!x || !Number.isFinite(largestSize(x))) return;
      const from = latest;
      if (yield* restart(around(x, recenter))) recenter = latest.isClose;
      else if (recenter !== from.isClose || best.outcome.status !== "numerical_failure") return;
      else [latest, recenter] = [from, !recenter];
    }
  }
  yield* refine();
  if (best.outcome.status === "numerical_failure" && !best.isClose && farPoint && largestSize(farPoint) < Infinity) {
    // The iterates left along a near-ray, and the best of them is an early one that says nothing about the optimum.
    if (yield* restart(around(farPoint, false))) yield* refine();
  }
  const { status } = best.outcome;
  const isOpen = status === "numerical_failure" || (status === "near_optimal" && problem.semidefinite.length === 0);
  if (isOpen && (spreadOfUnits(problem) > PLAIN_SPREAD || orthogonalMixture(problem))) {
    if (yield* restart(inUnits)) yield* refine();
  }
  if (best.isCoarse && latest.nearDualRay && RANKS[best.outcome.status]) {
    // A closer look found no feasible point where the large sides had let one pass.
    best = { ...best, isClose: false, outcome: { ...best.outcome, status: "numerical_failure" } };
  }
  const { outcome } = best;
  if (outcome.status !== "near_optimal" && outcome.status !== "numerical_failure") return outcome;
  return { ...outcome, reason: diagnose(problem, { ...best, nearRay, nearDualRay }) };
}

const RANKS: Partial<Record<Outcome["status"], number>> = {
  near_optimal: 1,
  optimal: 2,
  infeasible: 3,
  dual_infeasible: 3,
};

/** A run that was stopped ends the solve, with the better point. Only a claim that is there already outlasts it. */
export function better(best: Finding, next: Finding): Finding {
  const { status } = next.outcome;
  const [before, now] = [RANKS[best.outcome.status] ?? 0, RANKS[status] ?? 0];
  if (now === 0 && status !== "numerical_failure") {
    if (best.outcome.status === "optimal") return { ...best, isCoarse: false };
    const kept = next.error < best.error ? next : best;
    return { ...kept, outcome: { ...kept.outcome, status } };
  }
  if (now !== before) return now > before ? next : best;
  if (now === 0 && next.isClose !== best.isClose) return next.isClose ? next : best;
  return (status === "optimal" ? next.distance < best.distance : next.error < best.error) ? next : best;
}

function sizeOf({ outcome: { x } }: Finding): number {
  return x ? Math.max(1, largestSize(x)) : 1;
}

function spreadOfUnits(problem: ConicProblem): number {
  const { variables, rows, conic, semidefinite } = unitsOf(problem);
  let [smallest, largest] = [1, 1];
  for (const units of [variables, rows, conic, ...semidefinite]) {
    for (const unit of units) [smallest, largest] = [Math.min(smallest, unit), Math.max(largest, unit)];
  }
  return largest / smallest;
}
