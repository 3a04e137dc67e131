import { NonconvexError } from "@minorant/problem";
import { Task } from "@minorant/task";
import { describe, expect, test } from "vitest";
import { knapsack } from "../../integer/test/instances.js";
import { attachSolve, optimizeOnThread, submitSolve, submitTask } from "../src/index.js";
import { hasRedis, startRedis, until } from "./redis.js";
import { startWorker } from "./workers.js";

/** Its optimum is 20 at (4, 0), and that of its relaxation 21 at (3, 1.5), with the prices 0.75 and 0.5. */
const SMALL = {
  sense: "maximize",
  costs: [5, 4],
  lower: 0,
  integers: [0, 1],
  rows: {
    matrix: [
      [6, 4],
      [1, 2],
    ],
    upper: [24, 6],
  },
} as const;
const ENDLESS = knapsack(2, 200, 30);

describe("a solve on a thread", () => {
  test("gives its incumbents and its result", async () => {
    const values: number[] = [];
    const result = await optimizeOnThread(SMALL, { onIncumbent: ({ objective }) => values.push(objective) });
    expect(result).toMatchObject({ status: "optimal", x: Float64Array.of(4, 0) });
    expect(values.at(-1)).toBe(20);
  });

  test("is stopped by a callback or a signal, and passes errors on", async () => {
    const stopped = await optimizeOnThread(ENDLESS, { onIncumbent: () => "stop" });
    expect(stopped).toMatchObject({ status: "interrupted", x: expect.any(Float64Array) });
    expect((await optimizeOnThread(ENDLESS, { signal: AbortSignal.abort() })).status).toBe("interrupted");
    const onProgress = () => {
      throw new RangeError("mine");
    };
    await expect(optimizeOnThread(ENDLESS, { onProgress })).rejects.toThrow(RangeError);
    const rows = { matrix: [[0]], lower: 1, upper: 2, quadratic: [{ row: 0, matrix: [[1]] }] };
    const error = await optimizeOnThread({ costs: [1], rows }).catch((thrown) => thrown);
    expect([error instanceof NonconvexError, error.row]).toEqual([true, 0]);
  });
});

describe.runIf(hasRedis)("a remote solve", () => {
  test("waits for a worker, and is fetched once by anyone who has its id", async () => {
    const { url: redis, leftovers } = await startRedis();
    const { id } = await submitSolve(SMALL, { redis });
    const solve = attachSolve(id, { redis });
    expect((await solve.poll()).state).toBe("waiting");
    await startWorker({ redis });
    expect(await solve.result()).toMatchObject({ status: "optimal", objective: 20 });
    await until(() => leftovers().length === 0);
    await expect(attachSolve(id, { redis }).result()).rejects.toThrow(/has no solve/);
  });

  test("is stopped before it starts, or with its incumbent", async () => {
    const { url: redis } = await startRedis();
    const early = await submitSolve(SMALL, { redis });
    await early.stop();
    expect(await early.result()).toMatchObject({ status: "interrupted", iterations: 0 });
    await startWorker({ redis });
    const solve = await submitSolve(ENDLESS, { redis });
    await until(async () => Number((await solve.poll()).progress?.objective) > 0);
    await solve.stop();
    const { status, objective, bound } = await solve.result();
    expect([status, objective > 0, bound < objective]).toEqual(["interrupted", true, false]);
  });

  test("is queued again after Redis has lost it", async () => {
    const server = await startRedis();
    const solve = await submitSolve(SMALL, { redis: server.url });
    await server.kill().then(server.start);
    await startWorker({ redis: server.url });
    expect((await solve.result()).objective).toBe(20);
  });

  test("of a task takes its parameters and callbacks, and sets its solution unless it has changed", async () => {
    const { url: redis } = await startRedis();
    await startWorker({ redis });
    const task = Task.fromProblem(SMALL);
    task.parameters.set({ relax: true, method: "simplex" });
    const solution = await (await submitTask(task, { redis })).result();
    expect(task.solution).toBe(solution);
    expect([...solution.duals]).toEqual([expect.closeTo(0.75, 9), expect.closeTo(0.5, 9)]);
    expect(solution.basis?.variables).toEqual(["basic", "basic"]);

    const outdated = await submitTask(task, { redis });
    task.offset = 100;
    expect((await outdated.result()).objective).toBeCloseTo(21, 9);
    expect(task.solution).toBeUndefined();

    const endless = await submitTask(Task.fromProblem(ENDLESS), {
      redis,
      onLog: (line) => / s: /.test(line) && "stop",
    });
    expect((await endless.result()).status).toBe("interrupted");
    await expect(submitTask(task, { redis: "nowhere" })).rejects.toThrow(/Redis URL/);
  });
});
