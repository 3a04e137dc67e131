import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { minimize } from "../src/index.js";
import { coupled, distanceTo, sum, times } from "./functions.js";

describe("the bound", () => {
  it("never lies above the optimum on a box, and ends within the tolerance", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const dimension = 1 + random.integer(8);
      const target = times(dimension, () => 3 * random.normal());
      const weights = times(dimension, () => 10 ** random.uniform(-3, 3));
      const power = 1 + random.integer(2);
      const optimum = sum(target.map((entry, i) => weights[i] * Math.max(Math.abs(entry) - 2, 0) ** power));
      const bounds = [];
      const result = minimize(
        { dimension, lower: -2, upper: 2, ...distanceTo(target, power, weights) },
        { onProgress: ({ bound }) => bounds.push(bound) },
      );
      expect(Math.max(...bounds.slice(1), result.bound)).toBeLessThanOrEqual(optimum * (1 + 1e-15));
      expect(result.status).toBe("optimal");
      expect(result.value - result.bound).toBeLessThanOrEqual(1e-6 * (1 + result.value));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("is NaN until the model has a minimum, while the estimate is not", () => {
    const early = minimize(coupled(10), { maxOracleCalls: 5 });
    expect(early.bound).toBeNaN();
    expect(early.estimate).toBeLessThan(early.value);
    const { bound } = minimize(coupled(10));
    expect(bound).toBeLessThanOrEqual(1);
    expect(bound).toBeGreaterThan(1 - 2e-6);
  });

  it("is the model's minimum when a limit ends the run", () => {
    const { status, bound } = minimize({ ...coupled(12), lower: -9, upper: 9 }, { maxOracleCalls: 12 });
    expect(status).toBe("iteration_limit");
    expect(bound).toBeLessThanOrEqual(1);
  });

  it("shows the flat side of a box", () => {
    const problem = { dimension: 2, lower: 0, upper: [2, 2e11], ...distanceTo([1, 1e11], 1, [1, 1e-11]) };
    expect(minimize(problem)).toMatchObject({ status: "optimal", value: expect.closeTo(0, 6) });
  });
});

describe("the stopping test", () => {
  it("never takes longer at a looser tolerance", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const dimension = 2 + (seed % 25);
      const target = Array.from(new Random(seed).normalVector(dimension));
      const problem = seed % 2 ? coupled(dimension, seed) : { dimension, ...distanceTo(target, 1.5) };
      const calls = [1e-2, 1e-3, 1e-5, 1e-7].map((tolerance) => minimize(problem, { tolerance }).oracleCalls);
      expect(calls).toEqual(calls.toSorted((a, b) => a - b));
    });
    fc.assert(property, { seed: 1, numRuns: 16 });
  });

  it("follows a valley whose slopes differ by 1e9", () => {
    const [best, scales] = [
      [7e5, -2e6, 1.5e6],
      [1, 3e-5, 1e-9],
    ];
    const evaluate = (y) => {
      const z = scales.map((scale, i) => scale * (y[i] - best[i]));
      const length = Math.hypot(...z);
      return { value: 1 + length, subgradient: z.map((entry, i) => (scales[i] * entry) / (length || 1)) };
    };
    expect(minimize({ dimension: 3, evaluate }).value).toBeCloseTo(1, 5);
  });

  it("says near_optimal where a small bundle can prove nothing", () => {
    // With a kink in only half of the directions, the aggregate of a few cuts vanishes very slowly.
    const kinked = coupled(30);
    const evaluate = (y) => {
      const { value, subgradient } = kinked.evaluate(y.subarray(0, 30));
      const rest = y.subarray(30);
      return {
        value: value + sum(rest.map((z) => (z - 50) ** 2)) / 100,
        subgradient: [...subgradient, ...rest.map((z) => (z - 50) / 50)],
      };
    };
    const { status, value, bound } = minimize({ dimension: 60, evaluate }, { tolerance: 1e-2, maxBundleSize: 4 });
    expect([status, bound]).toEqual(["near_optimal", Number.NaN]);
    expect(value).toBeLessThan(1.05);
  });
});

describe("the defaults", () => {
  it("recover from secants that differ by many orders of magnitude", () => {
    const dimension = 30;
    const start = times(dimension, (i) => (i % 7 === 0 ? 40 : Math.sin(i)));
    const evaluate = (y) => ({
      value: sum(y.map((entry) => Math.cosh(entry) + Math.abs(entry))),
      subgradient: y.map((entry) => Math.sinh(entry) + Math.sign(entry)),
    });
    expect(minimize({ dimension, start, evaluate }, { maxOracleCalls: 900 }).value).toBeCloseTo(dimension, 3);
  });

  it.each([1e-6, 1, 1e6])("solve a constraint in units of %d", (unit) => {
    const evaluate = (y) => {
      const d = Array.from(y, (entry) => entry - 10);
      const radius = Math.hypot(...d);
      return { value: unit * (radius - 1), subgradient: d.map((entry) => (unit * entry) / radius) };
    };
    const problem = { dimension: 4, costs: [1, -1, 1, 1], functions: [{ task: "adaptivePenalty", evaluate }] };
    expect(minimize(problem, { maxOracleCalls: 200 }).value).toBeCloseTo(18, 3);
  });

  it("keep the weight finite", () => {
    const weightRule = { next: ({ weight }) => Math.min(weight * 1e100, Number.MAX_VALUE) };
    expect(minimize(coupled(3), { weightRule, maxOracleCalls: 300 }).value).toBeLessThan(Infinity);
  });
});
