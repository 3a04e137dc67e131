import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { type ConicProblem, checkDualRay, checkRay, checkSolution, createProblem } from "@minorant/problem";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { type Basis, HighsError, loadHighs, optimize, type Range, sensitivity, solveWithBasis } from "../src/index.js";
import { dot, randomLp } from "./instances.js";

const simplex = (problem: ConicProblem, basis?: Basis) => optimize(problem, { method: "simplex", basis });
const seeds = fc.integer({ min: 0, max: 1e6 });

function optimum(problem: ConicProblem) {
  const { basis, x, duals, objective } = simplex(problem);
  if (!basis || !x || !duals) throw new Error("The problem has no optimum.");
  return { basis, x, duals, objective };
}

beforeAll(() => loadHighs());

describe("the simplex method", () => {
  it("agrees with the interior-point method in value and duals", () => {
    const property = fc.property(seeds, (seed) => {
      const problem = randomLp(seed);
      const [vertex, interior] = [optimum(problem), optimize(problem, { tolerance: 1e-9 })];
      expect(vertex.objective).toBeCloseTo(interior.objective, 7);
      expect(checkSolution(problem, vertex, { tolerance: 1e-9 }).failures).toEqual([]);
      for (const [i, dual] of vertex.duals.rows.entries()) expect(interior.duals?.rows[i]).toBeCloseTo(dual, 4);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("takes linear cones and blocks of order 1 as rows, and gives their multipliers", () => {
    const problem = createProblem({
      sense: "maximize",
      costs: [3, 2, 1],
      conic: {
        matrix: [
          [-1, 0, 0],
          [1, -1, 0],
        ],
        offset: [2, 1],
        cones: [
          { kind: "nonnegative", dimension: 1 },
          { kind: "zero", dimension: 1 },
        ],
      },
      semidefinite: [{ matrices: [undefined, undefined, [[-1]]], constant: [[-4]] }],
    });
    const solution = optimum(problem);
    expect(solution.objective).toBeCloseTo(16, 9);
    expect([...solution.duals.conic]).toEqual([5, 2]);
  });

  it.each([
    [
      "two rows",
      {
        costs: [1, 1],
        lower: 0,
        rows: {
          matrix: [
            [1, 1],
            [1, 2],
          ],
          lower: [3, -Infinity],
          upper: [Infinity, 2],
        },
      },
    ],
    ["a row and a bound", { sense: "maximize" as const, costs: [1], upper: 1, rows: { matrix: [[1]], lower: 2 } }],
    ["an empty row", { costs: [1], lower: 0, rows: { matrix: [[0]], lower: 1 } }],
    ["crossed bounds", { costs: [1], lower: 1, upper: 0 }],
  ])("proves infeasibility through %s", (_, input) => {
    const problem = createProblem(input);
    const { status, dualRay } = simplex(problem);
    expect(status).toBe("infeasible");
    expect(dualRay && checkDualRay(problem, dualRay).holds).toBe(true);
  });

  it.each([
    [
      "with rows",
      { sense: "maximize" as const, costs: [1, 1], lower: 0, rows: { matrix: [[1, -1]], lower: 1, upper: 2 } },
    ],
    ["without rows", { costs: [1, -1], lower: 0 }],
    ["in a variable that no row holds", { costs: [1, -1], lower: 0, rows: { matrix: [[1, 0]], lower: 1 } }],
  ])("proves unboundedness %s", (_, input) => {
    const problem = createProblem(input);
    const { status, ray } = simplex(problem);
    expect(status).toBe("unbounded");
    expect(ray && checkRay(problem, ray).holds).toBe(true);
  });

  it("solves a problem without variables", () => {
    expect(simplex(createProblem({ costs: [], offset: 2 }))).toMatchObject({ status: "optimal", objective: 2 });
  });

  it("needs no pivot from an optimal basis, and stops at a limit of pivots", () => {
    const problem = randomLp(4, 60, 40);
    expect(simplex(problem, optimum(problem).basis)).toMatchObject({ status: "optimal", iterations: 0 });
    expect(optimize(problem, { method: "simplex", maxIterations: 3 })).toMatchObject({
      status: "iteration_limit",
      iterations: 3,
    });
  });

  it("refuses what it cannot solve, and survives a failure inside HiGHS", () => {
    expect(() => simplex(createProblem({ costs: [1], quadratic: [[1]] }))).toThrow(/needs a linear problem/);
    expect(() => simplex(randomLp(1), { variables: [], rows: [] })).toThrow(DimensionError);
    const basis = { variables: ["basic"], rows: ["lower"] } as const;
    expect(() => sensitivity(createProblem({ costs: [1], rows: { matrix: [[1e30]], lower: 1 } }), basis)).toThrow(
      HighsError,
    );
    expect(simplex(randomLp(1)).status).toBe("optimal");
  });
});

describe("sensitivity", () => {
  const moved = (values: Float64Array, k: number, value: number) => values.with(k, value);

  /** The optimal value is linear with the given rate all over the range, and not beyond its ends. */
  function expectRange({ from, to, rate }: Range, now: number, objective: number, at: (value: number) => ConicProblem) {
    const error = (value: number) => Math.abs(simplex(at(value)).objective - objective - rate * (value - now));
    expect(from).toBeLessThanOrEqual(now + 1e-9);
    expect(to).toBeGreaterThanOrEqual(now - 1e-9);
    for (const [end, side] of [
      [from, -1],
      [to, 1],
    ]) {
      expect(error(Number.isFinite(end) ? end - side * 1e-9 * Number(end !== now) : now + side * 50)).toBeLessThan(
        1e-7,
      );
      if (Number.isFinite(end)) expect(error(end + side * 0.05) < 1e-9).toBe(false);
    }
  }

  it("gives ranges and rates that re-solving confirms, and that cannot be widened", () => {
    const property = fc.property(seeds, (seed) => {
      const problem = randomLp(seed);
      const { basis, objective } = optimum(problem);
      const ranges = sensitivity(problem, basis);
      ranges.costs.forEach((range, j) => {
        expectRange(range, problem.costs[j], objective, (cost) => ({
          ...problem,
          costs: moved(problem.costs, j, cost),
        }));
      });
      for (const kind of ["variables", "rows"] as const) {
        const box = kind === "rows" ? problem.rows : problem;
        ranges[kind].forEach((sides, k) => {
          for (const side of ["lower", "upper"] as const) {
            if (!Number.isFinite(box[side][k])) continue;
            expectRange(sides[side], box[side][k], objective, (bound) => {
              const both = box.lower[k] === box.upper[k] && {
                lower: moved(box.lower, k, bound),
                upper: moved(box.upper, k, bound),
              };
              const change = { [side]: moved(box[side], k, bound), ...both };
              return kind === "rows" ? { ...problem, rows: { ...problem.rows, ...change } } : { ...problem, ...change };
            });
          }
        });
      }
    });
    fc.assert(property, { seed: 2, numRuns: 12 });
  });

  it("handles a problem without rows", () => {
    const problem = createProblem({ costs: [2, -1], lower: 0, upper: 3 });
    const { costs, variables } = sensitivity(problem, optimum(problem).basis);
    expect(costs).toEqual([
      { from: 0, to: Infinity, rate: 0 },
      { from: -Infinity, to: 0, rate: 3 },
    ]);
    expect(variables[0].lower).toEqual({ from: -Infinity, to: 3, rate: 2 });
  });

  it("refuses a basis that is not optimal", () => {
    const problem = randomLp(2);
    expect(() => sensitivity({ ...problem, sense: "maximize" }, optimum(problem).basis)).toThrow(/not optimal/);
  });
});

describe("solves with the basis", () => {
  it("inverts the basic columns of [A, −I] and their transpose", () => {
    const property = fc.property(seeds, (seed) => {
      const problem = randomLp(seed, 5, 7);
      const { basis } = optimum(problem);
      const all = [
        ...problem.rows.matrix.toDense().transpose().toRows(),
        ...DenseMatrix.fromDiagonal(new Array(7).fill(-1)).toRows(),
      ];
      const columns = all.filter((_, k) => [...basis.variables, ...basis.rows][k] === "basic");
      const identity = solveWithBasis(problem, basis, DenseMatrix.fromRows(columns).transpose());
      for (const [k, value] of identity.data.entries()) expect(value).toBeCloseTo(Number(k % 8 === 0), 8);
      const right = Float64Array.of(1, -2, 3, 0, 5, 1, 2).map((value) => value * 1e-20);
      const z = solveWithBasis(problem, basis, right, { transpose: true });
      for (const [k, column] of columns.entries()) expect(dot(column, z) * 1e20).toBeCloseTo(right[k] * 1e20, 7);
    });
    fc.assert(property, { seed: 3, numRuns: 15 });
  });

  it("refuses a singular basis, and one of the wrong size", () => {
    const problem = createProblem({
      costs: [1, 1],
      lower: 0,
      rows: {
        matrix: [
          [1, 2],
          [2, 4],
        ],
        upper: 1,
      },
    });
    const right = Float64Array.of(1, 1);
    expect(() => solveWithBasis(problem, { variables: ["basic", "basic"], rows: ["upper", "upper"] }, right)).toThrow(
      /singular/,
    );
    expect(() => solveWithBasis(problem, { variables: ["basic", "basic"], rows: ["basic", "upper"] }, right)).toThrow(
      InputError,
    );
  });
});
