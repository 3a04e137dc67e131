import { Random, SparseBuilder, SparseMatrix } from "@minorant/matrix";
import type { ProblemInput } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { expectClose, expectOptimum, solve } from "./solve.js";

const diagonal = (...values: number[]) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
const equations = (matrix: number[][], sides: number[]) => ({ matrix, lower: sides, upper: sides });

describe.each([true, false])("with presolve %s", (presolve) => {
  it.each<[string, ProblemInput, number | string]>([
    ["no variables", { costs: [], offset: 2 }, 2],
    ["no constraints", { costs: [-2, 0], quadratic: diagonal(2, 0) }, -1],
    ["no constraints and a cost", { costs: [1] }, "unbounded"],
    [
      "a singular Hessian",
      {
        costs: [-1, -1],
        quadratic: [
          [1, 1],
          [1, 1],
        ],
      },
      -0.5,
    ],
    [
      "a cost in the Hessian's null space",
      {
        costs: [-1, 1],
        quadratic: [
          [1, 1],
          [1, 1],
        ],
      },
      "unbounded",
    ],
    [
      "dependent rows",
      {
        costs: [1, 2],
        lower: 0,
        rows: equations(
          [
            [1, 1],
            [2, 2],
            [3, 3],
          ],
          [1, 2, 3],
        ),
      },
      1,
    ],
    [
      "contradictory rows",
      {
        costs: [1, 2],
        rows: equations(
          [
            [1, 1],
            [2, 2],
          ],
          [1, 3],
        ),
      },
      "infeasible",
    ],
    ["an empty row that holds", { costs: [1], lower: 1, rows: equations([[0]], [0]) }, 1],
    ["an empty row that fails", { costs: [1], lower: 1, rows: equations([[0]], [1]) }, "infeasible"],
    ["fixed variables only", { costs: [1, 1], lower: 2, upper: 2, rows: equations([[1, 1]], [4]) }, 4],
    [
      "fixed variables that miss a row",
      { costs: [1, 1], lower: 2, upper: 2, rows: equations([[1, 1]], [5]) },
      "infeasible",
    ],
    ["a split free variable", { costs: [1, -1, 1], lower: 0, rows: equations([[1, -1, -1]], [-3]) }, -3],
    ["crossed bounds", { costs: [1], lower: 1, upper: 0 }, "infeasible"],
    [
      "idle bounds of 1e8 and 1e30",
      { costs: [2, 3], lower: 0, upper: [1e30, 1e8], rows: { matrix: [[1, 1]], lower: 4 } },
      8,
    ],
    [
      "an active bound of 1e8",
      { costs: [-1, 0], lower: 0, upper: [1e30, 1e8], rows: equations([[1, -1]], [1]) },
      -1e8 - 1,
    ],
    [
      "an active bound of 1e12",
      { costs: [-1, 0], lower: 0, upper: [1e30, 1e12], rows: equations([[1, -1]], [1]) },
      -1e12 - 1,
    ],
    ["a bound of 1e30 that counts as none", { costs: [-1], lower: 0, upper: 1e30 }, "unbounded"],
    ["a distant optimum", { costs: [1, 0], upper: [Infinity, 0], rows: { matrix: [[1e-9, 1]], lower: 1 } }, 1e9],
    ["a nearly flat objective", { costs: [-1], quadratic: [[1e-10]] }, -5e9],
    [
      "no feasible point in either form",
      {
        costs: [-1, -1],
        lower: 0,
        rows: {
          matrix: [
            [1, -1],
            [-1, 1],
          ],
          lower: 1,
        },
      },
      "infeasible",
    ],
    [
      "a narrow contradiction",
      {
        costs: [1, 1],
        rows: {
          matrix: [
            [1, 1],
            [-1, -1],
          ],
          lower: [1, 1e-5 - 1],
        },
      },
      "infeasible",
    ],
  ])("answers a problem with %s", (_, input, answer) => {
    const solution = solve(input, { presolve });
    if (typeof answer === "number") expectOptimum(solution, answer);
    else expect(solution.status).toBe(answer);
  });

  it("gives multipliers as rates of change, also for rows that became bounds", () => {
    const rows = {
      matrix: [
        [1, 1, 1],
        [0, 2, 0],
      ],
      upper: [4, 2],
    };
    const { x, duals } = solve({ sense: "maximize", costs: [3, 5, 1], lower: 0, rows }, { presolve });
    expectClose(x, [3, 1, 0]);
    expectClose(duals?.rows, [3, 1]);
    expectClose(duals?.bounds, [0, 0, -2]);
  });
});

