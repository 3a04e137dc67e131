import { Random } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { BundleSolver, boxSupport, minimize, nonnegativeSupport, secondOrderSupport, sumOf } from "../src/index.js";
import { coupled, distanceTo, expectClose, randomKnapsack, sparse, sum, times } from "./functions.js";

/** ‖y‖² − 1, whose multiplier for the costs c is ‖c‖/2. */
const ball = { evaluate: (y) => ({ value: sum(y.map((e) => e * e)) - 1, subgradient: y.map((e) => 2 * e) }) };

describe("factors and transforms", () => {
  it("gives the weighted median", () => {
    const functions = [1, 2, 9].map((target, k) => ({ ...distanceTo([target]), factor: k === 2 ? 3 : 1 }));
    expect(minimize({ dimension: 1, functions }).value).toBeCloseTo(15, 5);
  });

  it("maps the variables by a matrix, by indices and by an offset", () => {
    const solver = new BundleSolver({ dimension: 4 });
    const transform = {
      matrix: sparse([
        [1, 1, 0, 0],
        [1, -1, 0, 0],
      ]),
      offset: [1, 0],
    };
    const handle = solver.addFunction(distanceTo([4, 1]), { transform });
    solver.addFunction(distanceTo([5, 6]), { transform: { indices: [3, 2] } });
    expectClose(solver.solve().point, [2, 1, 6, 5]);
    expect(handle.centerValue).toBeLessThan(1e-5);
    expectClose(minimize({ dimension: 1, functions: [{ ...distanceTo([0]), transform: { offset: 3 } }] }).point, [-3]);
    expect(() => solver.addFunction(ball, { transform: { indices: [4] } })).toThrow(/variable 4/);
    expect(solver.solve().status).toBe("optimal");
  });
});

describe("penalties", () => {
  const solveWith = (f, options) => {
    const solver = new BundleSolver({ dimension: 2, costs: [30, 40] });
    const handle = solver.addFunction(f, options);
    return { solver, handle, ...solver.solve({ tolerance: 1e-8 }) };
  };

  it("is exact with a large constant factor, and not with a small one", () => {
    const large = solveWith(ball, { task: "constantPenalty", factor: 100 });
    expect(large.value).toBeCloseTo(-50, 5);
    expect(large.handle.multiplier).toBeCloseTo(25, 1);
    expect(solveWith(ball, { task: "constantPenalty", factor: 5 }).value).toBeCloseTo(-130, 4);
  });

  it("raises an adaptive factor until the constraint holds, and can then adjust it", () => {
    const { solver, handle, status, point } = solveWith(ball, { task: "adaptivePenalty", factor: 0.01 });
    expect(status).toBe("optimal");
    expectClose(point, [-0.6, -0.8], 1e-3);
    solver.adjustPenalties();
    expect(handle.factor).toBeCloseTo(50, 1);
    expect(solver.solve().value).toBeCloseTo(-50, 4);
  });

  it("says infeasible if no factor makes the constraint hold", () => {
    const shifted = { evaluate: (y) => ({ ...distanceTo([0, 0]).evaluate(y), value: sum(y.map(Math.abs)) + 1 }) };
    expect(solveWith(shifted, { task: "adaptivePenalty" }).status).toBe("infeasible");
  });

  it("penalises a sum as a whole, and a box", () => {
    const half = (i) => ({
      evaluate: (y) => ({ value: y[i] ** 2 - 0.5, subgradient: { indices: [i], values: [2 * y[i]] } }),
    });
    expect(solveWith(sumOf([half(0), half(1)]), { task: "adaptivePenalty" }).value).toBeCloseTo(-50, 5);
    // max(0, −y₀ − y₁) on a line where only the sum counts.
    const solver = new BundleSolver({ dimension: 2, lower: -5, upper: [5, 2], costs: [1, 0] });
    solver.addFunction(boxSupport({ lower: -1, upper: -1 }), { task: "constantPenalty", factor: 10 });
    expect(solver.solve().value).toBeCloseTo(-2, 5);
  });
});

