import { readFileSync } from "node:fs";
import { Random } from "@minorant/matrix";
import { ActiveSetSolver } from "@minorant/qp";
import { describe, expect, it } from "vitest";
import {
  boxOracle,
  boxSupport,
  convexQuadratic,
  createBundleSolver,
  minimize,
  minimizeAsync,
  sumOf,
} from "../src/index.js";
import { coupled, distanceTo, expectClose, sum, times } from "./functions.js";

/** Σₖ Σᵢ |yᵢ − targetₖᵢ|, whose minimum is at the medians. Each function's primal is its subgradient. */
function medians(count, dimension) {
  const random = new Random(count);
  const targets = times(count, () => Array.from(random.normalVector(dimension)));
  const functions = targets.map((target) => ({
    evaluate(y) {
      const answer = distanceTo(target).evaluate(y);
      return { ...answer, primal: answer.subgradient };
    },
  }));
  const middle = times(dimension, (i) => targets.map((target) => target[i]).sort((a, b) => a - b)[count >> 1]);
  return { dimension, functions, optimum: sum(functions.map((f) => f.evaluate(middle).value)) };
}

/** The dual of choosing one value for copies that each prefer their own: the multipliers sum to 0. */
function consensus(count) {
  const random = new Random(1);
  const tables = times(count, () => times(4, () => random.uniform()));
  const functions = tables.map((table, k) => ({
    transform: { indices: times(4, (i) => 4 * k + i) },
    evaluate(y) {
      const best = table.reduce((top, cost, i) => (y[i] - cost > y[top] - table[top] ? i : top), 0);
      return { value: y[best] - table[best], subgradient: { indices: [best], values: [1] } };
    },
  }));
  const matrix = times(4, (i) => times(4 * count, (j) => Number(j % 4 === i)));
  const optimum = -Math.min(...times(4, (i) => sum(tables.map((table) => table[i]))));
  return { dimension: 4 * count, functions, rows: { matrix, lower: 0, upper: 0 }, optimum };
}

const storedBytes = (solver) => {
  const count = (data) =>
    ArrayBuffer.isView(data) ? data.byteLength : typeof data === "object" ? sum(Object.values(data).map(count)) : 8;
  return count(solver.snapshot().models);
};

