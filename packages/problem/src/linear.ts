import type { ConicProblem } from "./problem.js";

/** @internal Whether the problem has only bounds, linear rows and a linear objective. */
export function isLinear({ quadratic, rows, conic, semidefinite }: ConicProblem): boolean {
  return !quadratic?.nonzeros && rows.quadratic.length === 0 && conic.cones.length === 0 && semidefinite.length === 0;
}
