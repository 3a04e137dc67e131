// The primal-dual active-set method (Hintermüller, Ito and Kunisch, 2002), for a quadratic program that has changed a
// little. It need not converge, so it gets a few rounds before the interior-point method.

import type { Work } from "@minorant/core";
import { multiply } from "@minorant/linalg";
import { type ConicProblem, checkSolution } from "@minorant/problem";
import type { Cache } from "../cache.js";
import type { Point } from "../reductions/reduction.js";
import type { Statistics } from "../statistics.js";
import type { Outcome } from "../termination.js";
import { ActiveSet, objectiveWeight } from "./active-set.js";
import { optimalityMatrix } from "./optimality-matrix.js";
import { OptimalitySystem } from "./optimality-system.js";

/** It gives up after this many rounds, which cost about as much as a short interior-point run… */
const MAX_ROUNDS = 10;
/** …or once this many have changed no fewer bounds than the best round before them. */
const MAX_SETBACKS = 2;
/** Its factor may cost this many times the interior-point method's, and this much more for each entry of the data. */
const FACTOR_RATIO = 2;
const FLOPS_PER_ENTRY = 200;

/** An optimum that is checked on the original data, or nothing. It needs a cache that an earlier solve has filled. */
export function* solveFromActiveSet(
  problem: ConicProblem,
  start: Point,
  { tolerance, memoryLimit }: { readonly tolerance: number; readonly memoryLimit: number },
  cache: Cache,
  statistics: Statistics,
): Work<Outcome | undefined> {
  const { costs, rows, conic, semidefinite } = problem;
  if (!cache.plan || rows.quadratic.length + conic.cones.length + semidefinite.length > 0) return undefined;
  statistics.enter("analysis");
  const weight = objectiveWeight(problem);
  const matrix = optimalityMatrix(problem, weight);
  const limits = {
    maxFlops: FACTOR_RATIO * cache.plan.analysis.flops + FLOPS_PER_ENTRY * matrix.nonzeros,
    maxBytes: memoryLimit - cache.plan.bytes,
  };
  if (limits.maxBytes <= 0) return undefined;
  // The system leaves the cache while it is in use, for another solve may run between two steps of this one.
  const kept = cache.system;
  cache.system = undefined;
  const system = kept?.adopt(matrix, costs.length)
    ? kept
    : yield* OptimalitySystem.create(matrix, costs.length, limits);
  if (!system) return undefined;
  const set = new ActiveSet(problem, weight, system, start, multiply(rows.matrix, start.x));
  const isSettled = yield* settle(set, system, statistics);
  cache.system = system;
  if (!isSettled) return undefined;
  statistics.enter("checks");
  const point = set.point();
  const { error, isCoarse, objective, bound, gap, residuals } = checkSolution(problem, point, { tolerance });
  if (!(error <= tolerance) || isCoarse) return undefined;
  const reason = "Corrections of the start's active set led to the optimum.";
  return { status: "optimal", objective, bound, gap, ...point, residuals, reason };
}

function* settle(set: ActiveSet, system: OptimalitySystem, statistics: Statistics): Work<boolean> {
  for (let round = 0, setbacks = 0, fewest = Infinity; round < MAX_ROUNDS && setbacks < MAX_SETBACKS; round++) {
    yield;
    statistics.enter("factorization");
    if (!(yield* system.choose(set.chosen))) return false;
    statistics.enter("steps");
    statistics.iterations++;
    if (!set.solve()) return false;
    const changes = set.update();
    if (changes === 0) return true;
    if (changes >= fewest) setbacks++;
    fewest = Math.min(fewest, changes);
  }
  return false;
}
