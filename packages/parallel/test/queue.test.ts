import { inspect } from "node:util";
import { InputError } from "@minorant/core";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { describe, expect, test } from "vitest";
import { minimizeModule, QueueError, withOracles } from "../src/index.js";
import { evaluationQueue, PREFIX, repliesKey } from "../src/queue/protocol.js";
import { deserialize } from "../src/serialization.js";
import { file, medianOptimum, medianSource } from "./modules.js";
import { freePort, hasRedis, startRedis, until } from "./redis.js";
import { startWorker } from "./workers.js";

const module = file("median.mjs", medianSource());

test.each([
  "",
  "localhost:6379",
  "http://:secret@127.0.0.1",
  "redis://:sec/ret@127.0.0.1",
  "redis://:12#secret@127.0.0.1",
  "redis://:secret%@127.0.0.1",
])("the URL %j is refused without being quoted", async (redis) => {
  const error = await minimizeModule(module, { redis }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(inspect(error)).not.toMatch(/secret/);
});

test("with no Redis, the error comes at once", async () => {
  const port = await freePort();
  await expect(minimizeModule(module, { redis: `redis://:secret@127.0.0.1:${port}` })).rejects.toThrow(
    `Cannot connect to Redis at redis://127.0.0.1:${port}: connect ECONNREFUSED`,
  );
});

describe.runIf(hasRedis)("with a Redis", () => {
  test("runs of two modules share it, repeat the local iterates, and leave no job behind", async () => {
    const { url: redis, leftovers } = await startRedis();
    const other = file("other.mjs", medianSource({ count: 4 }));
    await Promise.all([startWorker({ redis, module, threads: 2 }), startWorker({ redis, module: other })]);
    const paths = [module, module, other];
    const results = await Promise.all(paths.map((path) => minimizeModule(path, { redis })));
    for (const [k, path] of paths.entries()) {
      const { point, value, oracleCalls } = await minimizeModule(path);
      expect(results[k]).toMatchObject({ status: "optimal", point, value, oracleCalls });
    }
    expect(results[2].value).toBeCloseTo(medianOptimum({ count: 4 }), 3);
    await until(() => leftovers().length === 0);
  });

  test("with a worker of another module only, a warning comes, and then an error", async () => {
    const { url: redis, leftovers } = await startRedis();
    await startWorker({ redis, module: file("edited.mjs", medianSource({ shift: "1" })) });
    const warnings: string[] = [];
    const run = minimizeModule(module, { redis, patience: 1.5, onWarning: (message) => warnings.push(message) });
    await expect(run).rejects.toThrow(QueueError);
    await expect(run).rejects.toThrow(/^No worker for this module .* only for a different one.* Gave up after 1.5 s/);
    expect(warnings).toEqual([expect.stringMatching(/No worker .* Waiting for up to 1.5 s/)]);
    expect(leftovers()).toEqual([]);
  });

  test("a worker refuses a job for a different module", async () => {
    const { url: redis } = await startRedis();
    await startWorker({ redis, module });
    const connection = new Redis(redis);
    const name = await withOracles(module, {}, (_, fingerprint) => evaluationQueue(fingerprint));
    await new Queue(name, { connection, prefix: PREFIX }).add("job", { module: "other", run: "r", calls: "" });
    const entry = await connection.blpopBuffer(repliesKey("r"), 60);
    connection.disconnect();
    expect(entry && deserialize(entry[1])).toMatchObject({
      outcome: { failure: { message: expect.stringMatching(/different module/) } },
    });
  });

  test("an oracle's error comes with its own stack", async () => {
    const { url: redis } = await startRedis();
    const path = file("throws.mjs", medianSource({ before: "if (k === 5) throw new Error('no licence');" }));
    await startWorker({ redis, module: path });
    await expect(minimizeModule(path, { redis })).rejects.toMatchObject({
      message: "Function 5, call 1: no licence",
      cause: { stack: expect.stringMatching(/throws\.mjs:\d+/) },
    });
  });

  test("a run outlasts restarts that lose all data, and gives up with its best point if Redis stays away", async () => {
    const server = await startRedis();
    const { url: redis } = server;
    await startWorker({ redis, module });
    const onProgress = ({ iterations }: { iterations: number }) => {
      if (iterations === 2) void server.kill().then(server.start);
      if (iterations === 5) setTimeout(() => server.ask("flushall"));
    };
    const { point, oracleCalls } = await minimizeModule(module);
    expect(await minimizeModule(module, { redis, onProgress })).toMatchObject({
      status: "optimal",
      point,
      oracleCalls,
    });
    await expect(
      minimizeModule(module, { redis, patience: 1, onProgress: () => void server.kill() }),
    ).rejects.toMatchObject({
      message: expect.stringMatching(/^Lost Redis at .* Gave up after 1 s/),
      best: { point: new Float64Array(4) },
    });
  });

  test("a password works, and a wrong one is refused without being shown", async () => {
    const { port } = await startRedis((port) => `--port ${port} --requirepass top/secret`);
    const redis = `redis://:top%2Fsecret@127.0.0.1:${port}/3`;
    await startWorker({ redis, module });
    expect((await minimizeModule(module, { redis })).value).toBeCloseTo(medianOptimum(), 3);
    for (const [login, cause] of [
      [":old-secret@", /WRONGPASS/],
      ["", /NOAUTH/],
    ] as const) {
      const error = await minimizeModule(module, { redis: `redis://${login}127.0.0.1:${port}` }).catch(
        (thrown) => thrown,
      );
      expect(error.message).toMatch(cause);
      expect(inspect(error, { depth: 9 })).not.toMatch(/secret/);
    }
  });
});
