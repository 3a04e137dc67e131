import { type ConicProblem, checkSolution } from "@minorant/problem";
import type { Simplex } from "../simplex/simplex.js";
import { pick } from "../vectors.js";
import { boundOf, solveContinuous, workOf } from "./general.js";
import { nearestPointProblem } from "./nearest.js";
import type { BlockData, RecourseAnswer, RecourseTask } from "./tasks.js";
import { ampleWork, hasCrossedBounds, suitsSimplex, type Workspace, withFixed } from "./workspace.js";

/** Where the answer for one block goes. */
interface Slot {
  value: number;
  bound: number;
  readonly gradient: Float64Array;
  readonly point: Float64Array;
}

/**
 * Solves a group of blocks at fixed copies. A block can start from its own last basis, which has to be factored, or
 * from its neighbour's, which is factored already. The first block shows what the former costs now, and the group
 * takes the cheaper way.
 */
export function solveRecourse(
  all: readonly BlockData[],
  { first, end, point, memory, basis }: RecourseTask,
  workspace: Workspace,
  timeLimit: number,
): RecourseAnswer {
  const blocks = all.slice(first, end);
  const total = (size: (block: BlockData) => number) => blocks.reduce((sum, block) => sum + size(block), 0);
  const [values, bounds] = [0, 0].map(() => new Float64Array(blocks.length));
  const gradients = new Float64Array(total(({ copies }) => copies.length));
  const points = new Float64Array(total(({ problem }) => problem.costs.length));
  const bases = new Int8Array(points.length + total(({ problem }) => problem.rows.lower.length));
  const at = { gradient: 0, point: 0, basis: 0 };
  const neighbours = { count: 0, work: 0 };
  let followsNeighbour = true;
  let previous: Simplex | undefined;
  let work = 0;
  blocks.forEach(({ problem, copies }, k) => {
    const gradient = gradients.subarray(at.gradient, at.gradient + copies.length);
    const slot = {
      value: Number.NaN,
      bound: 0,
      gradient,
      point: points.subarray(at.point, at.point + problem.costs.length),
    };
    const basisEnd = at.basis + problem.costs.length + problem.rows.lower.length;
    if (hasCrossedBounds(problem)) Object.assign(slot, { value: Infinity, bound: 1 });
    else if (suitsSimplex(problem)) {
      const simplex = workspace.solverFor(problem);
      const follows = followsNeighbour && simplex === previous && copies.length === blocks[k - 1].copies.length;
      const similar = basis?.length === basisEnd - at.basis ? basis : undefined;
      if (!follows) simplex.setBasis(memory?.bases.subarray(at.basis, basisEnd) ?? similar);
      const before = simplex.work;
      simplex.load(problem);
      simplex.fixFirst(pick(point, copies));
      solveLinear(simplex, problem, slot);
      bases.set(simplex.basis(), at.basis);
      const spent = simplex.work - before;
      if (k === 0 && memory) followsNeighbour = memory.neighbourWork < spent;
      if (follows) Object.assign(neighbours, { count: neighbours.count + 1, work: neighbours.work + spent });
      work += spent;
      previous = simplex;
    }
    if (Number.isNaN(slot.value)) work += solveAny(problem, pick(point, copies), slot, timeLimit);
    values[k] = slot.value;
    bounds[k] = slot.bound;
    at.gradient += copies.length;
    at.point += problem.costs.length;
    at.basis = basisEnd;
  });
  const neighbourWork = neighbours.count > 0 ? neighbours.work / neighbours.count : (memory?.neighbourWork ?? 0);
  return { values, bounds, gradients, points, memory: { bases, neighbourWork }, work };
}

function solveLinear(simplex: Simplex, problem: ConicProblem, slot: Slot): void {
  const { gradient, point } = slot;
  const outcome = simplex.solve(ampleWork(problem));
  if (outcome === "paused") return;
  if (outcome === "unbounded") {
    slot.value = -Infinity;
    point.set(simplex.ray);
    return;
  }
  slot.bound = simplex.bound;
  for (let j = 0; j < gradient.length; j++) gradient[j] = simplex.reducedCost(j);
  let value = 0;
  for (let j = 0; j < point.length; j++) {
    point[j] = simplex.value(j);
    value += problem.costs[j] * point[j];
  }
  slot.value = outcome === "infeasible" ? Infinity : value;
}

/** A smaller distance is within the accuracy of the solve, and gives no cut that can be trusted. */
const SLIGHT_VIOLATION = 1e-7;

/** The distance to the copies that a block allows is a convex function, whose tangent is the feasibility cut. */
function solveAny(block: ConicProblem, copies: Float64Array, slot: Slot, timeLimit: number): number {
  const problem = withFixed(block, copies);
  const work = solveInto(problem, slot, timeLimit);
  if (!Number.isNaN(slot.value)) return work;
  const elastic = nearestPointProblem(block, copies);
  const nearest = solveContinuous(elastic, timeLimit);
  const distance = boundOf(elastic, nearest);
  if (distance === Infinity) Object.assign(slot, { value: Infinity, bound: 1 });
  else if (distance > SLIGHT_VIOLATION && nearest.duals) {
    Object.assign(slot, { value: Infinity, bound: distance });
    slot.gradient.set(nearest.duals.rows.subarray(problem.rows.lower.length));
  } else {
    // Feasibility cuts lead to the edge of the domain, where the block has no interior. A little room gives it one,
    // and can only lower the cut.
    const widened = (bounds: Float64Array, side: number) =>
      bounds.map((bound, j) => (j < copies.length ? bound + 2 * side * SLIGHT_VIOLATION : bound));
    solveInto({ ...problem, lower: widened(problem.lower, -1), upper: widened(problem.upper, 1) }, slot, timeLimit);
  }
  return work;
}

/** Fills the slot if the problem has a solution or a ray. Returns the work. */
function solveInto(problem: ConicProblem, slot: Slot, timeLimit: number): number {
  const result = solveContinuous(problem, timeLimit);
  const bound = boundOf(problem, result);
  if (result.ray) {
    slot.value = -Infinity;
    slot.point.set(result.ray);
  } else if (Number.isFinite(bound) && result.x && result.duals && checkSolution(problem, { x: result.x }).holds) {
    Object.assign(slot, { value: result.objective, bound });
    slot.point.set(result.x);
    slot.gradient.set(result.duals.bounds.subarray(0, slot.gradient.length));
  }
  return workOf(problem, result);
}
