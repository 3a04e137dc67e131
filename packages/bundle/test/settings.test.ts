import { qr } from "@minorant/linalg";
import { DenseMatrix, Random, SparseMatrix } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { createBundleSolver, fixedMetric, minimize } from "../src/index.js";
import { coupled, distanceTo, times } from "./functions.js";

const dimension = 20;
const target = Array.from(new Random(1).normalVector(dimension));
const rotation = qr(new Random(2).normalMatrix(dimension, dimension)).orthogonal();
const spread = times(dimension, (i) => 10 ** ((6 * i) / dimension - 3));
const fewStiff = times(dimension, (i) => (i < 5 ? 10 ** (i + 1) : 1));

/** The calls until the value is within the tolerance. */
function calls(curvatures, rotated, proximalTerm) {
  const transform = rotated ? { matrix: SparseMatrix.fromDense(rotation) } : undefined;
  let needed = 0;
  const onProgress = ({ objective, oracleCalls }) => {
    if (objective > 1e-6) needed = oracleCalls + 1;
  };
  const result = minimize(
    { dimension, functions: [{ ...distanceTo(target, 2, curvatures), transform }] },
    { proximalTerm, onProgress },
  );
  expect(result.status).toBe("optimal");
  expect(result.value).toBeLessThan(2e-6);
  return needed;
}

describe("proximal terms", () => {
  it.each([
    ["diagonal", spread, false, 0.5],
    ["lowRank", spread, true, 0.8],
    ["diagonalPlusLowRank", spread, true, 0.8],
    ["dense", spread, true, 0.6],
  ])("learn a %s metric that saves calls", (name, curvatures, rotated, share) => {
    expect(calls(curvatures, rotated, name)).toBeLessThan(share * calls(curvatures, rotated, "identity"));
  });

  it("make a quadratic easy when they are its Hessian", () => {
    const hessian = (curvatures) => (i, j) =>
      curvatures.reduce((total, c, k) => total + c * rotation.get(k, i) * rotation.get(k, j), 0);
    const factor = DenseMatrix.fromFunction(dimension, 5, (i, k) => Math.sqrt(fewStiff[k] - 1) * rotation.get(k, i));
    expect(calls(spread, false, fixedMetric({ diagonal: spread }))).toBeLessThan(30);
    expect(calls(fewStiff, true, fixedMetric({ factor }))).toBeLessThan(30);
    expect(
      calls(spread, true, fixedMetric({ matrix: DenseMatrix.fromFunction(dimension, dimension, hessian(spread)) })),
    ).toBeLessThan(30);
  });

  it("refuse a metric that is indefinite or of another order", () => {
    expect(() =>
      fixedMetric({
        matrix: DenseMatrix.fromRows([
          [1, 2],
          [2, 1],
        ]),
      }),
    ).toThrow(/definite/);
    expect(() => fixedMetric({ diagonal: [1, 0] })).toThrow(/positive/);
    expect(() => minimize(coupled(3), { proximalTerm: fixedMetric({ diagonal: [1, 1] }) })).toThrow(/order 2/);
  });
});

describe("weights", () => {
  function weights(settings) {
    const solver = createBundleSolver(coupled(10), settings);
    const seen = [];
    const { value } = solver.solve({ onProgress: () => seen.push(solver.report().nextWeight) });
    expect(value).toBeCloseTo(1, 5);
    return seen;
  }

  it.each(["descentRate", "helmbergKiwiel", "reversalQuasiNewton"])(
    "recover from a bad first weight by the rule %s",
    (weightRule) => {
      const seen = weights({ weightRule, weight: 1e6 });
      expect(seen[0]).toBe(1e6);
      expect(seen.length).toBeLessThan(60);
      expect(seen).not.toEqual(
        weights({ weight: 1e6, weightRule: weightRule === "descentRate" ? "helmbergKiwiel" : "descentRate" }),
      );
    },
  );

  it("stay within their limits", () => {
    const seen = weights({ minWeight: 20, maxWeight: 25 });
    expect(Math.max(...seen)).toBe(25);
    // Only a prediction within the tolerance, which so large a weight may have caused, takes it lower.
    expect(Math.min(...seen.slice(0, 8))).toBe(20);
  });

  it("follow a user's rule, and can be set between runs", () => {
    expect(weights({ weight: 64, weightRule: { next: ({ weight }) => Math.max(weight / 2, 8) } }).slice(0, 5)).toEqual([
      64, 32, 16, 8, 8,
    ]);
    const solver = createBundleSolver(coupled(10));
    solver.solve({ maxIterations: 3 });
    solver.configure({ weight: 7 });
    solver.solve({ maxIterations: 1 });
    expect(solver.report().lastWeight).toBe(7);
  });
});

it.each(["interiorPoint", "iterativeInteriorPoint"])(
  "finds the active-set method's optimum with the solver %s",
  (subproblemSolver) => {
    const problem = { ...coupled(8), lower: -0.3 };
    expect(minimize(problem, { subproblemSolver }).value).toBeCloseTo(minimize(problem).value, 4);
  },
);

it("takes a new bundle size between runs, for all functions or for one", () => {
  const limits = [
    () => undefined,
    (solver) => solver.configure({ maxBundleSize: 3 }),
    (solver) => solver.modify((change) => change.changeFunction(solver.functions[0], { maxBundleSize: 3 })),
  ];
  const [free, all, one] = limits.map((limit) => {
    const solver = createBundleSolver(coupled(10));
    solver.solve({ maxIterations: 6 });
    limit(solver);
    return solver.solve({ tolerance: 1e-3 }).oracleCalls;
  });
  expect(all).toBeGreaterThan(2 * free);
  expect(one).toBe(all);
});
