import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError } from "@minorant/core";
import { createBundleSolver, OracleError } from "@minorant/solver";
import { expect, test } from "vitest";
import { minimizeModule, withOracles } from "../src/index.js";
import { file, medianOptimum, medianSource } from "./modules.js";

test("the iterates do not depend on the number of threads, though each oracle has state", async () => {
  const before = "y = y.map((entry) => entry + 1e-13 * calls);";
  const runs = [];
  for (const threads of [1, 2, 3]) {
    const trail: number[] = [];
    const path = file(`state-${threads}.mjs`, medianSource({ before }));
    const result = await minimizeModule(path, { threads, onProgress: ({ objective }) => trail.push(objective) });
    runs.push({ status: result.status, point: result.point, calls: result.oracleCalls, trail });
  }
  expect(runs[0].status).toBe("optimal");
  expect(runs[0].trail.at(-1)).toBeCloseTo(medianOptimum(), 3);
  expect(runs).toEqual([runs[0], runs[0], runs[0]]);
});

test("each thread loads the module once, each function stays on one thread, and spare threads are not started", async () => {
  const log = file("threads.log", "");
  const head = `import { appendFileSync } from "node:fs"; import { threadId } from "node:worker_threads";
    const note = (what) => appendFileSync(${JSON.stringify(log)}, what + " " + threadId + "\\n"); note("load");`;
  await minimizeModule(pathToFileURL(file("home.mjs", medianSource({ count: 3, head, before: "note(k);" }))), {
    threads: 8,
  });
  const lines = readFileSync(log, "utf8").trim().split("\n");
  const homes = [...new Set(lines.filter((line) => !line.startsWith("load")))];
  expect(lines.filter((line) => line.startsWith("load"))).toHaveLength(4);
  expect(homes).toHaveLength(3);
  expect(new Set(homes.map((line) => line.split(" ")[1])).size).toBe(3);
});

test("primals come back, and transforms, factors and methods of a class stay in force", async () => {
  // 2|y − 1| + |y| + |y + 4|, from asynchronous oracles that all write into one array.
  const source = `const shared = new Float64Array(1);
    class Absolute {
      #name = "sign";
      constructor(shift, factor) { this.transform = { offset: [shift] }; this.factor = factor; }
      evaluate([y]) {
        shared[0] = y < 0 ? -1 : 1;
        return { minorants: [{ value: Math.abs(y), subgradient: shared, primal: { sign: shared[0] }, extra() {} }] };
      }
      combinePrimals(primals, weights) { return { [this.#name]: primals.reduce((sum, p, k) => sum + weights[k] * p.sign, 0) }; }
    }
    const later = { evaluate: async ([y]) => ({ value: Math.abs(y), subgradient: { indices: [0], values: [Math.sign(y)] } }) };
    export default Object.freeze({ dimension: 1, start: [9], functions: [new Absolute(-1, 3), later, new Absolute(4, 1)] });`;
  const { value, primals } = await withOracles(file("primal.mjs", source), { threads: 2 }, async (problem) => {
    const solver = createBundleSolver(problem, { sumBundle: { localModels: Infinity } });
    const { value } = await solver.solveAsync({ tolerance: 1e-9 });
    return { value, primals: solver.functions.map((f) => f.approximatePrimal()) };
  });
  expect(value).toBeCloseTo(6, 6);
  expect(primals).toEqual([{ sign: expect.closeTo(-2 / 3, 4) }, undefined, { sign: expect.closeTo(1, 4) }]);
});

test("an oracle's error has its function, its call, its own stack and the best point", async () => {
  const path = file(
    "throws.mjs",
    medianSource({ before: "if (k === 3 && calls === 2) throw new RangeError('no licence');" }),
  );
  const error = await minimizeModule(path, { threads: 2 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(OracleError);
  expect(error).toMatchObject({ message: "Function 3, call 2: no licence", best: { point: new Float64Array(4) } });
  expect(error.cause).toMatchObject({ name: "RangeError", stack: expect.stringMatching(/throws\.mjs:\d+/) });
});

test.each([
  ["if (k === 1) return { value: NaN, subgradient: y };", /Function 1, call 1: the value is NaN/],
  ["if (k === 2) return;", /Function 2, call 1: it returned undefined/],
  ["if (k === 1) return { value: 0, subgradient: y, primal: () => {} };", /Function 1, .*plain data/],
  ["if (k === 0) process.exit(3);", /exited with code: 3/],
])("%s is an error, and no hang", async (before, message) => {
  const path = file(`bad-${before.length}.mjs`, medianSource({ before }));
  await expect(minimizeModule(path, { threads: 2 })).rejects.toThrow(message);
});

test("a signal ends the run while an oracle is still at work", async () => {
  const path = file("endless.mjs", medianSource({ before: "while (calls > 1);" }));
  const stop = new AbortController();
  const onProgress = () => void setTimeout(() => stop.abort(), 50);
  const result = await minimizeModule(path, { threads: 2, signal: stop.signal, onProgress });
  expect(result).toMatchObject({ status: "interrupted", point: new Float64Array(4) });
});

test("bad arguments are refused", async () => {
  const path = file("fine.mjs", medianSource());
  for (const options of [
    { threads: 0 },
    { threads: 1.5 },
    { threads: 2, redis: "redis://127.0.0.1" },
    { checkpoint: "" },
  ]) {
    await expect(minimizeModule(path, options)).rejects.toThrow(InputError);
  }
  await expect(minimizeModule(`${path}.absent`)).rejects.toThrow(/no such file/);
  await expect(minimizeModule(file("empty.mjs", "export default 1;"))).rejects.toThrow(/default export/);
});
