import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Random } from "@minorant/matrix";
import { expect, test } from "vitest";
import { block, medianOptimum, medianSource } from "../../../packages/parallel/test/modules.js";
import { until } from "../../../packages/parallel/test/redis.js";
import { launch } from "./background.js";
import { contentOf, file, minorant, minorantJson } from "./run.js";

test("after kill -9 at random moments, a run resumes and does not start again", async () => {
  const shape = { count: 3, dimension: 40 };
  const before = `if (k === 0 && process.env.SLOW) { console.error("call"); ${block(40)} }`;
  const path = file("killed.mjs", medianSource({ ...shape, before }));
  const whole = minorantJson(`minimize ${path}`);
  const line = `minimize ${path} --checkpoint killed.state --resume killed.state`;
  const random = new Random(1);
  for (let round = 0; round < 5; round++) {
    const run = launch(line, { SLOW: "1" });
    const versions = new Set<string>();
    await until(
      () =>
        run.output.stdout || (run.output.stderr.includes("call") && versions.add(contentOf("killed.state")).size > 2),
    );
    await sleep(random.uniform(0, 100));
    run.kill("SIGKILL");
    await run.ended;
    expect(run.output.stderr).not.toMatch(/error/);
  }
  const last = minorantJson(line);
  expect(last).toMatchObject({ code: 0, status: "optimal", objective: expect.closeTo(medianOptimum(shape), 2) });
  expect(last.oracleCalls).toBeLessThan(whole.oracleCalls - 3);
});

const ORDER = 61;
const edges = Array.from({ length: ORDER }, (_, i) => `${i + 1} ${((i + 1) % ORDER) + 1} 1`);
const cycle = file("cycle.txt", `${ORDER} ${ORDER}\n${edges.join("\n")}\n`);
const cosine = Math.cos(Math.PI / ORDER);

/** The max-cut relaxation of the cycle: the least Σx with Diag(x) − L/4 ⪰ 0. */
const entries = edges.flatMap((edge, i) => [
  `0 1 ${i + 1} ${i + 1} 0.5`,
  `0 1 ${edge.slice(0, -2)} -0.25`,
  `${i + 1} 1 ${i + 1} ${i + 1} 1`,
]);
const program = file("cycle.dat-s", `${ORDER}\n1\n${ORDER}\n${"1 ".repeat(ORDER)}\n${entries.join("\n")}\n`);
/** Each row is covered by itself and by the next, so the fractional cover takes half of each column. */
const pairs = edges.map((edge) => `2 ${edge.slice(0, -2)}`);
const cover = file("cycle.scp", `${ORDER} ${ORDER}\n${"1 ".repeat(ORDER)}\n${pairs.join("\n")}\n`);

test.each([
  [`solve ${program} --method lowrank`, (ORDER * (1 + cosine)) / 2],
  [`maxcut ${cycle}`, (ORDER * (1 + cosine)) / 2],
  [`theta ${cycle}`, (ORDER * cosine) / (1 + cosine)],
])("%s goes on from its checkpoint", (command, optimum) => {
  const state = `${command.replace(/\W/g, "")}.state`;
  const whole = minorantJson(command);
  const first = minorantJson(`${command} --checkpoint ${state} --max-iterations ${Math.floor(0.7 * whole.iterations)}`);
  const second = minorantJson(`${command} --resume ${state}`);
  expect([first.status, second.status]).toEqual(["iteration_limit", "optimal"]);
  expect(second.objective).toBeCloseTo(optimum, 2);
  expect(second.iterations).toBeLessThan(whole.iterations);
});

test.each([
  [`solve ${program} --method bundle`, (ORDER * (1 + cosine)) / 2],
  [`relax cover ${cover} --layout rows`, ORDER / 2],
  // The largest value of x + y − x² − y² + xy on the unit square is 1, at (1, 1).
  [`relax boxqp ${file("square.in", "2\n1 1\n-2 1\n1 -2\n")}`, 1],
])("%s starts at the optimum of a finished run", (command, optimum) => {
  const state = `${command.replace(/\W/g, "")}.state`;
  expect(minorantJson(`${command} --checkpoint ${state}`).status).toBe("optimal");
  expect(minorantJson(`${command} --resume ${state} --max-iterations 1`).objective).toBeCloseTo(optimum, 3);
});

test.each([
  ["sweeps", `solve ${program} --method lowrank`, (ORDER * (1 + cosine)) / 2],
  ["maxcut", `maxcut ${cycle}`, (ORDER * (1 + cosine)) / 2],
  ["theta", `theta ${cycle}`, (ORDER * cosine) / (1 + cosine)],
  ["spectral", `solve ${program} --method bundle`, (ORDER * (1 + cosine)) / 2],
  ["cover", `relax cover ${cover} --layout rows`, ORDER / 2],
  ["boxqp", "relax boxqp square.in", 1],
])("the stored checkpoint %s of format 1 still leads straight to its optimum", (name, command, optimum) => {
  const stored = file(`${name}.stored`, readFileSync(new URL(`fixtures/${name}-1.checkpoint`, import.meta.url)));
  expect(minorantJson(`${command} --resume ${stored} --max-iterations 1`).objective).toBeCloseTo(optimum, 2);
});

test("a method without state refuses a checkpoint, or says so if it was chosen automatically", () => {
  expect(minorantJson(`solve ${program} --method interior --checkpoint none.state`).message).toMatch(
    /Only the methods/,
  );
  const tiny = file("tiny.dat-s", "1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n");
  expect(minorantJson(`solve ${tiny} --checkpoint tiny.state`)).toMatchObject({
    status: "optimal",
    stderr: expect.stringContaining("keeps no checkpoints"),
  });
});

test("a checkpoint of another problem, or a file that is none, is refused and left as it is", () => {
  minorant(`maxcut ${cycle} --checkpoint cut.state`);
  const stored = contentOf("cut.state");
  const heavier = file("heavier.txt", contentOf(cycle).replace("1 2 1", "1 2 2"));
  for (const line of [
    `theta ${cycle} --resume cut.state`,
    `maxcut ${heavier} --checkpoint cut.state --resume cut.state`,
  ]) {
    expect(minorantJson(line)).toMatchObject({ code: 2, message: expect.stringMatching(/another problem/) });
  }
  expect(minorantJson(`maxcut ${cycle} --resume cut.state --solution cut.state`).message).toMatch(/already uses/);
  expect(contentOf("cut.state")).toBe(stored);
  expect(minorantJson(`maxcut ${cycle} --checkpoint ${file("notes.txt", "mine\n")}`).code).toBe(2);
  expect(contentOf("notes.txt")).toBe("mine\n");
});
