import { expect, test } from "vitest";
import { altered, contentOf, file, interrupt, minorant, minorantJson } from "./run.js";

/** |y₀ − 3| + |y₁ + 1| on y ≥ 0 is least at (3, 0), where it is 1. */
const EVALUATE = "(y) => ({ value: Math.abs(y[0] - 3) + Math.abs(y[1] + 1), subgradient: [Math.sign(y[0] - 3), 1] })";
const moduleWith = (name: string, body: string) =>
  file(name, `const f = ${EVALUATE}; let calls = 0;\nexport default { dimension: 2, lower: [0, 0], ${body} };`);

test("the minimum is stored, holds, and stops holding when it is altered", () => {
  const path = moduleWith("plain.mjs", "evaluate: f");
  const result = minorantJson(`minimize ${path} --threads 1 --solution plain.json`);
  expect(result).toMatchObject({ code: 0, status: "optimal", method: "bundle", certificate: null, incumbent: null });
  expect(result.objective).toBeCloseTo(1, 5);
  expect(JSON.parse(contentOf("plain.json"))).toMatchObject({ formatVersion: 1, x: [expect.closeTo(3, 4), 0] });
  expect(minorant(`verify ${path} plain.json`).code).toBe(0);
  expect(minorant(`verify ${path} ${altered("plain.json", (solution) => (solution.objective -= 0.01))}`).code).toBe(1);
  const outside = altered("plain.json", (solution) => Object.assign(solution, { x: [3, -1], objective: 0, bound: 0 }));
  expect(minorantJson(`verify ${path} ${outside}`)).toMatchObject({
    code: 1,
    failures: ["The point is not feasible."],
  });
});

test("a sum may have asynchronous parts, and what they log stays out of the JSON", () => {
  const part = "{ async evaluate(y) { console.log('noise'); await new Promise(setImmediate); return f(y); } }";
  const result = minorantJson(
    `minimize ${moduleWith("sum.mjs", `functions: [${part}, { evaluate: f }], timer: setInterval(() => {}, 99)`)}`,
  );
  expect(result).toMatchObject({ code: 0, objective: expect.closeTo(2, 5), stderr: expect.stringContaining("noise") });
});

test("a limit gives the best point so far and the exit code 1", () => {
  const result = minorantJson(`minimize ${moduleWith("limit.mjs", "evaluate: f")} --max-oracle-calls 1`);
  expect(result).toMatchObject({ code: 1, status: "iteration_limit", objective: 4, oracleCalls: 1 });
});

test("an oracle that fails is named, and the best point is still stored", () => {
  const path = moduleWith("fails.mjs", "evaluate(y) { if (++calls > 1) throw new Error('no licence'); return f(y); }");
  const result = minorantJson(`minimize ${path} --solution fails.json`);
  expect(result).toMatchObject({ code: 2, status: "invalid_input", objective: 4 });
  expect(result.message).toMatch(/fails\.mjs: Function 0, call 2: .*no licence/);
  expect(result.stderr).toMatch(/no licence\n +at .*fails\.mjs:2:\d+\)\n$/);
  expect(JSON.parse(contentOf("fails.json")).x).toEqual([0, 0]);
});

test.each([
  ["export default {", /failed to load. SyntaxError/],
  ["export const dimension = 2;", /default export/],
  ["export default { dimension: 1, lower: [1], upper: [0], evaluate() {} };", /bound/],
  ["export default { dimension: 1, evaluate: () => new Promise(() => {}) };", /never settle/],
])("the module %j is bad input", (source, message) => {
  expect(minorantJson(`minimize ${file("bad.mjs", source)}`)).toMatchObject({
    code: 2,
    message: expect.stringMatching(message),
  });
});

test("a log has plain lines of progress, and Ctrl-C gives the best point with the exit code 130", async () => {
  const slow = "await new Promise((wake) => setTimeout(wake, 100));";
  const result =
    "{ value: y.reduce((sum, v, i) => sum + (i + 1) * Math.abs(v - i), 0), subgradient: y.map((v, i) => (i + 1) * Math.sign(v - i)) }";
  const path = file("slow.mjs", `export default { dimension: 500, async evaluate(y) { ${slow} return ${result}; } };`);
  const { code, stdout, stderr } = await interrupt(`minimize ${path} --json --solution slow.json`, /gap.*\n/);
  expect([code, JSON.parse(stdout).status]).toEqual([130, "interrupted"]);
  expect(stderr).toMatch(/^[\d.]+ s {2}objective \S+ {2}estimate \S+ {2}gap [ -~]+\n/);
  expect(JSON.parse(contentOf("slow.json")).x).toHaveLength(500);
});

test("every kind of answer gives the same run and the same primals on threads, and the settings have flags", () => {
  // The dual of min 3a + b over a ≥ 0 and b in [0, 1] with a + b = 5, and a barrier that is least at 1/50.
  const path = file(
    "kinds.mjs",
    `import { appendFileSync } from "node:fs";
    const ray = ([y]) => y > 3
      ? { value: Infinity, constraint: { value: y - 3, subgradient: [1], primal: [1] } }
      : { value: 0, subgradient: [0], primal: [0] };
    const unit = ([y]) => ({ minorants: [0, 1].map((b) => ({ value: b * (y - 1), subgradient: [b], primal: { b } })) });
    const barrier = ([y]) => (y > 0 ? { value: 50 * y - Math.log(y), subgradient: [50 - 1 / y] } : { value: Infinity });
    export default {
      dimension: 2, costs: [-5, 0], start: [9, 1],
      functions: [
        { evaluate: ray, transform: { indices: [0] }, costly: true },
        { evaluate: unit, transform: { indices: [0] }, inexact: true },
        { evaluate: barrier, transform: { matrix: [[0, 1]] } },
      ],
      onEnd: ({ status }) => appendFileSync("kinds.log", status + "\\n"),
    };`,
  );
  const flags = "--max-bundle-size 9 --memory-limit 0.01 --weight 2 --proximal-term identity --sum-bundle separate";
  const [local, threaded] = [1, 2].map((threads) => {
    const result = minorantJson(`minimize ${path} ${flags} --threads ${threads} --solution kinds.json`);
    const { x, primals } = JSON.parse(contentOf("kinds.json"));
    return { objective: result.objective, bound: result.bound, calls: result.oracleCalls, x, primals };
  });
  expect(local.objective).toBeCloseTo(-12 + Math.log(50), 4);
  expect(local.primals).toEqual([[expect.closeTo(4, 4)], { b: expect.closeTo(1, 4) }, null]);
  expect(threaded).toEqual(local);
  expect(contentOf("kinds.log")).toBe("optimal\noptimal\n");
});