describe("a large sum", () => {
  it.each([200, 201, 600])("of %d functions in variables of their own takes few calls", (count) => {
    const problem = consensus(count);
    const { status, value, oracleCalls } = minimize(problem);
    expect(status).toMatch(/optimal/);
    expect(value / problem.optimum).toBeCloseTo(1, 5);
    expect(oracleCalls).toBeLessThan(60);
  });

  it("of far more functions than variables is solved in groups, with each function's primal and aggregate", () => {
    const problem = medians(801, 2);
    const solver = createBundleSolver(problem);
    expect(solver.solve().value).toBeCloseTo(problem.optimum, 2);
    expect(solver.snapshot().models.groups.length).toBeLessThan(250);
    expect(sum(solver.functions.map((handle) => handle.approximatePrimal()[0]))).toBeCloseTo(0, 5);
    expectClose(solver.functions[400].aggregate().subgradient, solver.functions[400].approximatePrimal());
  });

  it("of costly functions keeps a model for each", () => {
    const { functions, ...problem } = medians(401, 1);
    const solver = createBundleSolver({ ...problem, functions: functions.map((f) => ({ ...f, costly: true })) });
    expect(solver.solve().value).toBeCloseTo(problem.optimum, 3);
    expect(solver.snapshot().models.groups).toEqual([]);
  });

  it("stays within its memory, still recovers the primals, and goes on from a snapshot and a change", () => {
    const problem = medians(41, 40);
    const settings = { memoryLimit: 150_000, tolerance: 1e-4 };
    const first = createBundleSolver(problem, settings);
    first.solve({ maxIterations: 25, onProgress: () => expect(storedBytes(first)).toBeLessThan(150_000) });
    const solver = createBundleSolver(problem, settings);
    solver.restore(first.snapshot());
    expect(solver.solve(settings).value / problem.optimum).toBeCloseTo(1, 3);
    expect(Math.abs(sum(solver.functions.map((handle) => handle.approximatePrimal()[0])))).toBeLessThan(0.5);
    solver.modify((change) => change.appendVariables({ count: 1, lower: 1, costs: 100 }));
    expect((solver.solve(settings).value - 100) / problem.optimum).toBeCloseTo(1, 3);
  });

  it("forms groups when it is nested, and merges them to fit its memory", () => {
    const { dimension, functions, optimum } = medians(601, 3);
    const problem = { dimension, functions: [sumOf([sumOf(functions.slice(0, 400)), ...functions.slice(400)])] };
    const settings = { memoryLimit: 500_000, tolerance: 1e-5 };
    const exact = new ActiveSetSolver();
    const counts = [];
    const solve = (subproblem) => counts.push(subproblem.blocks.length) && exact.solve(subproblem);
    const first = createBundleSolver(problem, { ...settings, subproblemSolver: { solve } });
    first.solve({ maxIterations: 6 });
    expect(counts[0]).toBeLessThan(500);
    expect(counts.at(-1)).toBeLessThan(300);
    const solver = createBundleSolver(problem, settings);
    solver.restore(first.snapshot());
    expect(solver.solve(settings).value / optimum).toBeCloseTo(1, 4);
    const [inner, ...others] = solver.functions[0].approximatePrimal();
    expect(Math.abs(sum([...inner, ...others].map((primal) => primal[0])))).toBeLessThan(3);
  });

  it.each([1, 2])("goes on from a snapshot of format %d with common cuts", (version) => {
    const text = readFileSync(new URL(`fixtures/snapshot-${version}-sum.json`, import.meta.url), "utf8");
    const snapshot = JSON.parse(text, (_, value) => (value?.doubles ? Float64Array.from(value.doubles) : value));
    const functions = times(211, (k) => distanceTo([k]));
    const solver = createBundleSolver({ dimension: 1, functions });
    solver.restore(snapshot);
    expect(solver.solve()).toMatchObject({ status: "optimal", value: expect.closeTo(105 * 106, 2) });
  });
});

describe("a batch", () => {
  const parts = [distanceTo([1]), distanceTo([4, 2]), distanceTo([9, 3])];
  const functions = [{ transform: { indices: [1] }, factor: 3 }, {}, {}, boxSupport({ lower: -0.1, upper: 0.1 })];
  const evaluateAll = (y) => [parts[0].evaluate([y[1]]), parts[1].evaluate(y), parts[2].evaluate(y), undefined];

  it("takes the steps of the functions one by one, also through promises", async () => {
    const single = minimize({ dimension: 2, functions: functions.map((f, k) => ({ ...f, ...parts[k] })) });
    expect(single.value).toBeCloseTo(8.5, 5);
    const same = { point: single.point, oracleCalls: single.oracleCalls };
    expect(minimize({ dimension: 2, functions, evaluateAll })).toMatchObject(same);
    expect(await minimizeAsync({ dimension: 2, functions, evaluateAll: async (y) => evaluateAll(y) })).toMatchObject(
      same,
    );
  });

  it("is named when it fails, and the hook for the end still runs", () => {
    const ends = [];
    const problem = { dimension: 2, functions, onEnd: (result) => ends.push(result?.status) };
    minimize({ ...problem, evaluateAll });
    expect(() => minimize({ ...problem, evaluateAll: () => [] })).toThrow(/evaluateAll, call 1: .*array of 4/);
    expect(ends).toEqual(["optimal", undefined]);
  });
});

