import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, conicForm, requireConvex } from "@minorant/problem";
import { signOf } from "./highs/runtime.js";

/**
 * The same problem with second-order cones in place of its quadratic terms. Variables and rows keep their indices, and
 * a quadratic row is left without bounds. A quadratic objective becomes one more variable t, with ±x'Qx/2 ≤ t.
 */
export function toConic(problem: ConicProblem): ConicProblem {
  requireConvex(problem);
  const { quadratic, ...rest } = problem;
  if (!quadratic?.nonzeros) return conicForm(rest).problem;
  const { costs, rows, conic, variableNames } = problem;
  const sign = signOf(problem);
  const [row, t] = [rows.matrix.rows, costs.length];
  const second = new Int32Array(quadratic.nonzeros);
  for (let j = 0; j < t; j++) second.fill(j, quadratic.columnStarts[j], quadratic.columnStarts[j + 1]);
  const first = quadratic.rowIndices.slice(0, second.length);
  const values = quadratic.values.slice(0, second.length).map((value) => sign * value);
  const matrix = builderOf(rows.matrix);
  matrix.add(row, t, -1);
  const { problem: form } = conicForm({
    ...rest,
    costs: appended(costs, sign),
    lower: appended(problem.lower, 0),
    upper: appended(problem.upper, Infinity),
    ...(variableNames && { variableNames: [...variableNames, unusedName(variableNames)] }),
    rows: {
      matrix: matrix.build(row + 1, t + 1),
      lower: appended(rows.lower, -Infinity),
      upper: appended(rows.upper, 0),
      quadratic: [...rows.quadratic, { row, first, second, values }],
    },
    conic: { ...conic, matrix: builderOf(conic.matrix).build(conic.matrix.rows, t + 1) },
  });
  const [lower, upper] = [form.rows.lower.slice(0, row), form.rows.upper.slice(0, row)];
  return { ...form, rows: { ...rows, matrix: builderOf(rows.matrix).build(row, t + 1), lower, upper, quadratic: [] } };
}

function builderOf(matrix: SparseMatrix): SparseBuilder {
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, matrix);
  return builder;
}

function appended(values: Float64Array, last: number): Float64Array {
  const result = new Float64Array(values.length + 1).fill(last);
  result.set(values);
  return result;
}

function unusedName(names: readonly string[]): string {
  let name = "quadratic";
  while (names.includes(name)) name += "_";
  return name;
}
