import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BundleSolver } from "@minorant/solver";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fingerprintOf } from "../src/fingerprint.js";
import { CheckpointError, minimizeModule, solveWithCheckpoints, withCheckpoints } from "../src/index.js";
import { file, folder, medianOptimum, medianSource } from "./modules.js";

const store = (checkpoint: string, state: unknown, problem: unknown = "problem") =>
  withCheckpoints<void, unknown>(problem, { checkpoint }, ({ onSnapshot }) => onSnapshot?.(() => state));
const load = (resume: string, problem: unknown = "problem") =>
  withCheckpoints(problem, { resume }, (hooks) => hooks.resume);

test("any plain state comes back exactly, each array with a buffer of its own", async () => {
  const path = join(folder, "any.checkpoint");
  const states = fc.record({
    any: fc.jsonValue(),
    number: fc.double(),
    rows: fc.float32Array(),
    cuts: fc.float64Array(),
  });
  const holds = fc.asyncProperty(states, async (state) => {
    await store(path, state);
    const loaded = (await load(path)) as unknown as typeof state;
    expect(loaded).toEqual(state);
    expect(loaded.cuts.buffer.byteLength).toBe(state.cuts.byteLength);
  });
  await fc.assert(holds, { seed: 1, numRuns: 20 });
  expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

test("a checkpoint with any bit flipped, or cut off anywhere, is refused and left as it is", async () => {
  const path = join(folder, "whole.checkpoint");
  await store(path, { center: Float64Array.of(1, 2, 3) });
  const whole = readFileSync(path);
  for (let at = 0; at < whole.length; at++) {
    for (const bytes of [whole.subarray(0, at), whole.map((byte, k) => (k === at ? byte ^ (1 << (at % 8)) : byte))]) {
      const damaged = file("damaged.checkpoint", bytes);
      await expect(load(damaged)).rejects.toThrow(CheckpointError);
      await expect(store(damaged, 1)).rejects.toThrow(/left as it is/);
      expect(readFileSync(damaged).equals(bytes)).toBe(true);
    }
  }
});

test("a checkpoint of another problem or version, a missing one and a folder are refused", async () => {
  const path = join(folder, "mine.checkpoint");
  await store(path, 1, { costs: [1, 2] });
  expect(await load(path, { costs: Float64Array.of(1, 2), name: undefined })).toBe(1);
  await expect(load(path, { costs: [1, 3] })).rejects.toThrow(/another problem/);
  await expect(store(path, 2, { costs: [1, 3] })).rejects.toThrow(/another problem/);
  const later = file(
    "later.checkpoint",
    readFileSync(path, "latin1").replace('"formatVersion":1', '"formatVersion":2'),
  );
  await expect(load(later)).rejects.toThrow(/format version 2/);
  await expect(load(join(folder, "absent"))).rejects.toThrow(/no such file/);
  await expect(store(folder, 1)).rejects.toThrow(CheckpointError);
  await expect(store(join(folder, "absent", "x"), 1)).rejects.toThrow(/Cannot write/);
});

test("fingerprints differ where data differs", () => {
  const data = [
    [],
    {},
    [[]],
    "",
    "1",
    1,
    [1],
    [1, 2],
    [[1], [2]],
    ["a", "b"],
    ["ab"],
    { a: 1 },
    { b: 1 },
    null,
    new Map([[1, 2]]),
  ];
  expect(new Set(data.map(fingerprintOf)).size).toBe(data.length);
  expect(fingerprintOf({ a: 1, b: Int32Array.of(2) })).toBe(fingerprintOf({ b: [2], a: 1 }));
});

test("a resumed run, also on other threads, goes on where the first one stopped", async () => {
  const shape = { count: 9, dimension: 20, primal: "{ y: Array.from(y) }" };
  const path = file("long.mjs", medianSource(shape));
  const checkpoint = join(folder, "long.checkpoint");
  const warnings: string[] = [];
  const files = { checkpoint, resume: checkpoint, onWarning: (message: string) => warnings.push(message) };
  const whole = await minimizeModule(path);
  const first = await minimizeModule(path, { ...files, maxIterations: Math.floor(0.8 * whole.iterations) });
  const second = await minimizeModule(path, { ...files, threads: 2 });
  expect([first.status, second.status]).toEqual(["iteration_limit", "optimal"]);
  expect(second.value).toBeCloseTo(medianOptimum(shape), 2);
  expect(second.oracleCalls).toBeLessThan(0.6 * whole.oracleCalls);
  expect(warnings).toEqual([expect.stringMatching(/starts afresh/)]);
});

test("a module is another problem once its imports, its fingerprint or its values change", async () => {
  const checkpoint = join(folder, "tied.checkpoint");
  const source = medianSource({ head: 'import data from "./data.mjs";', shift: "data + Number(process.env.SHIFT)" });
  file("data.mjs", "export default 0;");
  process.env.SHIFT = "0";
  await minimizeModule(file("tied.mjs", source), { checkpoint });
  const stored = readFileSync(checkpoint);
  const resume = (name: string) => minimizeModule(file(name, source), { checkpoint, resume: checkpoint });
  process.env.SHIFT = "0.01";
  await expect(resume("other-values.mjs")).rejects.toThrow(/another problem, whose value is/);
  process.env.SHIFT = "0";
  file("data.mjs", "export default 1;");
  await expect(resume("other-import.mjs")).rejects.toThrow(/another problem\./);
  expect(readFileSync(checkpoint).equals(stored)).toBe(true);

  const named = (name: string, fingerprint: number) =>
    file(
      name,
      `// ${name}\n${medianSource().replace("export default {", `export default { fingerprint: ${fingerprint},`)}`,
    );
  const options = { checkpoint: join(folder, "named.checkpoint"), resume: join(folder, "named.checkpoint") };
  await minimizeModule(named("named.mjs", 1), options);
  expect((await minimizeModule(named("edited.mjs", 1), options)).status).toBe("optimal");
  await expect(minimizeModule(named("renamed.mjs", 2), options)).rejects.toThrow(CheckpointError);
});

test("a disk that fails in mid-run costs a warning, and not the result", async () => {
  const place = join(folder, "vanishing");
  mkdirSync(place);
  const warnings: string[] = [];
  const result = await minimizeModule(file("disk.mjs", medianSource()), {
    checkpoint: join(place, "run.checkpoint"),
    onProgress: () => rmSync(place, { recursive: true, force: true }),
    onWarning: (message) => warnings.push(message),
  });
  expect(result.value).toBeCloseTo(medianOptimum(), 3);
  expect(warnings).toEqual([expect.stringMatching(/Cannot write the checkpoint/)]);
});

test("a checkpoint of format version 1 still opens", async () => {
  const solver = new BundleSolver({ dimension: 2, start: [40, -70] });
  solver.addFunction({
    evaluate: ([a, b]) => ({
      value: 1 + Math.abs(a - 3) + 2 * Math.abs(b + 1),
      subgradient: [Math.sign(a - 3), 2 * Math.sign(b + 1)],
    }),
  });
  const resume = fileURLToPath(new URL("fixtures/bundle-1.checkpoint", import.meta.url));
  const result = await solveWithCheckpoints(solver, { name: "kinks", sizes: [2] }, { resume });
  expect(result).toMatchObject({ status: "optimal", value: expect.closeTo(1, 5) });
  expect(solver.report().iterations).toBe(4 + result.iterations);
});
