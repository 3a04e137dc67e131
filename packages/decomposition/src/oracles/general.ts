import { isHighsLoaded, type OptimizeResult, optimize } from "@minorant/integer";
import { type ConicProblem, checkSolution, isLinear, objectiveAt } from "@minorant/problem";
import type { SolveAnswer, SolveTask } from "./tasks.js";

/** The nodes of a search at effort 1. */
const NODES = 500;
/** The accuracy of a continuous solve, and the most that is asked of a search. */
const ACCURACY = 1e-9;
/** Work in passes over the problem: for the set-up and the root, and for each node or iteration. */
const PASSES = { setUp: 50_000, iteration: 200 };

/** Solves a continuous problem of any kind. */
export function solveContinuous(problem: ConicProblem, timeLimit: number): OptimizeResult {
  const method = isLinear(problem) && isHighsLoaded() ? "simplex" : "interior";
  return optimize(problem, { method, tolerance: ACCURACY, ...limitOf(timeLimit) });
}

/**
 * The lower bound that a continuous solve gives, or −∞. An interior point's multipliers miss the costs a little, so the
 * error of its check is taken off.
 */
export function boundOf(problem: ConicProblem, { status, x, duals }: OptimizeResult): number {
  if (status === "infeasible") return Infinity;
  if (!x || !duals || (status !== "optimal" && status !== "near_optimal")) return -Infinity;
  const { objective, bound, error } = checkSolution(problem, { x, duals });
  return Math.min(objective, bound) - error * (1 + Math.abs(objective));
}

export function workOf({ costs, rows, conic }: ConicProblem, { iterations }: OptimizeResult): number {
  const size = costs.length + rows.matrix.nonzeros + conic.matrix.nonzeros + 1000;
  return size * (PASSES.setUp + PASSES.iteration * iterations);
}

/** Solves a task by the general methods: HiGHS for large or hard linear problems, and interior points for conic ones. */
export function solveGeneral(given: ConicProblem, { start, gap, effort }: SolveTask, timeLimit: number): SolveAnswer {
  const known = start ? objectiveAt(given, start) : Infinity;
  const isContinuous = given.integers.length === 0;
  const result = isContinuous
    ? solveContinuous(given, timeLimit)
    : optimize(given, {
        tolerance: Math.min(Math.max(start ? gap / (1 + Math.abs(known)) : 0, ACCURACY), 0.1),
        maxIterations: Math.ceil(NODES * effort),
        ...(start && { start }),
        ...limitOf(timeLimit),
      });
  const { x, ray, duals, status } = result;
  const work = workOf(given, result);
  if (ray) return { bound: -Infinity, points: [], ray, work };
  const points = x && result.objective < known && checkSolution(given, { x }).holds ? [x] : [];
  if (isContinuous) return { bound: boundOf(given, result), points, multipliers: duals?.rows, work };
  const bound = status === "infeasible" ? Infinity : Number.isNaN(result.bound) ? -Infinity : result.bound;
  return { bound: Math.min(bound, known), points, work };
}

function limitOf(timeLimit: number): { timeLimit?: number } {
  return timeLimit < Infinity ? { timeLimit: Math.max(0, timeLimit) } : {};
}
