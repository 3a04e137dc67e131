import { SparseBuilder } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";

/**
 * The problem of the feasible point whose first columns are nearest to `target`, in a weighted 1-norm. It has a new row
 * x − above + below = target for each of them, whose multiplier is the distance's derivative by the target.
 */
export function nearestPointProblem(problem: ConicProblem, target: Float64Array, weights?: Float64Array): ConicProblem {
  const { quadratic: _, rows, conic, ...rest } = problem;
  const [height, width] = [rows.lower.length, problem.costs.length];
  const columns = width + 2 * target.length;
  const [matrix, conicMatrix] = [rows.matrix, conic.matrix].map((given) => {
    const builder = new SparseBuilder();
    builder.addMatrix(0, 0, given);
    return builder;
  });
  const [costs, lower, upper] = [0, 0, Infinity].map((value) => new Float64Array(columns).fill(value));
  lower.set(problem.lower);
  upper.set(problem.upper);
  for (let j = 0; j < target.length; j++) {
    matrix.add(height + j, j, 1);
    matrix.add(height + j, width + 2 * j, -1);
    matrix.add(height + j, width + 2 * j + 1, 1);
    costs.fill(weights?.[j] ?? 1, width + 2 * j, width + 2 * j + 2);
  }
  const sides = (given: Float64Array) => Float64Array.from([...given, ...target]);
  return {
    ...rest,
    variableNames: undefined,
    costs,
    offset: 0,
    lower,
    upper,
    rows: {
      matrix: matrix.build(height + target.length, columns),
      lower: sides(rows.lower),
      upper: sides(rows.upper),
      quadratic: rows.quadratic,
    },
    conic: { ...conic, matrix: conicMatrix.build(conic.offset.length, columns) },
  };
}
