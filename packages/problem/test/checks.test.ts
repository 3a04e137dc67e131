import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { checkDualRay, checkRay, checkSolution, createProblem, type Duals } from "../src/index.js";

const of = (...values: number[]) => Float64Array.from(values);
const duals = (parts: Partial<Duals>): Duals => ({
  bounds: of(0, 0),
  rows: of(),
  conic: of(),
  semidefinite: [],
  ...parts,
});

describe("checkSolution", () => {
  // The optimum is (4, 0), where the row is worth 3 and y loses 1 for each unit.
  const linear = createProblem({
    sense: "maximize",
    costs: [3, 2],
    offset: 1,
    lower: 0,
    rows: { matrix: [[1, 1]], upper: 4, names: ["budget"] },
  });
  const multipliers = duals({ rows: of(3), bounds: of(0, -1) });

  it("accepts an optimal pair", () => {
    expect(checkSolution(linear, { x: of(4, 0), duals: multipliers })).toMatchObject({
      holds: true,
      objective: 13,
      bound: 13,
      error: 0,
    });
  });

  it("names a violated row, a gap and a wrong multiplier", () => {
    expect(checkSolution(linear, { x: of(4, 1) }).failures).toEqual([
      "The point violates row budget by a relative 2.0e-1.",
    ]);
    expect(checkSolution(linear, { x: of(3, 0), duals: multipliers }).gap).toBeCloseTo(3 / 11, 12);
    const wrongSign = duals({ rows: of(2), bounds: of(1, 0) });
    expect(checkSolution(linear, { x: of(0, 4), duals: wrongSign }).failures[0]).toMatch(/cost of variable 0/);
    expect(checkSolution(linear, { x: of(Number.NaN, 0) }).holds).toBe(false);
  });

  it("takes the multiplier of a quadratic row as a rate of change", () => {
    const disc = createProblem({
      costs: [3, 4],
      rows: {
        matrix: [[0, 0]],
        upper: 1,
        quadratic: [
          {
            row: 0,
            matrix: [
              [2, 0],
              [0, 2],
            ],
          },
        ],
      },
    });
    expect(checkSolution(disc, { x: of(-0.6, -0.8), duals: duals({ rows: of(-2.5) }) }).error).toBeLessThan(1e-15);
  });

  it("takes a block's multiplier whole or as a factor, and refuses an indefinite one", () => {
    const matrices = [
      [
        [1, 0],
        [0, 0],
      ],
      [
        [0, 0],
        [0, 1],
      ],
    ];
    const problem = createProblem({
      costs: [1, 1],
      semidefinite: [
        {
          constant: [
            [0, 1],
            [1, 0],
          ],
          matrices,
        },
      ],
    });
    const holds = (x: Float64Array, block: Duals["semidefinite"][number]) =>
      checkSolution(problem, { x, duals: duals({ semidefinite: [block] }) }).holds;
    expect(holds(of(1, 1), { kind: "dense", order: 2, values: of(1, 1, 1, 1) })).toBe(true);
    expect(holds(of(1, 1), { kind: "factor", order: 2, rank: 1, values: of(1, 1) })).toBe(true);
    expect(holds(of(2, 2), { kind: "dense", order: 2, values: of(1, 2, 2, 1) })).toBe(false);
    expect(holds(of(0.5, 1.5), { kind: "dense", order: 2, values: of(1, 1, 1, 1) })).toBe(false);
  });

  it("measures a large sparse block by its smallest eigenvalue", () => {
    const order = 400;
    const path = new SparseBuilder();
    for (let i = 1; i < order; i++) path.add(i, i - 1, 1);
    const problem = createProblem({
      costs: [1],
      semidefinite: [{ constant: path.build(order, order), matrices: [SparseMatrix.identity(order)] }],
    });
    const top = 2 * Math.cos(Math.PI / (order + 1));
    const violation = (x: number) => checkSolution(problem, { x: of(x) }).residuals.primal;
    expect(violation(top + 1e-9)).toBe(0);
    expect(violation(top - 1e-3)).toBeGreaterThan(0.99e-3);
    expect(violation(top - 1e-3)).toBeLessThan(1.3e-3);
  });
});

describe("checkRay", () => {
  const input = { costs: [-1, 0], lower: 0, rows: { matrix: [[1, -1]], upper: 5 } };

  it("accepts a direction of endless descent, and no other", () => {
    const problem = createProblem(input);
    expect([of(1, 1), of(1, 0.9), of(0, 1), of(0, 0)].map((ray) => checkRay(problem, ray).holds)).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect(checkRay(createProblem({ ...input, upper: [Infinity, 1e8] }), of(1, 1)).holds).toBe(false);
    expect(checkRay(createProblem({ ...input, upper: 1e30 }), of(1, 1)).holds).toBe(true);
    expect(
      checkRay(
        createProblem({
          ...input,
          quadratic: [
            [0, 0],
            [0, 1e-9],
          ],
        }),
        of(1, 1),
      ).holds,
    ).toBe(false);
  });

  it("is not fooled by a small coefficient", () => {
    const problem = createProblem({ costs: [-1, 0], lower: 0, rows: { matrix: [[1e-9, 1]], upper: 1 } });
    expect(checkRay(problem, of(1, 0)).holds).toBe(false);
  });
});

describe("checkDualRay", () => {
  it("accepts Farkas multipliers, and no others", () => {
    const problem = createProblem({
      costs: [0, 0],
      rows: {
        matrix: [
          [1, 1],
          [2, 2],
        ],
        lower: [1, -Infinity],
        upper: [Infinity, 1],
      },
    });
    const holds = (rows: Float64Array) => checkDualRay(problem, duals({ rows })).holds;
    expect([of(2, -1), of(2, -0.9), of(-2, 1), of(0, 0)].map(holds)).toEqual([true, false, false, false]);
  });

  it("is not fooled by a feasible point that is far away", () => {
    const problem = createProblem({ costs: [0, 0], upper: [Infinity, 0], rows: { matrix: [[1e-9, 1]], lower: 1 } });
    expect(checkDualRay(problem, duals({ rows: of(1) })).holds).toBe(false);
  });

  it("needs nothing for crossed bounds", () => {
    expect(checkDualRay(createProblem({ costs: [0, 0], lower: 1, upper: 0 }), duals({})).holds).toBe(true);
  });
});
