import { Random } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { createBundleSolver, minimize, OracleError, sumOf } from "../src/index.js";
import { coupled, distanceTo, expectClose, sum, times } from "./functions.js";

const outside = (value, subgradient, primal?) => ({ value: Infinity, constraint: { value, subgradient, primal } });

/** 0 on the unit ball, and infinite outside it. */
const ball = {
  evaluate(y) {
    const radius = Math.hypot(...y);
    if (radius <= 1) return { value: 0, subgradient: y.map(() => 0) };
    return outside(
      radius - 1,
      y.map((entry) => entry / radius),
    );
  },
};

/** 0 where slope·z ≤ side. */
const halfLine = (slope, side) => ({
  evaluate: ([z]) => (slope * z - side > 1e-9 ? outside(slope * z - side, [slope]) : { value: 0, subgradient: [0] }),
});

describe("feasibility cuts", () => {
  it.each([2, 5, 20])("lead to the optimum over a ball in %d variables, from outside", (dimension) => {
    const costs = new Random(dimension).normalVector(dimension);
    const result = minimize({ dimension, start: 3, costs, ...ball }, { maxOracleCalls: 100 * dimension });
    expect(result.status).toMatch(/optimal/);
    expect(result.value).toBeCloseTo(-Math.hypot(...costs), 4);
    expect(Math.hypot(...result.point)).toBeLessThanOrEqual(1);
  });

  it("follow transforms, nested sums, changes and snapshots", () => {
    const problem = {
      dimension: 2,
      costs: [-1, 2],
      functions: [
        { ...halfLine(1, 4), transform: { matrix: [[2, 0]], offset: [1] } },
        sumOf([{ function: halfLine(-1, 3), transform: { indices: [1] } }]),
      ],
    };
    const solver = createBundleSolver(problem);
    expect(solver.solve()).toMatchObject({ status: "optimal", bound: expect.closeTo(-7.5, 6) });
    const twin = createBundleSolver(problem);
    twin.restore(structuredClone(solver.snapshot()));
    expect(twin.solve().oracleCalls).toBeLessThan(3);
    solver.modify((change) => change.reassignVariables([1, 0]));
    expectClose(solver.solve().point, [-3, 1.5]);
  });

  it("may come from an oracle that allows no rounding error", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 30; trial++) {
      const [a, b] = [random.uniform(0.1, 9), random.uniform(0.1, 9)];
      const evaluate = ([p, q]) => {
        const excess = a * p + b * q - 1;
        return excess > 0
          ? outside(excess, [a, b])
          : { value: Math.abs(p - q), subgradient: p > q ? [1, -1] : [-1, 1] };
      };
      const { status, value, bound } = minimize({ dimension: 2, start: 5, costs: [-0.1, -0.1], evaluate });
      expect([status, value]).toEqual(["optimal", expect.closeTo(-0.2 / (a + b), 5)]);
      expect(bound).toBeLessThanOrEqual(-0.2 / (a + b));
    }
  });

  it("prove that domains have no common point", () => {
    expect(minimize({ dimension: 1, functions: [halfLine(1, 1), halfLine(-1, -2)] }).status).toBe("infeasible");
    expect(minimize({ dimension: 2, lower: 0.8, ...ball }).status).toBe("infeasible");
  });

  it("add their rays to the recovered primal", () => {
    // The dual of min 3x over x ≥ 0 with x = 5, whose block is unbounded at prices above 3.
    const evaluate = ([y]) => (y > 3 + 1e-9 ? outside(y - 3, [1], [1]) : { value: 0, subgradient: [0], primal: [0] });
    const { value, primals } = minimize({ dimension: 1, costs: [-5], evaluate });
    expectClose([value, primals[0][0]], [-15, 5]);
  });

  it("must cut off the point", () => {
    const problem = { dimension: 1, evaluate: () => outside(-1, [1]) };
    expect(() => minimize(problem)).toThrow(/constraint has the value -1/);
  });
});

describe("an infinite value alone", () => {
  const barrier = ([y]) => (y > 0 ? { value: 50 * y - Math.log(y), subgradient: [50 - 1 / y] } : { value: Infinity });

  it("shortens the step", () => {
    const result = minimize({ dimension: 1, start: 100, evaluate: barrier });
    expect(result).toMatchObject({ status: "optimal", value: expect.closeTo(1 + Math.log(50), 5) });
  });

  it("is an error at the start", () => {
    expect(() => minimize({ dimension: 1, evaluate: barrier })).toThrow(OracleError);
  });

  it("does not pass a wall off as the optimum", () => {
    const evaluate = ([a, b]) =>
      a > 1 ? { value: Infinity } : { value: -a + Math.abs(b - 9), subgradient: [-1, Math.sign(b - 9)] };
    const { status, value } = minimize({ dimension: 2, evaluate }, { maxOracleCalls: 2000 });
    expect(value).toBeGreaterThan(0);
    expect(status).toBe("numerical_failure");
  });
});

describe("inexact values", () => {
  /** The exact cut from a point that is off by up to `error` in each entry. */
  function blurred({ evaluate }, error, random) {
    return {
      inexact: true,
      evaluate(y) {
        const near = y.map((entry) => entry + error * random.uniform(-1, 1));
        const { value, subgradient } = evaluate(near);
        return { value: value + sum(times(y.length, (i) => subgradient[i] * (y[i] - near[i]))), subgradient };
      },
    };
  }

  it("end at the level of their noise, and say what it was", () => {
    const exact = coupled(8);
    const result = minimize({ dimension: 8, ...blurred(exact, 1e-5, new Random(1)) }, { maxOracleCalls: 200 });
    expect(result.status).toMatch(/optimal/);
    expect(result.noise).toBeGreaterThan(0);
    expect(result.noise).toBeLessThan(1e-3);
    expect(exact.evaluate(result.point).value).toBeLessThan(1 + 1e-3);
    expect(result.bound).toBeLessThanOrEqual(1);
  });

  it("make no claim if the noise is large", () => {
    const { status, noise } = minimize({ dimension: 4, ...blurred(distanceTo([1, 2, 3, 4], 2), 0.3, new Random(1)) });
    expect(status).toBe("numerical_failure");
    expect(noise).toBeGreaterThan(1e-3);
  });

  it("are not reported for exact oracles", () => {
    expect(minimize({ dimension: 1, ...distanceTo([1]) }).noise).toBeUndefined();
  });
});