describe("an exact quadratic", () => {
  const target = Array.from(new Random(3).normalVector(50));

  it("gives the soft threshold with a true bound, in fewer calls than its oracle", () => {
    const loss = distanceTo(target);
    const exact = minimize({ dimension: 50, functions: [loss, convexQuadratic({ diagonal: 2 })] });
    const sampled = minimize({
      dimension: 50,
      functions: [
        loss,
        distanceTo(
          times(50, () => 0),
          2,
        ),
      ],
    });
    const best = target.map((entry) => Math.sign(entry) * Math.min(Math.abs(entry), 0.5));
    const optimum = loss.evaluate(best).value + sum(best.map((entry) => entry * entry));
    expect(exact.status).toBe("optimal");
    expect(exact.bound).toBeLessThanOrEqual(optimum);
    expect(exact.bound).toBeCloseTo(optimum, 4);
    expect(exact.oracleCalls).toBeLessThan(sampled.oracleCalls);
  });

  it("solves least squares through a matrix, a transform and a factor, and follows a change", () => {
    const transform = {
      matrix: [
        [1, 0],
        [0, 1],
        [1, 1],
      ],
      offset: [-1, -2, -6],
    };
    const solver = createBundleSolver({
      dimension: 2,
      functions: [{ ...convexQuadratic({ diagonal: 1 }), transform, factor: 4 }],
    });
    expectClose([solver.solve({ tolerance: 1e-12 }).value, ...solver.best().point], [6, 2, 3]);
    solver.modify((change) => change.deleteVariables([0]));
    expectClose(solver.solve({ tolerance: 1e-12 }).point, [4]);
    const form = convexQuadratic({
      matrix: [
        [2, 1],
        [1, 2],
      ],
    });
    expect(minimize({ dimension: 2, costs: [-3, -3], functions: [form] }).value).toBeCloseTo(-3, 5);
  });

  it("works as a constraint within a sum, and refuses what is not convex", () => {
    const tiny = { evaluate: () => ({ value: 0, subgradient: [0, 0] }) };
    const penalty = { ...convexQuadratic({ diagonal: 2 }), task: "constantPenalty" };
    expect(minimize({ dimension: 2, costs: [2, 0], functions: [tiny, penalty] }).value).toBeCloseTo(-1, 5);
    const saddle = convexQuadratic({
      matrix: [
        [1, 2],
        [2, 1],
      ],
    });
    expect(() => minimize({ dimension: 2, functions: [saddle] })).toThrow(/eigenvalue -/);
  });
});

describe("a box oracle", () => {
  const evaluate = (z) => {
    const x = Array.from(z, (entry) => Number(entry > 0));
    return { value: sum(z.filter((entry) => entry > 0)), subgradient: x, primal: { chosen: x } };
  };
  const transform = { offset: [-1, -2] };

  it("has the exact model, with its own primals", () => {
    const box = boxOracle({ lower: 0, upper: 1, evaluate, primalAt: (x) => ({ chosen: Array.from(x) }) });
    const solver = createBundleSolver({ dimension: 2, costs: [-0.25, -0.5], functions: [{ ...box, transform }] });
    expect(solver.solve().value).toBeCloseTo(-1.25, 6);
    expect(solver.report().nullSteps).toBe(0);
    expectClose(solver.functions[0].approximatePrimal().chosen, [0.25, 0.5]);
    expect(solver.functions[0].centerPrimal().chosen).toHaveLength(2);
  });

  it("is checked against its box", () => {
    const box = boxOracle({ lower: -1, upper: 1, evaluate });
    expect(() => minimize({ dimension: 2, functions: [{ ...box, transform }] })).toThrow(/maximum over its box is 3/);
  });
});

it("takes rows from a matrix of another copy of the library", () => {
  const foreign = { rows: 1, columns: 3, columnStarts: [0, 1, 1, 1], rowIndices: [0], values: [2] };
  const { point } = minimize({ ...coupled(3), rows: { matrix: foreign, lower: 14, upper: 14 } });
  expect(point[0]).toBeCloseTo(7, 8);
  expect(() => minimize({ ...coupled(3), rows: { matrix: [[1, 2]] } })).toThrow(/row 0, must have 3 entries/);
});
