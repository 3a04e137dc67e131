import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { block, medianSource } from "../../../packages/parallel/test/modules.js";
import { until } from "../../../packages/parallel/test/redis.js";
import { launch } from "./background.js";
import { file, folder, minorantJson } from "./run.js";

const MODEL = "Maximize\n x\nSubject To\n x <= 7\nEnd\n";
const model = file("seven.lp", MODEL);

test("SIGTERM, even twice, gives the result, the solution and the checkpoint", async () => {
  // The oracle waits for the signals, so that the run cannot end before them.
  const wait = `while (!existsSync(${JSON.stringify(join(folder, "sent"))})) { ${block(20)} }`;
  const before = `if (calls === 3) { writeSync(2, "busy"); ${wait} ${block(100)} }`;
  const path = file("slow.mjs", medianSource({ head: 'import { existsSync, writeSync } from "node:fs";', before }));
  const run = launch(`minimize ${path} --json --solution term.json --checkpoint term.checkpoint`);
  await until(() => run.output.stderr.includes("busy"));
  run.kill("SIGTERM");
  run.kill("SIGTERM");
  file("sent", "");
  const { code, status, objective } = await run.json();
  expect([code, status]).toEqual([143, "interrupted"]);
  expect(JSON.parse(readFileSync(join(folder, "term.json"), "utf8")).objective).toBe(objective);
  expect(minorantJson(`minimize ${path} --resume term.checkpoint`).status).toBe("optimal");
});

test.runIf(existsSync("/dev/full"))("a solution that meets a full disk is saved elsewhere", async () => {
  const { code, message, savedAs } = await launch(`solve ${model} --json --solution /dev/full`, {
    TMPDIR: folder,
  }).json();
  expect([code, message]).toEqual([2, `Cannot write /dev/full: the disk is full. It is saved as ${savedAs} instead.`]);
  expect(JSON.parse(readFileSync(savedAs, "utf8")).x[0]).toBeCloseTo(7, 6);
});

test.runIf(spawnSync("xz", ["--version"]).status === 0)("a file in xz is read, and refused if it is cut short", () => {
  const packed = spawnSync("xz", ["-0"], { input: MODEL }).stdout;
  expect(minorantJson(`solve ${file("seven.lp.xz", packed)}`).objective).toBeCloseTo(7, 6);
  expect(minorantJson(`solve ${file("cut.lp.xz", packed.subarray(0, -9))}`).message).toMatch(/xz stream is damaged/);
});
