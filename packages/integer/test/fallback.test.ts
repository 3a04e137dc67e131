import { checkDualRay, createProblem } from "@minorant/problem";
import { solve, verify } from "@minorant/solver";
import { beforeAll, describe, expect, it } from "vitest";
import { HighsError, loadHighs, optimize, optimizeAsync, withSimplexFallback } from "../src/index.js";
import { leastViolation } from "../src/linear/linear-form.js";

beforeAll(() => loadHighs());

/** Each variable is at least 1 + 15 times the sum of those before it. The least are the powers of 16. */
const order = Array.from({ length: 40 }, (_, i) => i);
const growth = createProblem({
  costs: order.map(() => 1),
  lower: 0,
  rows: { matrix: order.map((i) => order.map((j) => (j === i ? 1 : j < i ? -15 : 0))), lower: 1 },
});

describe("after a numerical failure of the interior-point method", () => {
  it.each([optimize, optimizeAsync])("auto hands over to the simplex method", async (run) => {
    const result = await run(growth);
    expect(result).toMatchObject({ status: "optimal", method: "simplex" });
    expect(result.objective / (16 ** 40 / 15)).toBeCloseTo(1, 9);
    expect(result.reason).toContain("the simplex method ran after it");
    expect(verify(growth, result).failures).toEqual([]);
  });

  it("a method that was asked for does not", () => {
    expect(optimize(growth, { method: "interior" })).toMatchObject({ status: "numerical_failure", method: "interior" });
  });

  it("the first result outlasts a failure of HiGHS", async () => {
    const first = solve(growth);
    const result = await withSimplexFallback(growth, first, {}, () => Promise.reject(new HighsError("No HiGHS.")));
    expect(result).toEqual({ ...first, warnings: ["No HiGHS."] });
  });
});

it("the multipliers of the least violation prove a linear program infeasible", () => {
  // x + y ≥ 10 and x + 2y = 8 are at least 2 apart for y ≥ 0.
  const matrix = [
    [1, 1],
    [1, 2],
  ];
  const problem = createProblem({ costs: [5, -7], lower: 0, rows: { matrix, lower: [10, 8], upper: [Infinity, 8] } });
  const { objective, duals } = optimize(leastViolation(problem), { method: "simplex" });
  expect(objective).toBeCloseTo(2, 9);
  expect(duals && checkDualRay(problem, { ...duals, bounds: new Float64Array(2) }).failures).toEqual([]);
});
