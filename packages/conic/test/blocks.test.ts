import { LimitError, runSteps } from "@minorant/core";
import { setSimdEnabled } from "@minorant/kernels";
import { symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix, Random } from "@minorant/matrix";
import { createProblem } from "@minorant/problem";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { interiorPoint } from "../src/index.js";
import { blockOf, cycleInequality } from "./graphs.js";
import { expectOptimum, solve } from "./solve.js";

/** The entries (i, j), i ≥ j, of constraint matrices that the Schur complement writes as terms in different ways. */
const SHAPES: Record<string, (i: number, j: number, first: number, random: Random) => number> = {
  outer: (i, j, first) => (j >= first && i < first + 3 ? (i + 1) * (j + 1) * 0.01 : 0),
  element: (i, j, first, random) => (j >= first && i < first + 4 ? random.uniform() - 0.5 : 0),
  star: (i, j, first, random) => (j === first && i < first + 9 ? random.uniform() - 0.5 : 0),
  starAndDiagonal: (i, j, first) => Number((j === first && i < first + 9) || (i === j && i === first + 10)),
  edge: (i, j, first) => Number(j === first && i === first + 2),
};

/** With S = Σ xₖFₖ − F₀ = I − uu' at x = 1, and Z = uu', the costs ⟨Fₖ, Z⟩ make that point optimal. */
function planted(order: number) {
  const random = new Random(order);
  const symmetric = (entry) => {
    const lower = DenseMatrix.fromFunction(order, order, (i, j) => (i >= j ? entry(i, j) : 0));
    return DenseMatrix.fromFunction(order, order, (i, j) => lower.get(Math.max(i, j), Math.min(i, j)));
  };
  const matrices = Object.values(SHAPES).flatMap((shape) =>
    [0, 1, 3].map((first) => symmetric((i, j) => shape(i, j, first, random))),
  );
  matrices.push(DenseMatrix.identity(order));
  const projector = symmetric((i) => (i < 4 ? 0.25 : 0));
  const constant = symmetric(
    (i, j) => matrices.reduce((sum, matrix) => sum + matrix.get(i, j), 0) - Number(i === j) + projector.get(i, j),
  );
  const costs = matrices.map(({ data }) => data.reduce((sum, entry, k) => sum + entry * projector.data[k], 0));
  return { costs, semidefinite: [{ constant, matrices }] };
}

describe.each([true, false])("semidefinite blocks with SIMD = %s", (simd) => {
  beforeAll(() => setSimdEnabled(simd));
  afterAll(() => setSimdEnabled(true));

  // The orders lie around whole strips, and on both sides of the sparse factor and of Lanczos's method.
  it.each([11, 12, 13, 25, 37, 70])("of order %i reach a planted optimum", (order) => {
    const problem = planted(order);
    const solution = solve(problem, { chordal: false, tolerance: 1e-7 });
    const optimum = problem.costs.reduce((sum, cost) => sum + cost);
    expectOptimum(solution, optimum, 1e-6);
    // The solutions form an unbounded set. From the largest order's start, that takes a second, smaller one.
    expect(solution.iterations).toBeLessThanOrEqual(order < 70 ? 18 : 40);
    const multiplier = new DenseMatrix(order, order, solution.duals?.semidefinite[0].values);
    expect(symmetricEigenvalues(multiplier)[0]).toBeGreaterThan(-1e-10);
  });
});

describe("the start", () => {
  it("is not large for a problem without constants, where that would only multiply the gap", () => {
    const { costs, semidefinite } = planted(25);
    const solution = solve({ costs, semidefinite: [{ ...semidefinite[0], constant: new DenseMatrix(25, 25) }] });
    expectOptimum(solution, 0);
    expect(solution.iterations).toBeLessThanOrEqual(12);
  });
});

describe("the limits", () => {
  /** One block of order 100 with a variable for each of the first `count` entries. */
  function denseSchur(count: number) {
    const entries: [number, number, number, number][] = [];
    for (let i = 0; i < 100; i++) {
      entries.push([-1, i, i, -1]);
      for (let j = 0; j < i && entries.length <= count + i; j++) entries.push([entries.length - i - 1, i, j, 1]);
    }
    return createProblem({ costs: new Float64Array(count).fill(1), semidefinite: [blockOf(100, entries)] });
  }

  it("are heard during the set-up of a large block, before there is a point", () => {
    const solution = solve(cycleInequality(1001), { chordal: false, signal: AbortSignal.abort() });
    expect(solution).toMatchObject({ status: "interrupted", iterations: 0 });
    expect(solution.x).toBeUndefined();
  });

  it("are heard many times inside one factorisation", () => {
    let pauses = 0;
    const steps = interiorPoint(denseSchur(2000), { dualize: false, chordal: false });
    let step = steps.next();
    for (; !step.done; step = steps.next(pauses === 10 ? "time_limit" : undefined)) pauses++;
    expect(step.value).toMatchObject({ status: "time_limit", iterations: 0 });
  });

  it("count a dense Schur complement at 16 bytes for each entry of its triangle", () => {
    const attempt = (mebibytes: number) => () =>
      runSteps(interiorPoint(denseSchur(2000), { dualize: false, memoryLimit: mebibytes * 2 ** 20 }), {
        maxIterations: 0,
      });
    expect(attempt(30)).toThrow(LimitError);
    expect(attempt(40)().status).toBe("iteration_limit");
  });
});
