import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { hasRedis, startRedis, until } from "../../../packages/parallel/test/redis.js";
import { launch } from "./background.js";
import { contentOf, file, folder, minorant, minorantJson } from "./run.js";

/** Σ |y − k| over k = 0, 1, 5. Its minimum is 5, at y = 1. */
const ANSWERS = `functions.map((k) => {
  const slope = Math.sign(point[0] - [0, 1, 5][k]) || 1;
  return { value: Math.abs(point[0] - [0, 1, 5][k]), subgradient: [slope], primal: { [slope]: 1 } };
})`;

/** Writes an oracle, and returns its flag. A tab parts the words, as the tests split their lines at spaces. */
function oracle(name: string, { statement = {}, before = "", answers = ANSWERS } = {}): string {
  const problem = { protocolVersion: 1, dimension: 1, start: 40, functions: 3, ...statement };
  const source = `const say = (message) => console.log(JSON.stringify(message));
    console.error("pid", process.pid);
    say(${JSON.stringify(problem)});
    let calls = 0;
    require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
      const { point, functions, result } = JSON.parse(line);
      calls++;
      ${before};
      say(${answers});
    });`;
  return `--command node\t${file(`${name}.cjs`, source)}`;
}

const pidsIn = (stderr: string) => Array.from(stderr.matchAll(/^pid (\d+)/gm), ([, pid]) => Number(pid));
const HANG =
  'if (calls === 3) { console.error("stuck"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); }';

test("a sum gives its minimum and its primals, the same with one process for each thread", () => {
  const flag = oracle("sum");
  const one = minorantJson(`minimize ${flag} --solution sum.json`);
  expect(one).toMatchObject({ code: 0, status: "optimal", objective: expect.closeTo(5, 5) });
  // The slopes at the minimum are 1, 0 and −1, and a key that a primal lacks counts as 0.
  const slopes = JSON.parse(contentOf("sum.json")).primals.map((shares) => (shares[1] ?? 0) - (shares[-1] ?? 0));
  expect(slopes).toEqual([1, 0, -1].map((slope) => expect.closeTo(slope, 3)));
  const many = minorantJson(`minimize ${flag} --threads 8`);
  expect(many).toMatchObject({ objective: one.objective, oracleCalls: one.oracleCalls });
  expect(pidsIn(many.stderr)).toHaveLength(3);
  expect(minorantJson(`verify ${flag} sum.json`)).toMatchObject({ code: 0, holds: true });
});

test("transforms, rows, sparse subgradients, several minorants and feasibility cuts all travel", () => {
  // 2|y₁ − 4| − y₀ with y₁ ≤ 3 as a domain and y₀ ≤ y₁ as a row: −1 at (3, 3).
  const statement = {
    dimension: 2,
    start: 0,
    costs: [-1, 0],
    upper: [null, 100],
    rows: { matrix: { rows: 1, columns: 2, rowIndices: [0, 0], columnIndices: [0, 1], values: [1, -1] }, upper: 0 },
    functions: [{ factor: 2, transform: { indices: [1] } }],
  };
  const answers = `point[1] > 3 + 1e-9 ? { constraint: { value: point[1] - 3, subgradient: [1] } }
    : { minorants: [1, -1].map((s) => ({ value: s * (point[1] - 4), subgradient: { indices: [0], values: [s] } })) }`;
  expect(minorantJson(`minimize ${oracle("rich", { statement, answers })}`)).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(-1, 4),
  });
});

test.each([
  ['console.error("out of licences"); process.exit(7)', /exit code 7.*ends with: pid \d+ \| out of licences$/],
  ['console.log("debugging")', /printed 'debugging' in place of an answer: it is not JSON.*pid/],
  ["return say([])", /one for each of the 3 functions/],
  ['return say({ error: "no licence" })', /call 3: no licence/],
])("after %s the best point is kept", (fault, message) => {
  const flag = oracle("fault", { before: `if (calls === 3) { ${fault} }` });
  const { code, stdout } = minorant(`minimize ${flag} --solution -`);
  const solution = JSON.parse(stdout);
  expect(code).toBe(2);
  expect(solution.message).toMatch(message);
  expect(solution.objective).toBeCloseTo([0, 1, 5].reduce((sum, k) => sum + Math.abs(solution.x[0] - k), 0));
});

