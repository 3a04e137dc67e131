import { InputError } from "@minorant/core";
import { expect, it } from "vitest";
import { HighsError, loadHighs, optimize, optimizeAsync } from "../src/index.js";
import { knapsack, randomLp } from "./instances.js";

it("works without HiGHS until something needs it, and loads it then", async () => {
  expect((await optimizeAsync(randomLp(1))).status).toBe("optimal");
  expect(() => optimize(randomLp(1), { method: "simplex" })).toThrow(InputError);
  const plain = optimize(knapsack(1, 8, 2));
  expect(plain).toMatchObject({
    status: "optimal",
    method: "branch-and-bound",
    warnings: [expect.stringMatching(/not loaded/)],
  });

  await expect(loadHighs({ url: new URL("missing.wasm", import.meta.url).href })).rejects.toThrow(HighsError);
  const fast = await optimizeAsync(knapsack(1, 8, 2));
  expect(fast.method).toBe("branch-and-cut");
  expect(fast.objective).toBeCloseTo(plain.objective, 6);
});
