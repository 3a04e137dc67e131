import { describe, expect, it } from "vitest";
import { checkSolution, createProblem, fixLogic, type ProblemInput, relaxLogic, requireConvex } from "../src/index.js";

const base: ProblemInput = {
  costs: [1, 1, 1, 0],
  lower: 0,
  upper: [5, 5, 5, 1],
  integers: [3],
  rows: { matrix: [[1, 1, 1, 0]], upper: 2 },
};
const indicators = [{ row: 0, variable: 3, value: 1 }] as const;

describe("logical constraints", () => {
  it("order a set by its weights", () => {
    const { sets } = createProblem({ ...base, sets: [{ type: 2, variables: [0, 1, 2], weights: [3, 1, 2] }] });
    expect(Array.from(sets?.[0].variables ?? [])).toEqual([1, 2, 0]);
  });

  it.each([
    [[1, 1, 0, 1], true],
    [[1, 0, 1, 1], false],
    [[0, 3, 3, 0], true],
    [[0, 3, 3, 1], false],
  ])("hold at %j: %s", (point, holds) => {
    const problem = createProblem({ ...base, indicators, sets: [{ type: 2, variables: [0, 1, 2] }] });
    const x = Float64Array.from(point);
    expect(checkSolution(fixLogic(problem, x), { x }).holds).toBe(holds);
  });

  it("are not convex until they are relaxed", () => {
    const problem = createProblem({ ...base, indicators });
    expect(() => requireConvex(problem)).toThrow(/not convex/);
    expect(relaxLogic(problem).rows.upper[0]).toBe(Infinity);
    expect(problem.rows.upper[0]).toBe(2);
  });

  it.each<[Partial<ProblemInput>, RegExp]>([
    [{ sets: [{ type: 1, variables: [0, 0] }] }, /variable 0 twice/],
    [{ sets: [{ type: 1, variables: [0, 4] }] }, /variable 4, which does not exist/],
    [{ sets: [{ type: 2, variables: [0, 1], weights: [1, 1] }] }, /no order/],
    [{ indicators: [{ row: 0, variable: 0, value: 1 }] }, /needs a binary variable/],
    [{ indicators: [{ row: 1, variable: 3, value: 1 }] }, /row 1, which does not exist/],
    [{ indicators: [...indicators, ...indicators] }, /given twice/],
  ])("refuse %j", (part, message) => {
    expect(() => createProblem({ ...base, ...part })).toThrow(message);
  });
});
