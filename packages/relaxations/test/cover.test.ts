import { InputError } from "@minorant/core";
import type { CoverInstance } from "@minorant/formats";
import { Random, SparseBuilder, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  evaluateCover,
  type LagrangianClaim,
  type LagrangianResult,
  relaxCover,
  relaxCoverAsync,
} from "../src/index.js";
import { linearMinimum, range, shortfall, subsets, sum } from "./linear-oracle.js";

/** `rows` lists the columns of each row. */
function instanceOf(costs: number[], rows: number[][]): CoverInstance {
  const builder = new SparseBuilder();
  for (const [i, row] of rows.entries()) for (const j of row) builder.add(i, j, 1);
  return { costs: Float64Array.from(costs), matrix: builder.build(rows.length, costs.length) };
}

function randomRows(rows: number, columns: number, perRow: number, random: Random): number[][] {
  return range(rows).map(() => [...random.permutation(columns).subarray(0, 1 + random.integer(perRow))]);
}

/** Checks the cover and the multipliers against the data alone. */
function expectValid(
  { solution = new Int32Array(), incumbent, bound, multipliers }: LagrangianResult,
  costs: number[],
  rows: number[][],
) {
  expect(rows.every((row) => row.some((j) => solution.includes(j)))).toBe(true);
  expect(incumbent).toBe(sum([...solution].map((j) => costs[j])));
  expect(Math.min(...multipliers)).toBeGreaterThanOrEqual(0);
  const reduced = [...costs];
  for (const [i, row] of rows.entries()) for (const j of row) reduced[j] -= multipliers[i];
  expect(bound).toBeLessThanOrEqual(sum(multipliers) + sum(reduced.map((cost) => Math.min(cost, 0))));
}

const linearValue = (costs: number[], rows: number[][]) =>
  linearMinimum(
    costs,
    rows.map((row) => [row, ">=", 1]),
  );

describe("relaxCover", () => {
  const random = new Random(1);
  const rows = range(80).map(() => [...random.permutation(1500).subarray(0, 90)]);
  const costs = range(1500).map(() => 5 + random.integer(20));

  it("gives half of an odd cycle's vertices", () => {
    const result = relaxCover(
      instanceOf(
        new Array(7).fill(1),
        range(7).map((i) => [i, (i + 1) % 7]),
      ),
    );
    expect(result).toMatchObject({ status: "optimal", bound: expect.closeTo(3.5, 5), incumbent: 4 });
  });

  it("matches HiGHS and brute force, with real, zero and negative costs", () => {
    const holds = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const rows = randomRows(1 + random.integer(20), 9, 5, random);
      const costs = range(9).map(() => (random.integer(12) === 0 ? -random.integer(2) : random.uniform(1, 3)));
      const result = relaxCover(instanceOf(costs, rows));
      expectValid(result, costs, rows);
      expect(result.status).toBe("optimal");
      expect(shortfall(result.bound, linearValue(costs, rows))).toBeLessThan(1e-6);
      const covers = subsets(9).filter((set) => rows.every((row) => row.some((j) => set.includes(j))));
      expect(result.incumbent).toBeCloseTo(Math.min(...covers.map((set) => sum(set.map((j) => costs[j])))), 9);
    });
    fc.assert(holds, { seed: 1, numRuns: 30 });
  });

  it.each([1e-6, 1, 1e6])("prices columns outside the core, with costs of size %s", (scale) => {
    const scaled = costs.map((cost) => cost * scale);
    const result = relaxCover(instanceOf(scaled, rows));
    expectValid(result, scaled, rows);
    expect(result.status).toBe("optimal");
    expect(shortfall(result.bound, scale * linearValue(costs, rows))).toBeLessThan(1e-6);
  });

  it("keeps a valid bound and a cover at every limit", async () => {
    const instance = instanceOf(costs, rows);
    const results = [
      relaxCover(instance, { timeLimit: 0 }),
      relaxCover(instance, { maxIterations: 30 }),
      await relaxCoverAsync(instance, { signal: AbortSignal.abort() }),
      relaxCover(instance, { onProgress: ({ method }) => method.includes("interior") && "stop" }),
    ];
    expect(results.map(({ status }) => status)).toEqual([
      "time_limit",
      "iteration_limit",
      "interrupted",
      "interrupted",
    ]);
    for (const result of results) expectValid(result, costs, rows);
  });

  it("resumes from a snapshot, and evaluates a result anew", () => {
    const instance = instanceOf(costs, rows);
    const captures: (() => LagrangianClaim)[] = [];
    const first = relaxCover(instance, { maxIterations: 100, onSnapshot: (capture) => captures.push(capture) });
    const resume = structuredClone(captures[0]());
    const { bound, incumbent } = first;
    expect(evaluateCover(instance, resume)).toEqual({ bound, incumbent });
    expect(relaxCover(instance, { resume, maxIterations: 0 }).bound).toBeGreaterThanOrEqual(bound);
    expect(evaluateCover(instance, { ...resume, solution: resume.solution?.slice(0, 2) }).incumbent).toBe(Infinity);
    expect(() => evaluateCover(instance, { multipliers: resume.multipliers.with(0, -1) })).toThrow(InputError);
  });

  it("handles no rows and a row with no column, and refuses bad data", () => {
    expect(relaxCover(instanceOf([2, -1], []))).toMatchObject({ status: "optimal", incumbent: -1 });
    expect(relaxCover(instanceOf([1], [[0], []]))).toMatchObject({
      status: "infeasible",
      bound: Infinity,
      incumbent: NaN,
    });
    expect(() => relaxCover(instanceOf([NaN], [[0]]))).toThrow(/entry 0 is NaN/);
    expect(() => relaxCover({ costs: Float64Array.of(1), matrix: SparseMatrix.fromDiagonal([2]) })).toThrow(InputError);
  });
});
