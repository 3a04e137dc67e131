import { fileURLToPath } from "node:url";
import { type BlockData, BlockSolver, decomposeAsync } from "@minorant/decomposition";
import { Random } from "@minorant/matrix";
import { createProblem, createStochasticProgram } from "@minorant/problem";
import { expect, onTestFinished, test, vi } from "vitest";
import { BlockThreads } from "../src/blocks/threads.js";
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
  ["integer", renting(12, true)],
  ["continuous", renting(400, false)],
])("%s blocks give the same result on threads", async (_, program) => {
  const local = vi.spyOn(BlockSolver.prototype, "solve");
  const workers = async (blocks: readonly BlockData[], usesHighs: boolean) => {
    const threads = new BlockThreads({ blocks, usesHighs }, 2, 0);
    onTestFinished(() => threads.close());
    await until(async () => {
      local.mockClear();
      await threads.solve([{ kind: "solve", target: 0, relax: true, gap: 0, effort: 1 }], Infinity);
      return local.mock.calls.length === 0;
    });
    return threads;
  };
  const result = await decomposeAsync(program, { workers });
  expect(local).not.toHaveBeenCalled();
  local.mockRestore();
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
