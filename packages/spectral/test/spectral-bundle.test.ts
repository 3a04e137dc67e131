import { DimensionError, InputError, runSteps } from "@minorant/core";
import { DenseMatrix, Random } from "@minorant/matrix";
import { type ConicProblem, checkSolution, createProblem, type Solution } from "@minorant/problem";
import { expect, test } from "vitest";
import { certifyFeasible, lowRank, type SpectralBundleOptions, spectralBundle } from "../src/index.js";

const run = (problem: ConicProblem, options: SpectralBundleOptions = {}) =>
  runSteps(spectralBundle(problem, options), options);
const symmetric = (order: number, entry: (i: number, j: number) => number) =>
  DenseMatrix.fromFunction(order, order, (i, j) => entry(Math.max(i, j), Math.min(i, j)));
const units = (order: number) =>
  Array.from({ length: order }, (_, k) => symmetric(order, (i, j) => +(i === k && j === k)));
const cycleLaplacian = (order: number, scale: number) =>
  symmetric(order, (i, j) => scale * (i === j ? 2 : -(i - j === 1 || i - j === order - 1)));

function randomCut(order: number): ConicProblem {
  const random = new Random(order);
  const entries = DenseMatrix.fromFunction(order, order, () => (random.uniform(0, order) < 5 ? random.normal() : 0));
  return createProblem({
    costs: Array(order).fill(1),
    semidefinite: [{ matrices: units(order), constant: symmetric(order, (i, j) => entries.get(i, j)) }],
  });
}

function expectOptimal(
  problem: ConicProblem,
  { status, x = new Float64Array(0), duals, objective }: Solution,
  expected = objective,
): void {
  expect(status).toBe("optimal");
  expect(Math.abs(objective - expected)).toBeLessThan(1e-6 * (1 + Math.abs(expected)));
  expect(certifyFeasible(problem, x)).toBe("proven");
  expect(checkSolution(problem, { x, duals }, { tolerance: 2e-6 }).failures).toEqual([]);
}

test.each([1e-6, 1, 1e6])("max-cut on an odd cycle, with weights of %d", (scale) => {
  const problem = createProblem({
    costs: Array(21).fill(1),
    semidefinite: [{ matrices: units(21), constant: cycleLaplacian(21, scale / 4) }],
  });
  expectOptimal(problem, run(problem), (scale * 21 * (1 + Math.cos(Math.PI / 21))) / 2);
});

test("inequalities on the diagonal that are active take about as many steps as equations", () => {
  const problem = randomCut(60);
  const [equations, inequalities] = [run(problem), run({ ...problem, lower: new Float64Array(60).fill(-1e3) })];
  expect(inequalities.status).toBe("optimal");
  expect(inequalities.objective).toBeCloseTo(equations.objective, 3);
  expect(inequalities.iterations).toBeLessThan(2 * equations.iterations);
});

test("the Lovász number of an odd cycle", () => {
  const edges = Array.from({ length: 11 }, (_, k) =>
    symmetric(11, (i, j) => +((j === k && i === k + 1) || (k === 10 && i - j === 10))),
  );
  const problem = createProblem({
    costs: [1, ...edges.map(() => 0)],
    semidefinite: [{ matrices: [DenseMatrix.identity(11), ...edges], constant: symmetric(11, () => 1) }],
  });
  expectOptimal(problem, run(problem), (11 * Math.cos(Math.PI / 11)) / (1 + Math.cos(Math.PI / 11)));
});

test("the bisection of a cycle, whose dual optimum is not attained", () => {
  const problem = createProblem({
    costs: [0, ...Array(40).fill(1)],
    semidefinite: [{ matrices: [symmetric(40, () => 1), ...units(40)], constant: cycleLaplacian(40, -1) }],
  });
  expectOptimal(problem, run(problem), -80 * (1 - Math.cos(Math.PI / 20)));
});

test("a bounded trace, and a maximisation that reports its own sense", () => {
  // The largest −y₀ − y₁ with y ≥ 0 and y₀y₁ ≥ 4.
  const problem = createProblem({
    sense: "maximize",
    costs: [-1, -1],
    lower: 0,
    semidefinite: [
      {
        matrices: units(2),
        constant: [
          [0, 2],
          [2, 0],
        ],
      },
    ],
  });
  const objectives: number[] = [];
  expectOptimal(problem, run(problem, { onProgress: ({ objective }) => objectives.push(objective) }), -4);
  expect(objectives.at(-1)).toBeCloseTo(-4, 4);
});

test("a start from the low-rank method, or from a snapshot, saves most of the calls", () => {
  const problem = randomCut(100);
  let resume: SpectralBundleOptions["resume"];
  const cold = run(problem, {
    onSnapshot(capture) {
      resume = structuredClone(capture());
    },
  });
  expectOptimal(problem, cold);
  expect(cold.iterations).toBeLessThan(80);
  for (const warm of [
    run(problem, { start: runSteps(lowRank(problem, { tolerance: 1e-6 })) }),
    run(problem, { resume }),
  ]) {
    expectOptimal(problem, warm, cold.objective);
    expect(warm.iterations).toBeLessThan(cold.iterations / 2);
  }
  expect(() => run(randomCut(5), { resume })).toThrow(DimensionError);
});

test("a stopped run, or one with too small a subspace, claims no optimum but has a feasible point", () => {
  const problem = randomCut(40);
  for (const options of [{ maxIterations: 0 }, { maxIterations: 40, maxSubspaceSize: 2 }]) {
    const { status, x = new Float64Array(0), bound, objective } = run(problem, options);
    expect(status).toBe("iteration_limit");
    expect(certifyFeasible(problem, x)).toBe("proven");
    expect(bound > objective).toBe(false);
  }
});

/** Minimise 30y₀ + 40y₁ on the unit disc. No combination of the matrices is definite, and the primal has the trace 50. */
const DISC = createProblem({
  costs: [30, 40],
  semidefinite: [
    {
      matrices: [
        [
          [1, 0],
          [0, -1],
        ],
        [
          [0, 1],
          [1, 0],
        ],
      ],
      constant: [
        [-1, 0],
        [0, -1],
      ],
    },
  ],
});

test("without a constant trace, the method says so unless the trace may adapt", () => {
  expect(() => run(DISC)).toThrow(InputError);
  expect(() => run(DISC)).toThrow(/no constant trace/);
  const solution = run(DISC, { adaptiveTrace: true });
  expect(solution).toMatchObject({ status: "optimal" });
  expect(solution.objective).toBeCloseTo(-50, 3);
  expect(solution.warnings).toBeUndefined();
  expect(run(DISC, { traceBound: 10 }).status).not.toMatch(/optimal|unbounded|infeasible/);
});

test("a problem without an optimum ends with a checked ray", () => {
  const unbounded = createProblem({
    costs: [1, 1, 3],
    semidefinite: [
      {
        matrices: [
          ...units(2),
          [
            [0, 1],
            [1, 0],
          ],
        ],
      },
    ],
  });
  expect(run(unbounded)).toMatchObject({ status: "dual_infeasible", ray: expect.any(Float64Array) });
  const infeasible = createProblem({
    ...DISC,
    semidefinite: [
      {
        matrices: [
          [
            [1, 0],
            [0, -1],
          ],
          [
            [-1, 1],
            [1, 0],
          ],
        ],
        constant: [
          [1, 0],
          [0, 1],
        ],
      },
    ],
  });
  expect(run(infeasible, { adaptiveTrace: true })).toMatchObject({ status: "infeasible" });
});
