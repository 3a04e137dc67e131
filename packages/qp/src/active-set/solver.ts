import type { Subproblem, SubproblemSolution, SubproblemSolver } from "../subproblem.js";
import { ActiveSetMethod } from "./method.js";

/**
 * Solves subproblems with polyhedral models by a dual active-set method. It keeps the columns, the working set and
 * its Cholesky factor from one subproblem to the next, so a subproblem with one new cut takes only a few updates.
 */
export class ActiveSetSolver implements SubproblemSolver {
  private method: ActiveSetMethod | undefined;

  solve(subproblem: Subproblem): SubproblemSolution {
    const { dimension } = subproblem;
    const method = this.method?.dimension === dimension ? this.method : new ActiveSetMethod(dimension);
    // A method that throws half way is not used again.
    this.method = undefined;
    const solution = method.solve(subproblem);
    if (solution.status !== "infeasible") this.method = method;
    return solution;
  }
}
