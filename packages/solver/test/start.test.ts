import { DimensionError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { BlockBuilder, createProblem } from "@minorant/problem";
import { expect, it } from "vitest";
import { solve } from "../src/index.js";

const ORDER = 36;

/** Maximises ⟨C, X⟩, where each constraint fixes one entry of X to that of the identity, or two diagonal ones' sum. */
function relaxation(constraints: number[][][], change: number) {
  const random = new Random(1);
  const block = new BlockBuilder();
  for (let i = 0; i < ORDER; i++) {
    for (const step of [1, 5, 11])
      if (i + step < ORDER) block.add(-1, i + step, i, random.normal() + change * random.normal());
  }
  constraints.forEach((entries, k) => {
    for (const [i, j] of entries) block.add(k, i, j, 1);
  });
  const costs = constraints.map((entries) => entries.filter(([i, j]) => i === j).length);
  return createProblem({ costs, semidefinite: [block.build(ORDER)] });
}

const range = (length: number) => Array.from({ length }, (_, i) => i);
const diagonal = range(ORDER).map((i) => [[i, i]]);

it.each([
  ["a fixed diagonal", diagonal],
  ["identity blocks", [...diagonal, ...range(ORDER / 2).map((k) => [[2 * k + 1, 2 * k]])]],
  [
    "other constraints",
    range(ORDER / 2).map((k) => [
      [2 * k, 2 * k],
      [2 * k + 1, 2 * k + 1],
    ]),
  ],
])("a start shortens the low-rank method with %s", (_, constraints) => {
  const [before, after] = [relaxation(constraints, 0), relaxation(constraints, 1e-3)];
  const { objective } = solve(after, { method: "interior" });
  const cold = solve(after, { method: "lowrank" });
  for (const method of ["lowrank", "interior"] as const) {
    const warm = solve(after, { method: "lowrank", start: solve(before, { method }) });
    expect([warm.status, warm.objective]).toEqual(["optimal", expect.closeTo(objective, 3)]);
    expect(warm.iterations).toBeLessThan(cold.iterations);
  }
  expect(solve(after, { method: "lowrank", start: { x: after.costs.map(() => NaN) } }).status).toBe("optimal");
  expect(() => solve(after, { method: "lowrank", start: { x: Float64Array.of(1) } })).toThrow(DimensionError);
});
