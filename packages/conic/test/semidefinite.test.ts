import { LimitError } from "@minorant/core";
import { symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix, Random, SparseBuilder } from "@minorant/matrix";
import { createProblem } from "@minorant/problem";
import { describe, expect, it } from "vitest";
import { estimateInteriorPoint } from "../src/index.js";
import { blockOf, cycleBound, cycleInequality, cycleMatrixVariable } from "./graphs.js";
import { expectOptimum, solve } from "./solve.js";

const MEBIBYTE = 2 ** 20;

describe("semidefinite blocks", () => {
  it("give the largest eigenvalue", () => {
    const random = new Random(1).normalMatrix(30, 30);
    const constant = DenseMatrix.fromFunction(30, 30, (i, j) => random.get(i, j) + random.get(j, i));
    const solution = solve({ costs: [1], semidefinite: [{ constant, matrices: [DenseMatrix.identity(30)] }] });
    expectOptimum(solution, symmetricEigenvalues(constant)[29]);
  });

  it("cope with a matrix of ones that leaves the dual no interior", () => {
    // The bisection bound of a cycle is its order times a quarter of the Laplacian's second eigenvalue.
    const order = 20;
    const laplacian = DenseMatrix.fromFunction(order, order, (i, j) =>
      i === j ? 2 : [1, order - 1].includes(Math.abs(i - j)) ? -1 : 0,
    );
    const units = Array.from({ length: order }, (_, k) =>
      DenseMatrix.fromFunction(order, order, (i, j) => Number(i === k && j === k)),
    );
    const constant = DenseMatrix.fromFunction(order, order, (i, j) => -laplacian.get(i, j) / 4);
    const matrices = [new DenseMatrix(order, order).fill(1), ...units];
    const solution = solve(
      { costs: new Float64Array(order + 1).fill(1, 1), semidefinite: [{ constant, matrices }] },
      { tolerance: 1e-6 },
    );
    expectOptimum(solution, (-order * (1 - Math.cos((2 * Math.PI) / order))) / 2, 3e-6);
  });

  it("make no false claim about a problem with a duality gap", () => {
    // The primal optimum is 0, and the dual one −1.
    const block = blockOf(3, [
      [0, 1, 0, 1],
      [0, 2, 2, 1],
      [1, 1, 1, 1],
      [-1, 2, 2, -1],
    ]);
    const solution = solve({ costs: [1, 0], semidefinite: [block] });
    expect(["optimal", "near_optimal", "numerical_failure"]).toContain(solution.status);
    if (solution.status === "optimal") expectOptimum(solution, 0);
  });
});

describe("a matrix variable", () => {
  it("is solved in the dual form, where the primal would not fit", () => {
    const problem = cycleMatrixVariable(41);
    expectOptimum(solve(problem, { memoryLimit: 2 * MEBIBYTE }), cycleBound(41));
    expect(() => solve(problem, { memoryLimit: 2 * MEBIBYTE, dualize: false })).toThrow(LimitError);
  });

  it("gives the same answer in both forms", () => {
    for (const dualize of [true, false])
      expectOptimum(solve(cycleMatrixVariable(7), { dualize, presolve: false }), cycleBound(7));
  });

  it("is completed from its cliques when the data are sparse", () => {
    expectOptimum(solve(cycleMatrixVariable(151), { memoryLimit: 2 * MEBIBYTE }), cycleBound(151));
  });
});

describe("chordal decomposition", () => {
  it("solves a block that would not fit whole, and completes its multiplier", () => {
    const problem = cycleInequality(301);
    const { duals, ...solution } = solve(problem, { memoryLimit: 4 * MEBIBYTE });
    expectOptimum(solution, cycleBound(301));
    const matrix = new DenseMatrix(301, 301, duals?.semidefinite[0].values);
    expect(symmetricEigenvalues(matrix)[0]).toBeGreaterThan(-1e-10);
    expect(matrix.get(150, 150)).toBeCloseTo(1, 6);
    expect(() => solve(problem, { memoryLimit: 4 * MEBIBYTE, chordal: false })).toThrow(
      /at least 0\.0143 GiB.*"lowrank"/,
    );
  });

  it("handles a variable in every clique, and separate components", () => {
    const order = 200;
    const paths = new SparseBuilder();
    for (let i = 1; i < order; i++) if (i !== 120) paths.add(i, i - 1, 1);
    const block = { constant: paths.build(order, order), matrices: [DenseMatrix.identity(order)] };
    expectOptimum(
      solve({ costs: [1], semidefinite: [block] }, { memoryLimit: 3 * MEBIBYTE }),
      2 * Math.cos(Math.PI / 121),
    );
  });

  it("completes a dual ray", () => {
    const problem = cycleInequality(201);
    const rows = { matrix: [problem.costs], upper: 0.9 * cycleBound(201) };
    expect(solve({ ...problem, rows }, { memoryLimit: 3 * MEBIBYTE }).status).toBe("infeasible");
  });

  it("shows in the estimate", () => {
    const problem = createProblem(cycleInequality(20001));
    expect(estimateInteriorPoint(problem).bytes).toBeLessThan(2 ** 28);
    expect(estimateInteriorPoint(problem, { chordal: false }).bytes).toBeGreaterThan(2 ** 35);
    expect(estimateInteriorPoint(problem, { chordal: false }).seconds).toBeGreaterThan(1000);
  });
});
