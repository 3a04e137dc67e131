import { Random } from "@minorant/matrix";
import { BlockBuilder, createProblem } from "@minorant/problem";
import { solve } from "@minorant/solver";
import { expect, test } from "vitest";
import { withSweepThreads } from "../src/index.js";

/** Minimise t subject to tI + Σ xₑEₑ ⪰ C, with a random band in C and the edges of the first nodes in the sum. */
function eigenvalueProblem(order: number, edges: number) {
  const random = new Random(1);
  const block = new BlockBuilder();
  for (let i = 0; i < order; i++) {
    block.add(0, i, i, 1);
    for (let j = Math.max(0, i - 3); j <= i; j++) block.add(-1, i, j, random.uniform());
  }
  for (let k = 1, i = 1; k <= edges; i++) for (let j = 0; j < i && k <= edges; j++) block.add(k++, i, j, 1);
  return createProblem({ costs: new Float64Array(edges + 1).fill(1, 0, 1), semidefinite: [block.build(order)] });
}

/** Returns the result, and how many helpers were called on. */
function solveWith(problem, count: number) {
  return withSweepThreads(2, (helpers) => {
    let started = 0;
    const startTeam = (share) => {
      started++;
      helpers.startTeam?.(share);
    };
    const options = { method: "interior", chordal: false, maxIterations: 5 } as const;
    return { ...solve(problem, { ...options, helpers: { ...helpers, count, startTeam } }), started };
  });
}

test("the blocks and the factor on three threads give the iterates of one, to the last bit", async () => {
  const problem = eigenvalueProblem(520, 900);
  const [alone, shared] = [await solveWith(problem, 0), await solveWith(problem, 2)];
  expect([alone.started, shared.started, shared.iterations]).toEqual([0, 4, 5]);
  expect(shared.x).toEqual(alone.x);
  const multiplier = alone.duals?.semidefinite[0].values ?? [];
  expect(shared.duals?.semidefinite[0].values.every((entry, k) => entry === multiplier[k])).toBe(true);
});

test("a small problem starts no thread", async () => {
  expect(await solveWith(eigenvalueProblem(30, 20), 3)).toMatchObject({ started: 0, iterations: 5 });
});
