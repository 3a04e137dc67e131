import { isHighsLoaded } from "@minorant/integer";
import { type ConicProblem, isLinear } from "@minorant/problem";
import { dot } from "../vectors.js";
import { solveGeneral } from "./general.js";
import { solveKnapsack } from "./knapsack.js";
import { NodeBounds } from "./node-bounds.js";
import { Search } from "./search.js";
import type { SolveAnswer, SolveTask } from "./tasks.js";
import { ampleWork, hasCrossedBounds, suitsSimplex, type Workspace, withFixed } from "./workspace.js";

/** The work of the light search at effort 1. A block that needs more is likely to gain from HiGHS's cuts. */
const SEARCH_WORK = 1e8;
/**
 * A search of a block that leaves only this share of the root's gap is good enough for now, as HiGHS would take many
 * times as long. If the rest matters, the block comes back with more effort.
 */
const SMALL_REST = 0.1;
const NO_INTEGERS = new Int32Array(0);

/** Solves a task by the cheapest method that fits it. */
export function solveTask(target: ConicProblem, task: SolveTask, workspace: Workspace, timeLimit: number): SolveAnswer {
  const { costs = target.costs, fixed, relax, memory } = task;
  const problem = { ...(fixed ? withFixed(target, fixed) : target), costs, ...(relax && { integers: NO_INTEGERS }) };
  if (hasCrossedBounds(problem)) return { bound: Infinity, points: [], work: 0 };
  const packed = isLinear(problem) ? solveKnapsack(problem) : undefined;
  if (packed) return packed;
  if (!suitsSimplex(problem) || (memory?.isHard && !relax && isHighsLoaded())) {
    return { ...solveGeneral(problem, task, timeLimit), memory };
  }
  const started = performance.now();
  const { suffices, ...light } = solveLightly(problem, task, workspace, timeLimit);
  if (suffices || (light.bound > -Infinity && !isHighsLoaded())) return light;
  const timeLeft = timeLimit - (performance.now() - started) / 1000;
  const general = solveGeneral(problem, { ...task, start: light.points[0] ?? task.start }, timeLeft);
  return {
    ...general,
    bound: Math.max(general.bound, light.bound),
    points: [...general.points, ...light.points],
    memory: { ...light.memory, isHard: true },
    work: general.work + light.work,
  };
}

function solveLightly(
  problem: ConicProblem,
  task: SolveTask,
  workspace: Workspace,
  timeLimit: number,
): SolveAnswer & { suffices: boolean } {
  const { start, gap, effort } = task;
  const simplex = workspace.solverFor(problem);
  simplex.setBasis(task.memory?.basis);
  simplex.load(problem, task.costSize);
  const bounds = problem.integers.length > 0 ? new NodeBounds(simplex, problem) : undefined;
  const outcome = simplex.solve(ampleWork(problem));
  const memory = { ...task.memory, basis: simplex.basis() };
  const answer = { bound: -Infinity, points: [], memory, work: simplex.work, suffices: true };
  if (outcome === "infeasible") return { ...answer, bound: Infinity };
  if (outcome === "unbounded") return { ...answer, ray: simplex.ray };
  if (outcome !== "optimal") return { ...answer, memory: {}, suffices: false };
  if (!bounds) {
    const multipliers = problem.rows.lower.map((_, i) => simplex.multiplier(i));
    return { ...answer, bound: simplex.bound, points: [simplex.point()], multipliers };
  }
  const pseudocosts = memory.pseudocosts?.slice() ?? new Float32Array(2 * problem.integers.length).fill(Number.NaN);
  const search = new Search(simplex, problem, bounds, pseudocosts, gap, start ? dot(problem.costs, start) : Infinity);
  const root = simplex.bound;
  const { bound, best, isComplete } = search.run(SEARCH_WORK * effort, timeLimit);
  const isNearlyDone = typeof task.target === "number" && effort <= 1 && (best - bound) / (best - root) <= SMALL_REST;
  return {
    bound,
    suffices: isComplete || isNearlyDone,
    points: search.points,
    memory: { ...memory, pseudocosts },
    work: simplex.work,
  };
}
