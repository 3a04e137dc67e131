import { isHighsLoaded } from "@minorant/integer";
import type { ConicProblem } from "@minorant/problem";
import { isLinear } from "../structure/structure.js";
import { dot } from "../vectors.js";
import { solveGeneral } from "./general.js";
import { solveKnapsack } from "./knapsack.js";
import { Search } from "./search.js";
import type { SolveAnswer, SolveTask } from "./tasks.js";
import { ampleWork, hasCrossedBounds, suitsSimplex, type Workspace, withFixed } from "./workspace.js";

/** The work of the light search at effort 1. A block that needs more is likely to gain from HiGHS's cuts. */
const SEARCH_WORK = 1e8;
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
  const { isComplete, ...light } = solveLightly(problem, task, workspace);
  if (isComplete || (light.bound > -Infinity && !isHighsLoaded())) return light;
  const general = solveGeneral(problem, { ...task, start: light.points[0] ?? task.start }, timeLimit);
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
): SolveAnswer & { isComplete: boolean } {
  const { start, gap, effort } = task;
  const simplex = workspace.solverFor(problem);
  simplex.setBasis(task.memory?.basis);
  simplex.load(problem, task.costSize);
  const outcome = simplex.solve(ampleWork(problem));
  const memory = { ...task.memory, basis: simplex.basis() };
  const answer = { bound: -Infinity, points: [], memory, work: simplex.work, isComplete: true };
  if (outcome === "infeasible") return { ...answer, bound: Infinity };
  if (outcome === "unbounded") return { ...answer, ray: simplex.ray };
  if (outcome !== "optimal") return { ...answer, memory: {}, isComplete: false };
  if (problem.integers.length === 0) {
    const multipliers = problem.rows.lower.map((_, i) => simplex.multiplier(i));
    return { ...answer, bound: simplex.bound, points: [simplex.point()], multipliers };
  }
  const pseudocosts = memory.pseudocosts?.slice() ?? new Float32Array(2 * problem.integers.length).fill(Number.NaN);
  const search = new Search(simplex, problem, pseudocosts, gap, start ? dot(problem.costs, start) : Infinity);
  const ending = search.run(SEARCH_WORK * effort);
  return { ...ending, points: search.points, memory: { ...memory, pseudocosts }, work: simplex.work };
}
