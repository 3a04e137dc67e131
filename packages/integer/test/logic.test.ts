import { Random } from "@minorant/matrix";
import { createProblem, type ProblemInput } from "@minorant/problem";
import { verify } from "@minorant/solver";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { loadHighs, optimize } from "../src/index.js";

beforeAll(() => loadHighs());

const SIZE = 4;

/** Four continuous variables with a set, and two binary ones that each switch a row. */
function randomProblem(seed: number, reach: number, type: 1 | 2) {
  const random = new Random(seed);
  const whole = (span: number) => Math.round((2 * random.uniform() - 1) * span);
  const row = () => [...Array.from({ length: SIZE }, () => whole(3)), 0, 0];
  return {
    costs: Array.from({ length: SIZE + 2 }, () => whole(4)),
    lower: [0, -reach, 0, 0, 0, 0],
    upper: [reach, reach, reach, reach, 1, 1],
    integers: [SIZE, SIZE + 1],
    rows: {
      matrix: [row(), row(), row(), row()],
      lower: [-6, -Infinity, whole(3), -Infinity],
      upper: [6, whole(5), 4, whole(3)],
    },
    sets: [{ type, variables: [0, 1, 2, 3] }],
    indicators: [
      { row: 2, variable: SIZE, value: 1 },
      { row: 3, variable: SIZE + 1, value: 0 },
    ],
  } satisfies ProblemInput;
}

/** The least value over the linear programs of all choices. */
function enumerate({ sets, indicators, ...problem }: ReturnType<typeof randomProblem>): number {
  const [{ type }] = sets;
  let best = Infinity;
  for (let window = 0; window + type <= SIZE; window++) {
    for (let bits = 0; bits < 4; bits++) {
      const settled = (bound: number, j: number) =>
        j >= SIZE ? (bits >> (j - SIZE)) & 1 : j >= window && j < window + type ? bound : 0;
      const [lower, upper] = [problem.lower.map(settled), problem.upper.map(settled)];
      const isOff = (i: number) =>
        indicators.some(({ row, variable, value }) => row === i && lower[variable] !== value);
      const rows = {
        matrix: problem.rows.matrix,
        lower: problem.rows.lower.map((side, i) => (isOff(i) ? -Infinity : side)),
        upper: problem.rows.upper.map((side, i) => (isOff(i) ? Infinity : side)),
      };
      const { status, objective } = optimize({ costs: problem.costs, lower, upper, rows }, { method: "simplex" });
      best = Math.min(best, status === "infeasible" ? Infinity : status === "optimal" ? objective : -Infinity);
    }
  }
  return best;
}

describe("sets and indicators", () => {
  it.each([10, 1e8, Infinity])("agree with the enumeration of all choices, within bounds of %d", (reach) => {
    const property = fc.property(fc.nat(), fc.constantFrom<1 | 2>(1, 2), (seed, type) => {
      const problem = randomProblem(seed, reach, type);
      const [best, solution] = [enumerate(problem), optimize(problem)];
      expect(solution.status).toBe(best === Infinity ? "infeasible" : best === -Infinity ? "unbounded" : "optimal");
      if (Number.isFinite(best)) expect(Math.abs(solution.objective - best)).toBeLessThan(1e-5 * (1 + Math.abs(best)));
      expect(verify(problem, solution).failures).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 8 });
  });

  it.each(["auto", "branch-and-bound"] as const)(
    "find an optimum beyond any M that could be guessed, by %s",
    (method) => {
      // x ≤ 3e9 if z = 1, and x ≤ 5 if z = 0.
      const { status, objective } = optimize(
        {
          sense: "maximize",
          costs: [1, -7],
          lower: 0,
          upper: [Infinity, 1],
          integers: [1],
          rows: {
            matrix: [
              [1, 0],
              [1, 0],
            ],
            upper: [3e9, 5],
          },
          indicators: [
            { row: 0, variable: 1, value: 1 },
            { row: 1, variable: 1, value: 0 },
          ],
        },
        { method },
      );
      expect(status).toBe("optimal");
      expect(objective / 3e9).toBeCloseTo(1, 6);
    },
  );

  it("keep the best pair of neighbours under a quadratic objective", () => {
    const target = [3, 0.5, -2, 2.5, 1];
    const quadratic = target.map((_, i) => target.map((_, j) => Number(i === j)));
    const problem = {
      costs: target.map((value) => -value),
      quadratic,
      sets: [{ type: 2, variables: [0, 1, 2, 3, 4] }],
    } as const;
    const { status, x = [] } = optimize(problem);
    expect(status).toBe("optimal");
    expect(Array.from(x)).toEqual([0, 0, expect.closeTo(-2, 5), expect.closeTo(2.5, 5), 0]);
    expect(optimize(problem, { relax: true }).objective).toBeCloseTo(-10.25, 6);
    expect(optimize(problem, { maxIterations: 1 })).toMatchObject({
      status: "iteration_limit",
      bound: expect.closeTo(-10.25, 6),
    });
  });
});

it("finds the optimal basis from an interior-point solution, without a pivot", () => {
  const random = new Random(3);
  const [rows, columns] = [15, 40];
  const matrix = Array.from({ length: rows }, () => Array.from({ length: columns }, () => random.uniform()));
  const costs = Array.from({ length: columns }, () => -random.uniform());
  const problem = createProblem({ costs, lower: 0, upper: 0.3, rows: { matrix, upper: 1 } });
  const cold = optimize(problem, { method: "simplex" });
  const warm = optimize(problem, { method: "simplex", start: optimize(problem, { method: "interior" }) });
  expect(cold.iterations).toBeGreaterThan(5);
  expect(warm).toMatchObject({ status: "optimal", iterations: 0, basis: cold.basis });
});