test.each([
  [{ protocolVersion: 2 }, /"protocolVersion" must be 1/],
  [{ lowr: 0 }, /the key "lowr" is unknown/],
  [{ dimension: 1e12 }, /"dimension" must be a whole number/],
  [{ lower: [0, 0] }, /must have 1 entries/],
])("the statement %j is refused", (statement, message) => {
  const result = minorantJson(`minimize ${oracle("bad", { statement })}`);
  expect(result).toMatchObject({ code: 2, status: "invalid_input", message: expect.stringMatching(message) });
});

test("no shell sees the command, and one that is missing is named", () => {
  expect(minorantJson(`minimize ${oracle("plain")}\t;\ttouch\tmade\t$(touch\tmade)`).status).toBe("optimal");
  expect(existsSync(join(folder, "made"))).toBe(false);
  expect(JSON.parse(minorant("minimize --command ./missing --solution -").stdout).message).toMatch(/no such program/);
});

test("Ctrl-C and the time limit end a call that hangs, and leave no process", async () => {
  const flag = oracle("hang", { before: HANG });
  const [pressed, limited] = [launch(`minimize ${flag} --json`), launch(`minimize ${flag} --json --time-limit 1`)];
  await until(() => pressed.output.stderr.includes("stuck"));
  pressed.kill("SIGINT");
  expect(await pressed.json()).toMatchObject({ code: 130, status: "interrupted", objective: expect.any(Number) });
  expect(await limited.json()).toMatchObject({ code: 1, status: "time_limit" });
  for (const pid of pidsIn(pressed.output.stderr + limited.output.stderr)) expect(() => process.kill(pid, 0)).toThrow();
});

test("a run goes on from its checkpoint, which another command cannot use", () => {
  const flag = oracle("resumed");
  expect(minorantJson(`minimize ${flag} --max-oracle-calls 2 --checkpoint run.checkpoint`).code).toBe(1);
  expect(minorantJson(`minimize ${flag} --resume run.checkpoint`).objective).toBeCloseTo(5, 5);
  const other = oracle("other", { before: "calls = 0" });
  expect(minorantJson(`minimize ${other} --resume run.checkpoint`).message).toMatch(/another problem/);
});

test("a program that wants the result gets it, and is waited for", () => {
  const before = 'if (result) return setTimeout(() => require("node:fs").writeFileSync("told", result.status), 50)';
  minorant(`minimize ${oracle("told", { statement: { wantsResult: true }, before })}`);
  expect(contentOf("told")).toBe("optimal");
});

test.runIf(spawnSync("cc", ["--version"]).status === 0)("the example in C finds the centre of a square", () => {
  const source = fileURLToPath(new URL("../../examples/c/median.c", import.meta.url));
  expect(spawnSync("cc", ["-Wall", "-Werror", "-o", join(folder, "median"), source, "-lm"]).status).toBe(0);
  const command = "./median 1 1 3 1 1 3 3 3".replaceAll(" ", "\t");
  expect(minorantJson(`minimize --command ${command} --threads 2`).objective).toBeCloseTo(4 * Math.SQRT2, 4);
});

describe.runIf(hasRedis)("with a Redis", () => {
  test("a worker evaluates, and replaces a process that has died", async () => {
    const { url } = await startRedis();
    const before = 'if (require("node:fs").existsSync("die")) { require("node:fs").rmSync("die"); process.exit(9); }';
    const flag = oracle("served", { before });
    const worker = launch(`worker ${flag} --redis ${url}`);
    await until(() => worker.output.stderr.includes("Serving"));
    const run = () => launch(`minimize ${flag} --redis ${url} --json`).json();
    file("die", "");
    expect((await run()).message).toMatch(/exit code 9/);
    expect(await run()).toMatchObject({ status: "optimal", objective: expect.closeTo(5, 5) });
    worker.kill("SIGTERM");
    await worker.ended;
    for (const pid of pidsIn(worker.output.stderr)) expect(() => process.kill(pid, 0)).toThrow();
  });
});
