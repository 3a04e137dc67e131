import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { BundleSolver, createBundleSolver, minimize, minimizeAsync } from "../src/index.js";
import { coupled, distanceTo, expectClose, times } from "./functions.js";

const problem = coupled(15);
const later = (f) => ({ evaluate: async (y) => f.evaluate(y) });

describe("controlling a run", () => {
  it("takes the same steps at once, step by step and asynchronously", async () => {
    const whole = minimize(problem);
    const solver = createBundleSolver(problem);
    let result = solver.solve({ maxIterations: 0 });
    do {
      const before = solver.report();
      result = solver.solve({ maxNullSteps: 2, stopAtDescentStep: true });
      expect(solver.report().nullSteps - before.nullSteps).toBeLessThanOrEqual(2);
      expect(solver.report().descentSteps - before.descentSteps).toBeLessThanOrEqual(1);
    } while (result.status === "iteration_limit");
    expect(result.point).toEqual(whole.point);
    expect(solver.report().oracleCalls).toBe(whole.oracleCalls);
    expect((await minimizeAsync({ dimension: 15, ...later(problem) })).point).toEqual(whole.point);
  });

  it("ends a smooth problem also when it is run one iteration at a time", () => {
    const solver = createBundleSolver({
      dimension: 20,
      offset: 1,
      ...distanceTo(
        times(20, (i) => i),
        1.5,
      ),
    });
    const statuses = times(600, () => solver.solve({ maxIterations: 1 }).status);
    expect(statuses).toContain("optimal");
  });

  it.each([
    [{ maxOracleCalls: 7 }, "iteration_limit", 7],
    [{ maxIterations: 7 }, "iteration_limit", 8],
    [{ timeLimit: 0 }, "time_limit", 1],
    [{ onProgress: ({ iterations }) => iterations === 4 && "stop" }, "interrupted", 5],
    [{ signal: AbortSignal.abort() }, "interrupted", 1],
  ])("stops at a limit with the lowest point seen (%#)", (options, status, oracleCalls) => {
    const values = [];
    const evaluate = (y) => {
      values.push(problem.evaluate(y).value);
      return problem.evaluate(y);
    };
    expect(minimize({ dimension: 15, evaluate }, options)).toMatchObject({
      status,
      oracleCalls,
      value: Math.min(...values),
    });
  });

  it("does not wait for a hanging oracle once it is aborted, and can go on", async () => {
    const controller = new AbortController();
    let calls = 0;
    const evaluate = (y) =>
      ++calls === 5 ? new Promise(() => setTimeout(() => controller.abort())) : problem.evaluate(y);
    const solver = createBundleSolver({ dimension: 15, evaluate });
    expect((await solver.solveAsync({ signal: controller.signal })).status).toBe("interrupted");
    expect((await solver.solveAsync()).value).toBeCloseTo(1, 5);
  });

  it("asks all oracles of a sum before it waits, and refuses changes meanwhile", async () => {
    const solver = new BundleSolver({ dimension: 1 });
    let [running, most] = [0, 0];
    for (const target of [1, 2, 7]) {
      solver.addFunction({
        async evaluate(y) {
          most = Math.max(most, ++running);
          await null;
          expect(() => solver.setCenter([0])).toThrow(/waits for an oracle/);
          running--;
          return distanceTo([target]).evaluate(y);
        },
      });
    }
    expectClose((await solver.solveAsync()).point, [2]);
    expect(most).toBe(3);
  });

  it("reports a state that fits together", () => {
    const solver = createBundleSolver(problem);
    solver.solve({ maxNullSteps: 3 });
    const report = solver.report();
    expect(report).toMatchObject({ lastStep: "null", nullSteps: 3, iterations: report.oracleCalls - 1 });
    expect(solver.functions.map(({ oracleCalls }) => oracleCalls)).toEqual([report.oracleCalls]);
    expect(report.centerValue).toBe(problem.evaluate(report.center).value);
    expect(report.candidateValue).toBe(problem.evaluate(report.candidate).value);
    expect(report.cutValue).toBeLessThan(Math.min(report.centerValue, report.candidateValue));
    expect(report.aggregateNorm).toBeCloseTo(Math.hypot(...report.aggregate), 9);
    expect(Object.keys(report.timings)).toEqual(["oracle", "subproblem", "model"]);
  });
});

describe("snapshots", () => {
  const functions = times(6, (k) => ({ evaluate: coupled(12, k).evaluate }));

  it.each([false, { localModels: 2 }])("resume without redoing the work (sum bundle %o)", (sumBundle) => {
    const build = () => createBundleSolver({ dimension: 12, functions }, { sumBundle });
    const whole = build().solve();
    const first = build();
    first.solve({ maxIterations: whole.iterations - 4 });
    const second = build();
    second.restore(structuredClone(first.snapshot()));
    const rest = second.solve();
    expect(rest.value).toBeCloseTo(whole.value, 3);
    expect(rest.oracleCalls).toBeLessThan(whole.oracleCalls / 2);
  });

  it("open from format version 1", () => {
    const text = readFileSync(new URL("fixtures/snapshot-1.json", import.meta.url), "utf8");
    const snapshot = JSON.parse(text, (_, value) => (value?.doubles ? Float64Array.from(value.doubles) : value));
    const solver = createBundleSolver(coupled(3));
    solver.restore(snapshot);
    const result = solver.solve();
    expect(result.value).toBeCloseTo(1, 6);
    expect(result.oracleCalls).toBeLessThan(minimize(coupled(3)).oracleCalls - 3);
  });

  it("are refused by another problem", () => {
    const snapshot = createBundleSolver(problem).snapshot();
    expect(() => createBundleSolver(coupled(3)).restore(snapshot)).toThrow(/15 variables/);
    expect(() => createBundleSolver({ dimension: 15, functions: [] }).restore(snapshot)).toThrow(/1 functions/);
    expect(() => createBundleSolver(problem).restore({ ...snapshot, formatVersion: 9 })).toThrow(/version 9/);
  });
});
