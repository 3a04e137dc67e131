import { dot, multiply, multiplySymmetric, rankUpdate } from "@minorant/linalg";
import { Random, SparseBuilder } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  checkSolution,
  conicForm,
  createProblem,
  NonconvexError,
  type ProblemInput,
  requireConvex,
} from "../src/index.js";

const diagonal = (...values: number[]) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
const withRow = (
  matrix: number[][],
  linear: number[],
  sides: { lower?: number; upper?: number },
  rest?: Partial<ProblemInput>,
) =>
  createProblem({
    costs: linear,
    ...rest,
    rows: { matrix: [linear], ...sides, quadratic: [{ row: 0, matrix }], names: ["q"] },
  });
const radius = { lower: [-Infinity, -Infinity, 0] };

describe("requireConvex", () => {
  it("takes the sense and singular matrices into account", () => {
    const check = (quadratic: number[][], rest?: Partial<ProblemInput>) => () =>
      requireConvex(createProblem({ costs: [0, 0], quadratic, ...rest }));
    expect(
      check([
        [1, 1],
        [1, 1],
      ]),
    ).not.toThrow();
    expect(check(diagonal(-1, 0), { sense: "maximize" })).not.toThrow();
    expect(check(diagonal(1, 0), { sense: "maximize" })).toThrow(/not concave/);
    expect(
      check([
        [0, 1],
        [1, 5],
      ]),
    ).toThrow(NonconvexError);
    expect(check(diagonal(1e6, -1e-12), { variableNames: ["a", "b"] })).toThrow(/variable b/);
    // Six-digit data are forgiven only where bounds limit the harm.
    expect(
      check([
        [1, 1.000001],
        [1.000001, 1],
      ]),
    ).toThrow(NonconvexError);
    expect(
      check(
        [
          [1, 1.000001],
          [1.000001, 1],
        ],
        { lower: 0, upper: 1 },
      ),
    ).not.toThrow();
  });

  it.each([
    ["an equation", withRow(diagonal(1, 1), [0, 0], { lower: 1, upper: 1 }), /both sides/],
    ["the outside of a disc", withRow(diagonal(1, 1), [0, 0], { lower: 1 }), /wrong way/],
    ["a double cone", withRow(diagonal(2, 2, -2), [0, 0, 0], { upper: 0 }), /double cone/],
    ["a hyperboloid of one sheet", withRow(diagonal(2, 2, -2), [0, 0, 0], { upper: 1 }, radius), /wrong way/],
    ["a saddle", withRow(diagonal(2, 0, -2), [0, 1, 0], { upper: 0 }, radius), /wrong way/],
  ])("refuses %s", (_, problem, cause) => {
    expect(() => requireConvex(problem)).toThrow(cause);
    expect(() => requireConvex(problem)).toThrow(
      expect.objectContaining({ row: 0, message: expect.stringMatching(/^Row q/) }),
    );
  });
});

describe("conicForm", () => {
  const product = [
    [2, 0, 0],
    [0, 0, -1],
    [0, -1, 0],
  ];
  const shapes = [
    withRow(diagonal(2, 2, -2), [0, 0, 0], { upper: 0 }, radius),
    withRow(diagonal(2, 2, -2), [-2, 0, 0], { upper: -1 }, { upper: [Infinity, Infinity, 0] }),
    withRow(diagonal(-2, 0, 2), [0, 0, 0], { lower: 1 }, radius),
    withRow(product, [0, 0, 0], { upper: 0 }, { lower: [-Infinity, 0, 0] }),
    withRow(diagonal(2, 1, 0), [1, 0, 1], { upper: 2 }),
    withRow(diagonal(-1, -1, -1), [1, 1, 0], { lower: -2 }),
  ];

  it("keeps the feasible set of cones, hyperbolas, paraboloids and random ellipsoids", () => {
    const sameSet = (seed: number) => {
      const random = new Random(seed);
      const hessian = rankUpdate(random.normalMatrix(3, 1 + random.integer(3)));
      const linear = [...multiply(hessian, random.normalMatrix(3, 1)).data];
      for (const problem of [...shapes, withRow(hessian.toRows(), linear, { upper: 1 })]) {
        const x = random.normalMatrix(3, 1).data.map((value) => 2 * value);
        expect(checkSolution(conicForm(problem).problem, { x }).holds).toBe(checkSolution(problem, { x }).holds);
      }
    };
    fc.assert(fc.property(fc.nat(), sameSet), { seed: 1, numRuns: 150 });
  });

  it("keeps a large singular term sparse", () => {
    const order = 2000;
    const builder = new SparseBuilder();
    for (let i = 1; i < order; i++) {
      builder.add(i - 1, i - 1, 1);
      builder.add(i, i, 1);
      builder.add(i, i - 1, -1);
    }
    const matrix = builder.build(order, order);
    const costs = new Float64Array(order);
    const { conic } = conicForm(
      createProblem({ costs, rows: { matrix: [costs], upper: 1, quadratic: [{ row: 0, matrix }] } }),
    ).problem;
    const x = new Random(1).normalMatrix(order, 1).data;
    const image = multiply(conic.matrix, x);
    expect(conic.matrix.nonzeros).toBeLessThan(4 * order);
    expect(dot(image, image) / dot(x, multiplySymmetric(matrix, x))).toBeCloseTo(1, 10);
  });
});
