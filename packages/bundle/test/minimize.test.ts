import { InputError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BundleSolver, minimize, minimizeAsync, OracleError } from "../src/index.js";
import { coupled, distanceTo, expectClose, randomKnapsack, sum, times } from "./functions.js";

describe("minimize", () => {
  it("finds the vertex of a polyhedral function in about as many calls as it has variables", () => {
    const problem = coupled(40);
    const start = new Float64Array(40);
    const result = minimize({ ...problem, start });
    expect(result.status).toBe("optimal");
    expectClose(result.point, problem.target);
    expect(result.oracleCalls).toBeLessThan(80);
    expect(start).toEqual(new Float64Array(40));
  });

  it("agrees with the closed form for separable functions with bounds and costs", () => {
    const property = fc.property(fc.nat(), fc.constantFrom(1, 2), (seed, power) => {
      const random = new Random(seed);
      const dimension = 1 + random.integer(12);
      const target = times(dimension, () => 3 * random.normal());
      const costs = times(dimension, () => random.uniform(-0.9, 0.9));
      const lower = times(dimension, () => [-Infinity, -1, 1][random.integer(3)]);
      const upper = times(dimension, () => [Infinity, 1, 2][random.integer(3)]);
      const best = target.map((t, i) => Math.min(Math.max(power === 1 ? t : t - costs[i] / 2, lower[i]), upper[i]));
      const oracle = distanceTo(target, power);
      const optimum = oracle.evaluate(best).value + sum(best.map((y, i) => y * costs[i])) + 5;
      const { status, value, point } = minimize({ dimension, lower, upper, costs, offset: 5, ...oracle });
      expect(status).toBe("optimal");
      expect(Math.abs(value - optimum)).toBeLessThan(2e-6 * (1 + Math.abs(optimum)));
      expect(point.every((y, i) => y >= lower[i] && y <= upper[i])).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it.each([
    [1e6, 1],
    [1, 1e6],
    [1, 1e-6],
    [1e6, 1e-6],
    [1e-6, 1e6],
  ])("solves a function scaled by %d, with variables scaled by %d", (outer, inner) => {
    const { evaluate } = coupled(10);
    const scaled = (y) => {
      const { value, subgradient } = evaluate(y.map((entry) => entry / inner));
      return { value: outer * value, subgradient: subgradient.map((g) => (outer * g) / inner) };
    };
    const { status, value, oracleCalls } = minimize({ dimension: 10, evaluate: scaled }, { tolerance: 1e-9 });
    expect(status).toBe("optimal");
    expect(value - outer).toBeLessThan(2e-9 * (1 + outer));
    expect(oracleCalls).toBeLessThan(60);
  });

  it("is not misled by a huge weight, or by a direction that is a billion times flatter than another", () => {
    expect(minimize({ dimension: 2, ...distanceTo([3, 4]) }, { weight: 1e12 }).value).toBeLessThan(1e-6);
    expect(minimize({ dimension: 2, ...distanceTo([1, 1e5], 1, [1e4, 1e-5]) }).value).toBeLessThan(1e-6);
  });

  it("claims nothing false on a quartic, whose distant subgradients are huge", () => {
    const random = new Random(3);
    const weights = times(30, () => 10 ** random.uniform(-8, 8));
    const { status, value } = minimize({
      dimension: 30,
      ...distanceTo(
        times(30, () => random.normal()),
        4,
        weights,
      ),
    });
    expect(status).toBe("optimal");
    expect(value).toBeLessThan(2e-6);
  });

  it.each([2, 5])("converges with a bundle of %i cuts", (maxBundleSize) => {
    const problem = { dimension: 6, ...distanceTo([1, 2, 3, 4, 5, 6], 2), lower: [2, 0, 0, 0, 0, 0], upper: 5 };
    expect(minimize(problem, { maxBundleSize }).value).toBeCloseTo(2, 4);
    const [few, many] = [maxBundleSize, 100].map((size) =>
      minimize(coupled(8), { maxBundleSize: size, tolerance: 1e-3 }),
    );
    expect(few.value).toBeLessThan(1.01);
    expect(few.oracleCalls).toBeGreaterThan(many.oracleCalls);
  });

  it("takes sparse subgradients, and saves calls with several minorants from each", () => {
    const piece = (y, i) => ({ value: Math.abs(y[i] - i), subgradient: { indices: [i], values: [y[i] < i ? -1 : 1] } });
    const pieces = (y) => times(30, (i) => piece(y, i)).sort((a, b) => b.value - a.value);
    const single = minimize({ dimension: 30, evaluate: (y) => pieces(y)[0] });
    const several = minimize({ dimension: 30, evaluate: (y) => ({ minorants: pieces(y) }) });
    expect(Math.max(single.value, several.value)).toBeLessThan(1e-6);
    expect(several.oracleCalls).toBeLessThan(single.oracleCalls / 2);
  });

  it.each([-1, 1])("reaches the optimum with an oracle that uses all the error it is allowed (sign %i)", (sign) => {
    const exact = distanceTo([1, 2, 3], 1.5);
    let early = 0;
    const evaluate = (y, { relativePrecision, nullStepBound }) => {
      const { value, subgradient } = exact.evaluate(y);
      if (value > nullStepBound + 0.01) {
        early++;
        const reported = (value + nullStepBound) / 2;
        return { value: reported, subgradient };
      }
      const error = relativePrecision * (1 + value);
      return { value: value + sign * error, minorants: [{ value: value - error, subgradient }] };
    };
    const { status, point, value } = minimize({ dimension: 3, evaluate }, { weight: 0.01 });
    expect(status).toBe("optimal");
    expect(exact.evaluate(point).value).toBeLessThan(2e-6);
    expect(Math.abs(value)).toBeLessThan(2e-6);
    expect(early).toBeGreaterThan(0);
  });

  it.each([
    [
      "a ridge",
      (y) => ({
        value: Math.abs(y[0] - y[1]) - 1e-3 * y[0],
        subgradient: [Math.sign(y[0] - y[1]) - 1e-3, -Math.sign(y[0] - y[1])],
      }),
    ],
    ["a logarithm", (y) => ({ value: -Math.log(y[0]), subgradient: [-1 / y[0], 0] })],
  ])("ends with unbounded on %s", (_, evaluate) => {
    expect(minimize({ dimension: 2, lower: 1, evaluate }, { maxOracleCalls: 2000 }).status).toBe("unbounded");
  });

  it("does not call a function unbounded when a far bound stops it", () => {
    const result = minimize({ dimension: 1, upper: 1e20, evaluate: ([y]) => ({ value: -y, subgradient: [-1] }) });
    expect(result).toMatchObject({ status: "optimal", value: -1e20 });
  });

  it("solves a problem with no variables, and one with no functions", () => {
    expect(minimize({ dimension: 0, evaluate: () => ({ value: 3, subgradient: [] }) })).toMatchObject({
      status: "optimal",
      value: 3,
    });
    expect(minimize({ dimension: 2, lower: -1, upper: 2, costs: [1, -1], functions: [] })).toMatchObject({
      status: "optimal",
      value: -3,
    });
  });
});

describe("primal recovery", () => {
  it.each([undefined, 6])(
    "gives a feasible primal with the dual's value, and its slacks (bundle size %s)",
    (maxBundleSize) => {
      const { profits, rows, capacities, oracle } = randomKnapsack(40, 6);
      const solver = new BundleSolver({ dimension: 6, lower: 0, maxBundleSize });
      const handle = solver.addFunction(oracle);
      const { value, point } = solver.solve({ tolerance: 1e-8 });
      const x = handle.approximatePrimal();
      const slacks = rows.map((row, i) => capacities[i] - sum(row.map((a, j) => a * x[j])));
      expect(Math.min(...slacks)).toBeGreaterThan(-1e-4);
      expect(sum(profits.map((p, j) => p * x[j]))).toBeCloseTo(value, 4);
      const report = solver.report();
      expectClose(report.boundMultipliers, slacks, 1e-4);
      expectClose(handle.aggregate().subgradient, slacks, 1e-9);
      expect(handle.centerPrimal()).toEqual(oracle.evaluate(report.center).primal);
      expect(handle.candidatePrimal()).toEqual(oracle.evaluate(report.candidate).primal);
      expect(oracle.evaluate(point).value).toBe(value);
    },
  );

  it("combines objects of numbers by itself, and anything else through combinePrimals", () => {
    const primalOf = (make, extra) => {
      const solver = new BundleSolver({ dimension: 1, start: 1, costs: 0.5 });
      const evaluate = ([y]) => ({ value: Math.abs(y), subgradient: [y < 0 ? -1 : 1], primal: make(y < 0 ? -1 : 1) });
      const handle = solver.addFunction({ evaluate, ...extra });
      solver.solve();
      return handle.approximatePrimal();
    };
    expect(primalOf((x) => ({ x, list: [2 * x] })).list[0]).toBeCloseTo(-1, 6);
    const combinePrimals = (primals, weights) => String(sum(primals.map((text, k) => weights[k] * Number(text))));
    expect(Number(primalOf(String, { combinePrimals }))).toBeCloseTo(-0.5, 6);
    expect(() => primalOf(String)).toThrow(/combinePrimals/);
  });
});

describe("bad oracles", () => {
  const good = distanceTo([1, 2, 3, 4]);
  const failingOnce = (fault) => {
    let calls = 0;
    return { evaluate: (y) => (++calls === 3 ? fault(good.evaluate(y)) : good.evaluate(y)) };
  };
  const throwing = () => {
    throw new RangeError("no licence");
  };

  it.each([
    [throwing, /no licence/],
    [() => undefined, /returned undefined/],
    [(answer) => ({ ...answer, value: Number.NaN }), /value is NaN/],
    [(answer) => ({ ...answer, subgradient: [1] }), /1 entries, but needs 4/],
    [(answer) => ({ ...answer, subgradient: [1, Infinity, 0, 0] }), /Infinity at index 1/],
    [(answer) => ({ ...answer, subgradient: { indices: [4], values: [1] } }), /index 4/],
    [(answer) => ({ ...answer, subgradient: { indices: [1, 1], values: [1, 1] } }), /repeats/],
    [(answer) => ({ value: answer.value - 1, minorants: [answer] }), /above the function's/],
    [(answer) => ({ ...answer, value: answer.value + 100 }), /subgradient is wrong or the function is not convex/],
  ])("names the function and the call, keeps the best point, and goes on (%#)", (fault, message) => {
    const solver = new BundleSolver({ dimension: 4 });
    solver.addFunction(failingOnce(fault), { name: "plant" });
    expect(() => solver.solve()).toThrow(new RegExp(`Function plant, call 3: .*${message.source}`));
    const { point, value } = solver.best();
    expect(value).toBeLessThan(10);
    expect(good.evaluate(point).value).toBe(value);
    expect(solver.solve().value).toBeLessThan(1e-6);
  });

  it("gives minimize's caller the cause and the best point", async () => {
    const faulty = failingOnce(throwing);
    const error = await minimizeAsync({ dimension: 4, evaluate: async (y) => faulty.evaluate(y) }).catch((e) => e);
    expect(error).toBeInstanceOf(OracleError);
    expect(error.cause).toBeInstanceOf(RangeError);
    expect(error.best.value).toBeLessThan(10);
  });

  it("reports a concave function", () => {
    const evaluate = ([y]) => ({ value: -y * y, subgradient: [-2 * y] });
    expect(() => minimize({ dimension: 1, start: 1, upper: 9, evaluate })).toThrow(/not convex/);
  });

  it("lets the functions of a sum share one array", () => {
    const subgradient = new Float64Array(1);
    const functions = [1, 2, 7].map((target) => ({
      evaluate: ([y]) => ({ value: Math.abs(y - target), subgradient: subgradient.fill(Math.sign(y - target)) }),
    }));
    expect(minimize({ dimension: 1, functions }).value).toBeCloseTo(6, 6);
  });

  it("is not disturbed by an oracle that overwrites its point and reuses its arrays", () => {
    const subgradient = new Float64Array(4);
    const evaluate = (y) => {
      const answer = good.evaluate(y);
      subgradient.set(answer.subgradient);
      y.fill(Number.NaN);
      return { value: answer.value, subgradient };
    };
    expectClose(minimize({ dimension: 4, evaluate }).point, [1, 2, 3, 4]);
  });

  it.each([
    [{ lower: [0, 2], upper: 1 }, {}, /variable 1 are crossed/],
    [{ dimension: 1.5 }, {}, /dimension/],
    [{ start: [1] }, {}, /start must have 2 entries/],
    [{ evaluate: undefined }, {}, /evaluate/],
    [{ evaluate: async () => ({}) }, {}, /solveAsync/],
    [{}, { tolerance: -1 }, /tolerance/],
    [{}, { maxBundleSize: 1 }, /maxBundleSize/],
    [{}, { proximalTerm: "round" }, /one of identity/],
    [{}, { weightRule: { next: () => 0 } }, /weight rule/],
  ])("refuses bad input (%#)", (problem, options, message) => {
    const run = () => minimize({ dimension: 2, ...distanceTo([1, 2]), ...problem }, options);
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});
