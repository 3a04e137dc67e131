import { expect, it } from "vitest";
import * as main from "../src/index.js";
import * as linalg from "../src/linalg.js";
import * as modeling from "../src/modeling.js";

it("reads, solves and verifies a problem with one import", () => {
  const problem = main.readProblem("Minimize\n x + 2 y\nSubject To\n x + y >= 3\nBounds\n x <= 1\nEnd");
  const solution = main.solve(problem);
  expect(solution.objective).toBeCloseTo(5, 6);
  expect(main.verify(problem, solution).holds).toBe(true);
});

it("has one class for each name in all its entries", () => {
  expect(modeling.Model).toBe(main.Model);
  expect(() => linalg.cholesky(linalg.DenseMatrix.fromRows([[-1]]))).toThrow(main.NumericalError);
});