describe("linear programs", () => {
  it("get the same answer with and without presolve, on degenerate whole-number data", () => {
    const agree = (seed: number) => {
      const random = new Random(seed);
      const pick = (choices: number[], length: number) =>
        Array.from({ length }, () => choices[random.integer(choices.length)]);
      const [rows, columns] = [1 + random.integer(5), 1 + random.integer(6)];
      const point = pick([0, 1, 2], columns);
      const matrix = Array.from({ length: rows }, () => pick([0, 0, 0, 1, -1, 2], columns));
      const activity = matrix.map((row) =>
        row.reduce((sum, value, j) => sum + value * point[j], random.integer(12) === 0 ? 1 : 0),
      );
      const around = (values: number[], side: number) =>
        pick([0, 0, 1, Infinity], values.length).map((width, i) => values[i] + side * width);
      const input = {
        costs: pick([0, 1, -1, 2], columns),
        lower: around(point, -1),
        upper: around(point, 1),
        rows: { matrix, lower: around(activity, -1), upper: around(activity, 1) },
      };
      const [reduced, plain] = [true, false].map((presolve) => solve(input, { presolve }));
      expect(["optimal", "infeasible", "unbounded"]).toContain(reduced.status);
      if (reduced.status === "optimal") expectOptimum(plain, reduced.objective, 1e-7);
      else expect(plain.status).toBe(reduced.status);
    };
    fc.assert(fc.property(fc.nat(), agree), { seed: 1, numRuns: 300 });
  });

  it("keep a dense column out of the normal equations", () => {
    // The distance from one number to 0, 1, …, n − 1 in the maximum norm.
    const count = 3000;
    const builder = new SparseBuilder();
    for (let i = 0; i < 2 * count; i++) {
      builder.add(i, 0, 1);
      builder.add(i, 1, i < count ? 1 : -1);
    }
    const lower = Float64Array.from({ length: 2 * count }, (_, i) => (i < count ? i : count - i));
    const input = { costs: [1, 0], lower: 0, rows: { matrix: builder.build(2 * count, 2), lower } };
    expectOptimum(solve(input, { memoryLimit: 2 ** 22 }), (count - 1) / 2);
  });
});

describe("a quadratic program", () => {
  it("copes with columns whose coefficients span many orders of magnitude", () => {
    // The shortest x with a'x = 1 has the squared length 1/a'a.
    const row = Float64Array.from({ length: 2000 }, (_, j) => ((j + 1) / 2000) ** 4 / 2000);
    const quadratic = SparseMatrix.fromDiagonal(row.map(() => 2));
    const solution = solve({
      costs: row.map(() => 0),
      lower: 0,
      quadratic,
      rows: { matrix: [row], lower: 1, upper: 1 },
    });
    expectOptimum(solution, 1 / row.reduce((sum, value) => sum + value * value, 0));
    expect(solution.iterations).toBeLessThan(20);
  });
});

describe("quadratic rows", () => {
  it("have rates of change as multipliers", () => {
    const rows = { matrix: [[0, 0]], upper: 1, quadratic: [{ row: 0, matrix: diagonal(2, 2) }] };
    for (const sign of [1, -1]) {
      const solution = solve({ sense: sign > 0 ? "maximize" : "minimize", costs: [3, 4], rows });
      expectOptimum(solution, 5 * sign);
      expectClose(solution.duals?.rows, [2.5 * sign]);
    }
  });

  it("may be a paraboloid written from below", () => {
    const solution = solve({
      costs: [-2, 1],
      rows: { matrix: [[0, 1]], lower: 3, quadratic: [{ row: 0, matrix: diagonal(-2, 0) }] },
    });
    expectOptimum(solution, 2);
    expectClose(solution.duals?.rows, [1]);
  });

  it("may be a second-order cone, also with the optimum at its apex", () => {
    const rows = { matrix: [[0, 0, 0]], upper: 0, quadratic: [{ row: 0, matrix: diagonal(2, 2, -2) }] };
    expectOptimum(solve({ costs: [0, 0, 1], lower: [3, 4, 0], rows }), 5);
    expectOptimum(solve({ costs: [0.3, 0.4, 1], lower: [-Infinity, -Infinity, 0], rows }), 0);
    expect(solve({ costs: [3, 4, 1], lower: [-Infinity, -Infinity, 0], rows }).status).toBe("unbounded");
  });

  it("may be a hyperbola", () => {
    const rows = {
      matrix: [[0, 0]],
      lower: 1,
      quadratic: [
        {
          row: 0,
          matrix: [
            [0, 1],
            [1, 0],
          ],
        },
      ],
    };
    expectOptimum(solve({ costs: [1, 4], lower: 0, rows }), 4);
  });

  it("can be proven infeasible", () => {
    const rows = { matrix: [[0, 0]], upper: 1, quadratic: [{ row: 0, matrix: diagonal(2, 2) }] };
    expect(solve({ costs: [1, 1], lower: 0.8, rows }).status).toBe("infeasible");
  });
});

describe("nonsymmetric cones", () => {
  it("give the largest entropy to twelve digits", () => {
    // tᵢ ≤ −xᵢ log xᵢ is 1 ≥ xᵢ·exp(tᵢ/xᵢ).
    const count = 20;
    const builder = new SparseBuilder();
    for (let i = 0; i < count; i++) {
      builder.add(3 * i + 1, i, 1);
      builder.add(3 * i + 2, count + i, 1);
    }
    const costs = new Float64Array(2 * count).fill(1, count);
    const offset = Float64Array.from({ length: 3 * count }, (_, i) => (i % 3 === 0 ? 1 : 0));
    const cones = Array.from({ length: count }, () => ({ kind: "exponential", dimension: 3 }) as const);
    const rows = { matrix: [costs.toReversed()], lower: 1, upper: 1 };
    const conic = { matrix: builder.build(3 * count, 2 * count), offset, cones };
    expectOptimum(solve({ sense: "maximize", costs, rows, conic }, { tolerance: 1e-11 }), Math.log(count), 1e-11);
  });

  it("give the weighted mean's inequality", () => {
    const exponents = [0.1, 0.2, 0.3, 0.4];
    const conic = { matrix: diagonal(1, 1, 1, 1, 1), cones: [{ kind: "power", dimension: 5, exponents }] as const };
    const solution = solve({
      sense: "maximize",
      costs: [0, 0, 0, 0, 1],
      rows: { matrix: [[1, 1, 1, 1, 0]], upper: 1 },
      conic,
    });
    expectOptimum(
      solution,
      exponents.reduce((product, alpha) => product * alpha ** alpha, 1),
    );
    expectClose(solution.x?.subarray(0, 4), exponents, 3);
  });
});
