import { fileURLToPath } from "node:url";
import { decomposeAsync } from "@minorant/decomposition";
import { Random } from "@minorant/matrix";
import { createProblem, createStochasticProgram } from "@minorant/problem";
import { expect, test } from "vitest";
import { decomposeInParallel } from "../src/index.js";
import { hasRedis, startRedis, until } from "./redis.js";
import { startWorker } from "./workers.js";

/** Room is rented before the values of the items are known, and then filled. */
function renting(count: number, isInteger: boolean) {
  const random = new Random(1);
  const items = [1, 2, 3, 4, 5, 6];
  const core = createProblem({
    costs: [1, ...items.map(() => 0)],
    lower: 0,
    upper: [20, ...items.map(() => 1)],
    integers: isInteger ? items : [],
    rows: { matrix: [[-1, 3, 4, 5, 6, 7, 9]], upper: 0 },
  });
  const costs = () => Object.fromEntries(items.map((j) => [j, -1 - random.integer(9)]));
  const scenarios = Array.from({ length: count }, () => ({ costs: costs() }));
  return createStochasticProgram({ core, stages: [{ variables: [0] }, {}], scenarios });
}

const essence = ({ seconds, ...rest }: { seconds: number }) => rest;

test.each([
  ["integer", renting(40, true)],
  ["continuous", renting(400, false)],
])("%s blocks give the same result on threads", async (_, program) => {
  // A slow start lets the threads come up, so that they get tasks.
  const onProgress = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  const result = await decomposeInParallel(program, { threads: 2, onProgress });
  expect(result.status).toBe("optimal");
  expect(essence(result)).toEqual(essence(await decomposeAsync(program)));
});

test.runIf(hasRedis)("a worker without a module solves the blocks, and no key is left", async () => {
  const { url: redis, leftovers } = await startRedis();
  await startWorker({ redis });
  const program = renting(4, true);
  expect(essence(await decomposeInParallel(program, { redis }))).toEqual(essence(await decomposeAsync(program)));
  await until(() => leftovers().length === 0);
});

test("a checkpoint of version 1 still gives its bound, and the run goes on to the optimum", async () => {
  const program = renting(4, true);
  const resume = fileURLToPath(new URL("fixtures/decomposition-1.checkpoint", import.meta.url));
  const bounds: unknown[] = [];
  const result = await decomposeInParallel(program, { resume, onProgress: ({ bound }) => void bounds.push(bound) });
  expect(bounds[0]).toBeLessThanOrEqual(result.objective);
  expect(result).toMatchObject({
    status: "optimal",
    objective: expect.closeTo((await decomposeAsync(program)).objective, 4),
  });
  await expect(decomposeInParallel(renting(5, true), { resume })).rejects.toThrow(/another problem/);
});
