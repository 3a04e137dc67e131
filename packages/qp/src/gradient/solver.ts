import { InteriorPointSolver } from "../interior/solver.js";
import type { ModelBlock, Subproblem, SubproblemSolution, SubproblemSolver } from "../subproblem.js";
import { ProjectedGradientMethod } from "./method.js";

/** Fewer iterations than this rarely suffice, so they are not tried. */
const MIN_ITERATIONS = 30;
/** Where the interior-point method costs even more than these, their result has to do. */
const MAX_ITERATIONS = 2000;
/** The factorisations of a typical interior-point run. */
const NEWTON_STEPS = 4;
/** Costs in the flops of a dense product: of an eigendecomposition over order³, of handling one number, and of one cone's calls. */
const COST = { eigen: 40, number: 40, cone: 1e5 };

/**
 * Solves subproblems with large semidefinite models by projected gradients, which need only products with the columns.
 * They get the work that the interior-point method would take, and that method takes over where it is not enough, as
 * it does for rows, second-order cones, metrics with a factor, and semidefinite blocks without an operator.
 */
export class ProjectedGradientSolver implements SubproblemSolver {
  private readonly fallback = new InteriorPointSolver();
  /** Each failure in a row doubles the subproblems that go straight to the fallback. */
  private failures = 0;
  private pause = 0;

  solve(subproblem: Subproblem): SubproblemSolution {
    const iterations = affordableIterations(subproblem);
    if (iterations >= MIN_ITERATIONS && this.pause-- <= 0) {
      const solution = new ProjectedGradientMethod(subproblem).run(Math.min(iterations, MAX_ITERATIONS));
      const isFinal = solution.status === "solved" || iterations > MAX_ITERATIONS;
      this.failures = isFinal ? 0 : this.failures + 1;
      this.pause = 2 ** this.failures - 1;
      if (isFinal) return solution;
    }
    return this.fallback.solve(subproblem);
  }
}

/** The iterations that cost as much as the interior-point method, or 0 if they do not apply. */
function affordableIterations({ dimension, blocks, bounds, rows, metric }: Subproblem): number {
  const isUnfit = ({ secondOrder, semidefinite, operator }: ModelBlock) =>
    secondOrder?.length || (semidefinite?.length && !operator);
  if (rows || metric.factor?.length || blocks.some(isUnfit)) return 0;
  let count = 0;
  let iteration = COST.number * dimension;
  for (const { columns, operator, values, semidefinite = [] } of blocks) {
    count += values.length;
    iteration += COST.cone + (operator?.work ?? 0) + (COST.number * dimension * columns.length) / 2;
    for (const order of semidefinite) iteration += COST.cone + COST.eigen * order ** 3;
  }
  const grams = bounds ? 1 + NEWTON_STEPS / 2 : 1;
  const byColumns = grams * dimension * count ** 2 + NEWTON_STEPS * count ** 2 * (count / 3 + COST.number);
  const byVariables = NEWTON_STEPS * dimension * (dimension ** 2 / 3 + dimension * count + 2 * count ** 2);
  const interior = Math.min(byColumns, byVariables) + 2 * COST.number * dimension * count;
  return Math.floor(interior / iteration);
}
