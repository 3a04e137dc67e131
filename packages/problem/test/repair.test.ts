import { symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, Random } from "@minorant/matrix";
import { expect, test } from "vitest";
import { createProblem, NonconvexError, repairConvexity } from "../src/index.js";

/** A covariance matrix of order 12 and rank 3, with its entries printed and read again. */
function covariance(print: (value: number) => string): number[][] {
  const random = new Random(5);
  const loadings = Array.from({ length: 12 }, () => Array.from({ length: 3 }, () => random.normal() / 3));
  return loadings.map((a) => loadings.map((b) => Number(print(a.reduce((sum, value, k) => sum + value * b[k], 0)))));
}

const costs = new Array(12).fill(1);

test.each([
  ["8 decimals", (value: number) => value.toFixed(8)],
  ["5 decimals", (value: number) => value.toFixed(5)],
  ["6 digits", (value: number) => value.toPrecision(6)],
  ["single precision", (value: number) => `${Math.fround(value)}`],
])("a covariance with %s is raised by about its least eigenvalue, in an objective and in a row", (_, print) => {
  const matrix = covariance(print);
  const correlation = matrix.map((row, i) => row.map((value, j) => value / Math.sqrt(matrix[i][i] * matrix[j][j])));
  const least = Math.min(...symmetricEigen(DenseMatrix.fromRows(correlation)).values);
  const rows = { matrix: [costs], upper: 1, quadratic: [{ row: 0, matrix }] };
  const { problem, warnings } = repairConvexity(createProblem({ costs, quadratic: matrix, rows }));
  for (const raised of [problem.quadratic?.get(0, 0) ?? NaN, problem.rows.quadratic[0].values[0]]) {
    expect(raised / matrix[0][0] - 1).toBeGreaterThan(-least);
    expect(raised / matrix[0][0] - 1).toBeLessThan(-2 * least);
  }
  expect(warnings).toEqual(
    [/^The objective .* by \d\.\de-\d/, /^Row 0 /].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("curvature that the rounding cannot explain is refused", () => {
  const bent = covariance((value) => value.toFixed(8));
  bent[0][0] -= 1e-5;
  for (const quadratic of [
    bent,
    [
      [1, 1.000001],
      [1.000001, 1],
    ],
  ]) {
    expect(() => repairConvexity(createProblem({ costs: quadratic[0], quadratic }))).toThrow(NonconvexError);
  }
});
