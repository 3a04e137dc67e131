import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import type { Reduction } from "./reduction.js";

/** Where all cones are zero or nonnegative ones, states them as rows, on which presolve can work. */
export function linearConesAsRows(problem: ConicProblem): Reduction | undefined {
  const { rows, conic, costs } = problem;
  if (conic.offset.length === 0 || conic.cones.some(({ kind }) => kind !== "zero" && kind !== "nonnegative"))
    return undefined;
  const first = rows.lower.length;
  const count = first + conic.offset.length;
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, rows.matrix);
  builder.addMatrix(first, 0, conic.matrix);
  const [lower, upper] = [new Float64Array(count), new Float64Array(count)];
  lower.set(rows.lower);
  upper.set(rows.upper);
  let row = first;
  for (const { kind, dimension } of conic.cones) {
    for (const end = row + dimension; row < end; row++) {
      lower[row] = 0 - conic.offset[row - first];
      upper[row] = kind === "zero" ? lower[row] : Infinity;
    }
  }
  return {
    problem: {
      ...problem,
      rows: { matrix: builder.build(count, costs.length), lower, upper, quadratic: [] },
      conic: { matrix: SparseMatrix.zeros(0, costs.length), offset: new Float64Array(0), cones: [] },
    },
    reduce: ({ x, duals }) => ({
      x,
      duals: { ...duals, rows: Float64Array.from([...duals.rows, ...duals.conic]), conic: new Float64Array(0) },
    }),
    restore: ({ x, duals }) => ({
      x,
      duals: { ...duals, rows: duals.rows.slice(0, first), conic: duals.rows.slice(first) },
    }),
  };
}
