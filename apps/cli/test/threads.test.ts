import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { block, medianOptimum, medianSource } from "../../../packages/parallel/test/modules.js";
import { until } from "../../../packages/parallel/test/redis.js";
import { launch } from "./background.js";
import { contentOf, file, minorantJson } from "./run.js";

test("threads change neither the objective nor the calls, and what they log stays out of the JSON", () => {
  const path = file("sum.mjs", medianSource({ before: "if (calls === 1) console.log('noise');" }));
  const [one, two] = [1, 2].map((threads) => minorantJson(`minimize ${path} --threads ${threads}`));
  expect(one.objective).toBeCloseTo(medianOptimum(), 3);
  expect(two).toMatchObject({ code: 0, objective: one.objective, oracleCalls: one.oracleCalls });
  expect(two.stderr).toContain("noise");
});

test("an error on a thread shows the oracle's stack, and none of ours", () => {
  const head = "function license() { throw new Error('no licence'); }";
  const path = file("throws.mjs", medianSource({ head, before: "if (k === 1 && calls === 2) license();" }));
  const { code, stderr } = minorantJson(`minimize ${path} --threads 2`);
  expect(code).toBe(2);
  expect(stderr).toMatch(
    /^error: throws\.mjs: Function 1, call 2: no licence\n +at license .*throws\.mjs:1:\d+\)\n +at .*evaluate.*\n$/,
  );
});

test.each([1, 2])(
  "on %i thread(s), Ctrl-C breaks off an endless call, and stores the solution and the checkpoint",
  async (threads) => {
    const before = `if (k === 0) { ${block(120)} if (calls === 3) { writeSync(2, "stuck"); for (;;) ${block(5)} } }`;
    const path = file("endless.mjs", medianSource({ head: 'import { writeSync } from "node:fs";', before }));
    const run = launch(
      `minimize ${path} --threads ${threads} --json --solution ${threads}.json --checkpoint ${threads}.state`,
    );
    await until(() => run.output.stderr.includes("stuck"));
    run.kill("SIGINT");
    const { objective, ...result } = await run.json();
    expect(result).toMatchObject({ code: 130, status: "interrupted" });
    expect(JSON.parse(contentOf(`${threads}.json`)).objective).toBe(objective);
    expect(minorantJson(`minimize ${path} --resume ${threads}.state --max-oracle-calls 1`).objective).toBe(objective);
  },
);

test.runIf(availableParallelism() > 1)("maxcut starts a thread for its sweeps, and gets the same bound", async () => {
  const nodes = 12_001;
  const ring = file("ring.txt", Array.from({ length: nodes }, (_, i) => `${i} ${(i + 1) % nodes}\n`).join(""));
  const spy = file("spy.cjs", 'process.on("worker", () => require("node:fs").writeSync(2, "thread"));');
  const run = (threads: number) =>
    launch(`maxcut ${ring} --tol 1e-3 --tabu-moves 0 --threads ${threads} -q --json`, {
      NODE_OPTIONS: `-r ./${spy}`,
    }).json();
  const { objective, stderr } = await run(1);
  expect(stderr).toBe("");
  expect(await run(2)).toMatchObject({ code: 0, objective, stderr: "thread" });
});
