import { type ConicProblem, isLinear } from "@minorant/problem";
import { type LinearProgram, Simplex } from "../simplex/simplex.js";

/** The simplex method here passes over all rows at each pivot, which is too slow beyond this many. */
const MAX_ROWS = 20_000;
/** The most solvers that are kept for their shapes. */
const MAX_SOLVERS = 256;

export function suitsSimplex(problem: ConicProblem): boolean {
  return isLinear(problem) && problem.rows.lower.length <= MAX_ROWS;
}

/** The work of many more pivots than a linear program of this size should need. */
export function ampleWork({ rows: { matrix } }: LinearProgram): number {
  return 200 * (matrix.rows + 50) * (matrix.nonzeros + 20 * (matrix.rows + matrix.columns) + 100);
}

export function hasCrossedBounds({ lower, upper, rows }: ConicProblem): boolean {
  for (let j = 0; j < lower.length; j++) if (lower[j] > upper[j]) return true;
  for (let i = 0; i < rows.lower.length; i++) if (rows.lower[i] > rows.upper[i]) return true;
  return false;
}

/** One simplex solver for each shape of block, so that thousands of scenarios need the memory of one. */
export class Workspace {
  private readonly solvers = new Map<string, Simplex>();

  solverFor({ rows: { matrix } }: ConicProblem): Simplex {
    const shape = `${matrix.rows} ${matrix.columns}`;
    const solver = this.solvers.get(shape) ?? new Simplex(matrix);
    if (this.solvers.size < MAX_SOLVERS) this.solvers.set(shape, solver);
    return solver;
  }
}

/** The problem with its first columns fixed at those values that are not NaN. */
export function withFixed(problem: ConicProblem, fixed: Float64Array): ConicProblem {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  fixed.forEach((value, j) => {
    if (!Number.isNaN(value)) lower[j] = upper[j] = value;
  });
  return { ...problem, lower, upper };
}
