import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { block, medianOptimum, medianSource } from "../../../packages/parallel/test/modules.js";
import { freePort, hasRedis, startRedis, until } from "../../../packages/parallel/test/redis.js";
import { launch } from "./background.js";
import { file, folder, MAIN, minorant, minorantJson } from "./run.js";

const before = `if (process.env.HANG && calls === 2) { writeSync(2, "stuck"); ${block(1e6)} }`;
const path = file("sum.mjs", medianSource({ head: 'import { writeSync } from "node:fs";', before }));

async function startWorker(flags: string, environment?: object) {
  const worker = launch(`worker ${flags}`, environment);
  await until(() => worker.output.stderr);
  expect(worker.output.stderr).toMatch(/^Serving/);
  return worker;
}

test("without Redis the message is clear, and no mistake shows the password", async () => {
  const url = `redis://:secret@127.0.0.1:${await freePort()}`;
  for (const line of [`minimize ${path} --redis ${url}`, `worker --redis ${url}`]) {
    expect(minorant(line)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^error: Cannot connect to Redis at redis:\/\/127/),
    });
  }
  for (const line of [`minimize ${path} --rediss=${url} --json`, `minimize ${url} --json`]) {
    expect(JSON.stringify(minorant(line))).not.toContain("secret");
  }
});

test("a copy of the program with no packages beside it has threads, and says what the queue needs", async () => {
  cpSync(dirname(MAIN), join(folder, "alone", "dist"), { recursive: true });
  const run = (flags: string) =>
    launch(`minimize ${path} --json ${flags}`, { NODE_PATH: "" }, join(folder, "alone", "dist", "main.js")).json();
  expect((await run("--threads 2")).objective).toBeCloseTo(medianOptimum(), 3);
  expect((await run(`--redis redis://127.0.0.1:${await freePort()}`)).message).toMatch(/npm install bullmq ioredis/);
});

describe.runIf(hasRedis)("with a Redis", () => {
  test("of two workers, one is killed at a job, which is retried and counted once", async () => {
    const { url, leftovers } = await startRedis();
    const doomed = await startWorker(`--redis ${url} --module ${path}`, { HANG: "1" });
    const run = launch(`minimize ${path} --redis ${url} --json`);
    await until(() => doomed.output.stderr.includes("stuck"));
    const survivor = await startWorker(`--redis ${url} --module ${path}`);
    doomed.kill("SIGKILL");
    const { objective, oracleCalls } = minorantJson(`minimize ${path}`);
    expect(await run.json()).toMatchObject({ code: 0, status: "optimal", objective, oracleCalls });
    await until(() => leftovers().length === 0);
    survivor.kill("SIGTERM");
    expect(await survivor.ended).toBe(0);
  });

  test("solve runs on a worker, also with integer variables, and takes its job back if there is none", async () => {
    const { url, leftovers } = await startRedis();
    const rows = "Subject To\n 6 x + 4 y <= 24\n x + 2 y <= 6\nGeneral\n x y\nEnd\n";
    const knapsack = file("knapsack.lp", `Maximize\n 5 x + 4 y\n${rows}`);
    const line = `solve ${knapsack} --redis ${url}`;
    expect(minorantJson(`${line} --patience 0.5`)).toMatchObject({
      code: 1,
      status: "unavailable",
      message: expect.stringMatching(/^No worker/),
    });
    expect(leftovers()).toEqual([]);
    await startWorker(`--redis ${url}`);
    expect(minorantJson(`${line} --solution remote.json`)).toMatchObject({ code: 0, status: "optimal", objective: 20 });
    expect(minorant(`verify ${knapsack} remote.json`).code).toBe(0);
    expect(minorantJson(`${line} --relax`).objective).toBeCloseTo(21, 5);
    const convex = file("convex.lp", `Maximize\n x + [ 2 x ^ 2 ] / 2\n${rows}`);
    expect(minorantJson(`solve ${convex} --redis ${url}`).message).toMatch(/line 2.*not concave/);
  });

  test("the URL may come from the environment, and the queue loads with pipes and no NODE_PATH", async () => {
    const environment = { MINORANT_REDIS_URL: (await startRedis()).url, NODE_PATH: "" };
    const model = file("seven.lp", "Maximize\n x\nSubject To\n x <= 7\nEnd\n");
    await startWorker("--threads 1", environment);
    const result = await launch(`solve --redis ${model} --json`, environment).json();
    expect(result).toMatchObject({ code: 0, objective: expect.closeTo(7, 6) });
    expect((await launch(`solve ${model} --json --redis`, { MINORANT_REDIS_URL: "" }).json()).message).toMatch(
      /^Give the URL/,
    );
  });

  test.runIf(spawnSync("openssl", ["version"]).status === 0)("TLS works, and checks the certificate", async () => {
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem";
    spawnSync("openssl", `${request} -subj /CN=test -addext subjectAltName=IP:127.0.0.1`.split(" "), { cwd: folder });
    const [key, certificate] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
    const tls = `--tls-key-file ${key} --tls-cert-file ${certificate} --tls-auth-clients no`;
    const { port } = await startRedis((port) => `--port 0 --tls-port ${port} ${tls} --requirepass secret`);
    const flags = `--redis rediss://:secret@127.0.0.1:${port}`;
    const trust = { NODE_EXTRA_CA_CERTS: certificate };
    const worker = await startWorker(`${flags} --module ${path}`, trust);
    const result = await launch(`minimize ${path} ${flags} --json`, trust).json();
    expect(result.objective).toBeCloseTo(medianOptimum(), 3);
    expect(JSON.stringify([result, worker.output])).not.toContain("secret");
    expect(minorantJson(`minimize ${path} ${flags}`).message).toMatch(/self.signed certificate/);
  });
});
