import { NumericalError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { BundleSolver, minimize, sumOf } from "../src/index.js";
import { StoppingTest } from "../src/stopping.js";
import { coupled, distanceTo, sum, times } from "./functions.js";

describe("nearly parallel cuts", () => {
  it.each([1, 2, 3])("do not stall a sum of many smooth functions of %d variables", (dimension) => {
    const random = new Random(dimension);
    const targets = times(40, () => Array.from(random.normalVector(dimension)));
    const functions = targets.map((target) => distanceTo(target, 2));
    const mean = times(dimension, (i) => sum(targets.map((target) => target[i])) / 40);
    const offset = -sum(functions.map((f) => f.evaluate(mean).value));
    const result = minimize({ dimension, start: 3, offset, functions }, { tolerance: 1e-8, maxOracleCalls: 60 });
    expect(result).toMatchObject({ status: "optimal", value: expect.closeTo(0, 7) });
  });

  it("of an inexact oracle stand in the subproblem with columns of their own", () => {
    const random = new Random(1);
    const functions = times(31, (k) => ({
      inexact: true,
      evaluate(y) {
        const { value, subgradient } = distanceTo([k, -k]).evaluate(y);
        return { value: value - 1e-6 * random.uniform(), subgradient };
      },
    }));
    const result = minimize({ dimension: 2, functions }, { maxOracleCalls: 20 });
    expect(result).toMatchObject({ status: "optimal", value: expect.closeTo(480, 2) });
  });
});

describe("rows and constraints", () => {
  it("cost no accuracy where the variables are small and the oracle allows no rounding error", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 10; trial++) {
      const [a, b] = [random.uniform(1e7, 9e7), random.uniform(1e7, 9e7)];
      const evaluate = ([p, q]) => {
        const excess = a * p + b * q - 1;
        if (excess > 0) return { value: Infinity, constraint: { value: excess, subgradient: [a, b] } };
        return { value: 1e8 * Math.abs(p - q), subgradient: p > q ? [1e8, -1e8] : [-1e8, 1e8] };
      };
      const result = minimize({ dimension: 2, start: 1e-7, costs: -1e7, evaluate });
      expect(result).toMatchObject({ status: "optimal", value: expect.closeTo(-2e7 / (a + b), 5) });
    }
  });

  it("are not called infeasible because an entry is small", () => {
    const rows = { matrix: times(2, (r) => (r === 0 ? [1, 0] : [-1, 1e-12])), lower: [0, 1] };
    expect(() => minimize({ dimension: 2, rows, ...distanceTo([0, 0]) })).toThrow(NumericalError);
  });

  it("keep a modest penalty where a bound lies just behind its constraint", () => {
    const solver = new BundleSolver({ dimension: 1, start: 2, lower: -0.001, costs: -0.5, weight: 1e-3 });
    const evaluate = ([y]) => ({ value: y, subgradient: [1] });
    const handle = solver.addFunction({ evaluate }, { task: "adaptivePenalty", factor: 1000 });
    solver.configure({ subproblemSolver: "activeSet" });
    const result = solver.solve({ onProgress: () => expect(handle.factor).toBeLessThan(1e5) });
    expect(result).toMatchObject({ status: "optimal", value: expect.closeTo(0, 5) });
  });
});

describe("a run ends", () => {
  it("without a claim if rounding hides more than a thousandth", () => {
    const { evaluate } = coupled(3);
    const functions = [{ evaluate, factor: 1e12 }];
    expect(minimize({ dimension: 3, offset: -1e12, functions }).status).toBe("numerical_failure");
  });

  it("if the tolerance is finer than the variables can resolve", () => {
    const { target, ...f } = coupled(3);
    const functions = [{ evaluate: f.evaluate, transform: { offset: times(3, () => -1e7) } }];
    const { status, value } = minimize(
      { dimension: 3, start: 1e7, functions },
      { tolerance: 1e-13, maxOracleCalls: 500 },
    );
    expect(status).not.toBe("iteration_limit");
    expect(value).toBeCloseTo(1, 6);
  });
});

it("the search for a bound comes up as often in a long run as in a short one", () => {
  const test = new StoppingTest();
  const isDue = (count) => {
    test.restart({ count, recent: [] });
    return Number(test.isSearchDue);
  };
  expect([50, 500, 5000].map((first) => sum(times(first, (k) => isDue(first + k))))).toEqual([8, 8, 8]);
});

describe("a nested sum", () => {
  it("reports the noise of its inexact oracles", () => {
    const random = new Random(1);
    const blurred = (k) => ({
      inexact: true,
      evaluate(y) {
        const { value, subgradient } = distanceTo([k, -k], 2).evaluate(y);
        return { value: value - 1e-3 * random.uniform(), subgradient };
      },
    });
    const { status, value, noise } = minimize({ dimension: 2, functions: [sumOf(times(5, blurred))] });
    expect([status, value]).toEqual(["near_optimal", expect.closeTo(20, 1)]);
    expect(noise).toBeGreaterThan(1e-6);
  });
});
