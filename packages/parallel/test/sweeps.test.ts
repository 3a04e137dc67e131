import { Random } from "@minorant/matrix";
import { maxCut } from "@minorant/relaxations";
import { expect, test } from "vitest";
import { withSweepThreads } from "../src/index.js";

function torus(side: number) {
  const nodes = side * side;
  const from = Int32Array.from({ length: 2 * nodes }, (_, k) => k >> 1);
  const to = from.map((i, k) => (k % 2 === 0 ? (i + side) % nodes : i - (i % side) + ((i + 1) % side)));
  const random = new Random(1);
  return { nodes, from, to, weights: Float64Array.from(from, () => (random.uniform() < 0.5 ? -1 : 1)) };
}

/** Returns the result, and how many helpers were called on. */
function solveWith(graph: ReturnType<typeof torus>, count: number) {
  return withSweepThreads(2, (helpers) => {
    let started = 0;
    const start: typeof helpers.start = (share) => {
      started++;
      helpers.start(share);
    };
    // From this rank the factor has to widen, so the memory grows while the helpers use it.
    const result = maxCut(graph, { tolerance: 3e-5, rank: 8, tabuMoves: 0, helpers: { count, start } });
    return { result, started };
  });
}

test("sweeps on three threads give the result of one, to the last bit", async () => {
  const graph = torus(102);
  const [alone, shared] = [await solveWith(graph, 0), await solveWith(graph, 2)];
  expect([alone.started, shared.started, alone.result.status]).toEqual([0, 2, "optimal"]);
  expect(shared.result.iterations).toBe(alone.result.iterations);
  expect(shared.result.objective).toBe(alone.result.objective);
  expect(shared.result.x?.every((entry, i) => entry === alone.result.x?.[i])).toBe(true);
});

test("a small problem starts no thread", async () => {
  expect(await solveWith(torus(10), 3)).toMatchObject({ started: 0, result: { status: "optimal" } });
});