describe("exact models", () => {
  it("needs no null step for an ℓ1 fit, and recovers the dual certificate", () => {
    const random = new Random(4);
    const rows = times(40, () => Array.from(random.normalVector(8)));
    const offset = random.normalVector(40);
    const transform = { matrix: sparse(rows), offset };
    const solver = new BundleSolver({ dimension: 8 });
    const handle = solver.addFunction(boxSupport({ lower: -1, upper: 1 }), { transform });
    const exact = solver.solve({ tolerance: 1e-9 });
    const plain = minimize({ dimension: 8, functions: [{ ...distanceTo(times(40, () => 0)), transform }] });
    expect(exact.value).toBeCloseTo(plain.value, 4);
    expect(exact.oracleCalls).toBeLessThan(plain.oracleCalls / 2);
    expect(solver.report().nullSteps).toBe(0);
    const x = handle.approximatePrimal();
    expectClose(
      times(8, (j) => sum(rows.map((row, i) => row[j] * x[i]))),
      times(8, () => 0),
    );
    expect(sum(x.map((entry, i) => entry * offset[i]))).toBeCloseTo(exact.value, 6);
  });

  it("solves a matrix game by the largest entry", () => {
    const solver = new BundleSolver({ dimension: 2, lower: 0, rows: { matrix: sparse([[1, 1]]), lower: 1, upper: 1 } });
    const handle = solver.addFunction(nonnegativeSupport(), {
      transform: {
        matrix: sparse([
          [3, -1],
          [-2, 1],
        ]),
      },
    });
    expect(solver.solve().value).toBeCloseTo(1 / 7, 6);
    expectClose(handle.approximatePrimal(), [3 / 7, 4 / 7]);
  });

  it("finds the Fermat point with second-order models, and keeps a point in a ball", () => {
    const solver = new BundleSolver({ dimension: 2, start: [5, 3] });
    const matrix = sparse([
      [0, 0],
      [1, 0],
      [0, 1],
    ]);
    for (const [x, y] of [
      [1, 0],
      [-1, 0],
      [0, Math.sqrt(3)],
    ])
      solver.addFunction(secondOrderSupport(), { transform: { matrix, offset: [0, -x, -y] } });
    expect(solver.solve({ tolerance: 1e-8 }).value).toBeCloseTo(2 * Math.sqrt(3), 6);
    expect(solver.report().nullSteps).toBeLessThan(2);
    const constrained = solveInBall();
    expect(constrained.value).toBeCloseTo(-5, 4);
    expect(constrained.multiplier).toBeCloseTo(5, 2);

    function solveInBall() {
      const inner = new BundleSolver({ dimension: 2, costs: [3, 4] });
      const handle = inner.addFunction(secondOrderSupport(), {
        task: "adaptivePenalty",
        transform: { matrix, offset: [-1, 0, 0] },
      });
      return { value: inner.solve().value, multiplier: handle.multiplier };
    }
  });
});

describe("sums", () => {
  it("needs fewer calls with one model for each function", () => {
    const functions = times(30, (i) => ({ ...distanceTo([i / 3]), transform: { indices: [i] } }));
    const [separate, common] = [false, true].map((sumBundle) => minimize({ dimension: 30, functions }, { sumBundle }));
    expect(Math.max(separate.value, common.value)).toBeLessThan(1e-6);
    expect(separate.oracleCalls).toBeLessThan(common.oracleCalls / 2);
  });

  it("nests, with factors and transforms at each level, and lists the primals", () => {
    const tagged = (target) => ({ evaluate: (y) => ({ ...distanceTo([target]).evaluate(y), primal: target }) });
    const inner = sumOf([tagged(1), { function: tagged(5), factor: 3 }]);
    const solver = new BundleSolver({ dimension: 2 });
    const handle = solver.addFunction(sumOf([{ function: inner, transform: { indices: [1] } }, distanceTo([2, 4])]), {
      factor: 2,
    });
    const { value, point } = solver.solve();
    expectClose([value, ...point], [10, 2, 5]);
    expectClose(handle.approximatePrimal()[0], [1, 5]);
  });

  it.each([true, { localModels: 3 }, { localModels: 3, maxBundleSize: 5 }])(
    "recovers each function's primal from a common bundle (%o)",
    (sumBundle) => {
      const parts = times(12, (k) => randomKnapsack(6, 5, k));
      const solver = new BundleSolver({ dimension: 5, lower: 0, sumBundle });
      const handles = parts.map(({ oracle }) => solver.addFunction(oracle));
      const { value, status } = solver.solve({ tolerance: 1e-7 });
      const dots = (pick) =>
        sum(handles.map((handle, k) => sum(handle.approximatePrimal().map((x, j) => x * pick(parts[k])[j]))));
      expect(status).toBe("optimal");
      expect(dots((part) => part.profits)).toBeCloseTo(value, 3);
      for (let i = 0; i < 5; i++)
        expect(dots((part) => part.rows[i])).toBeLessThan(sum(parts.map((part) => part.capacities[i])) + 1e-3);
    },
  );

  it("gives local models to the functions that need them", () => {
    const hard = times(4, (k) => ({
      evaluate: coupled(10, k).evaluate,
      transform: { indices: times(10, (i) => 10 * k + i) },
    }));
    const easy = times(20, () => ({
      ...distanceTo(
        times(40, () => 0),
        2,
      ),
      factor: 1e-3,
    }));
    const [none, some] = [0, 4].map((localModels) =>
      minimize({ dimension: 40, functions: [...easy, ...hard] }, { sumBundle: { localModels } }),
    );
    expect(some.value).toBeCloseTo(none.value, 4);
    expect(some.oracleCalls).toBeLessThan(0.8 * none.oracleCalls);
  });

  it("by default gives many functions a model each, which saves calls", () => {
    const random = new Random(1);
    const functions = times(300, (k) => ({ ...distanceTo([random.normal()]), transform: { indices: [k % 100] } }));
    const [automatic, common] = ["auto", true].map((sumBundle) =>
      minimize({ dimension: 100, functions }, { sumBundle }),
    );
    expect(automatic.value).toBeCloseTo(common.value, 3);
    expect(automatic.oracleCalls).toBeLessThan(Math.min(70, common.oracleCalls));
  });

  it("names a nonconvex function within a common bundle", () => {
    const concave = { name: "dome", evaluate: ([y]) => ({ value: -3 * y * y, subgradient: [-6 * y] }) };
    const problem = { dimension: 1, start: 1, upper: 9, functions: [distanceTo([0], 2), concave] };
    expect(() => minimize(problem, { sumBundle: true })).toThrow(/dome.*not convex/);
  });
});
