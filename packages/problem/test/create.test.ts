import { DimensionError, InputError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { createProblem, type ProblemInput } from "../src/index.js";

const block = (variables: number[], rows: number[], columns: number[]) => ({
  order: 2,
  variables: Int32Array.from(variables),
  rows: Int32Array.from(rows),
  columns: Int32Array.from(columns),
  values: new Float64Array(rows.length).fill(1),
});

describe("createProblem", () => {
  it("fills in a minimisation over free variables", () => {
    const problem = createProblem({ costs: [1, 2] });
    expect(problem).toMatchObject({ sense: "minimize", offset: 0, semidefinite: [] });
    expect([...problem.lower, ...problem.upper]).toEqual([-Infinity, -Infinity, Infinity, Infinity]);
    expect([problem.rows.matrix.rows, problem.rows.matrix.columns, problem.conic.matrix.columns]).toEqual([0, 2, 2]);
  });

  it("keeps the lower triangles of symmetric matrices, and sorts the integers", () => {
    const whole = [
      [2, 1],
      [1, 4],
    ];
    const problem = createProblem({
      costs: [0, 0],
      integers: [1, 0, 1],
      quadratic: whole,
      rows: { matrix: [[1, 0]], upper: 3, quadratic: [{ row: 0, matrix: whole }] },
      semidefinite: [{ matrices: [undefined, whole] }],
    });
    expect(problem.quadratic?.toDense().toRows()).toEqual([
      [2, 0],
      [1, 4],
    ]);
    expect([...problem.integers]).toEqual([0, 1]);
    expect([...problem.rows.quadratic[0].values]).toEqual([2, 1, 4]);
    expect([...problem.semidefinite[0].variables, ...problem.semidefinite[0].rows]).toEqual([1, 1, 1, 0, 1, 1]);
  });

  const identity = SparseMatrix.identity(2);
  it.each<[Partial<ProblemInput>, RegExp, typeof InputError]>([
    [{ costs: [1, Number.NaN] }, /Entry 1 of the costs is NaN/, InputError],
    [{ lower: [0] }, /2 lower bounds of variables, not 1/, DimensionError],
    [{ lower: [0, Infinity], variableNames: ["a", "b"] }, /lower bound of variable b is Infinity/, InputError],
    [{ integers: [2] }, /index 2/, DimensionError],
    [{ integers: [0.5] }, /0.5 is none/, InputError],
    [
      {
        quadratic: [
          [1, 2],
          [0, 1],
        ],
      },
      /symmetric or a lower triangle/,
      InputError,
    ],
    [{ rows: { matrix: [[1, 2, 3]] } }, /3 columns, but there are 2 variables/, DimensionError],
    [{ rows: { matrix: [[1, Infinity]] } }, /Entry \(0, 1\) of the matrix of the rows/, InputError],
    [{ conic: { matrix: identity, cones: [{ kind: "zero", dimension: 1 }] } }, /take up 1 rows/, DimensionError],
    [
      { conic: { matrix: identity, cones: [{ kind: "power", dimension: 2, exponents: [0.5, 0.6] }] } },
      /sum to 1/,
      InputError,
    ],
    [
      { semidefinite: [block([0, 1, 0], [1, 1, 1], [0, 0, 0])] },
      /\(1, 0\) of the matrix of variable 0 .* twice/,
      InputError,
    ],
    [{ semidefinite: [block([0], [0], [1])] }, /outside the lower triangle/, DimensionError],
    [{ semidefinite: [block([2], [0], [0])] }, /index 2/, DimensionError],
  ])("names the fault in bad input %#", (input, message, type) => {
    const create = () => createProblem({ costs: [1, 1], ...input });
    expect(create).toThrow(message);
    expect(create).toThrow(type);
  });
});
