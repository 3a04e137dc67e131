import { InputError } from "@minorant/core";
import { describe, expect, test } from "vitest";
import { inspect, solve, solveAsync } from "../src/index.js";
import { cycleBound, cycleRelaxation, PLAN } from "./problems.js";

test("a linear program has its vertex and its shadow price, also asynchronously", async () => {
  for (const solution of [solve(PLAN), await solveAsync(PLAN)]) {
    expect(solution).toMatchObject({ status: "optimal", method: "interior", objective: expect.closeTo(11, 6) });
    expect([...(solution.x ?? []), solution.duals?.rows[0]]).toEqual(
      [3, 1, 2].map((value) => expect.closeTo(value, 6)),
    );
  }
});

test.each(["interior", "lowrank", "bundle"] as const)("%s finds the closed-form bound of an odd cycle", (method) => {
  const solution = solve(cycleRelaxation(9), { method, tolerance: 1e-6 });
  expect(solution).toMatchObject({ status: "optimal", method, objective: expect.closeTo(cycleBound(9), 4) });
});

test("bad requests are refused", async () => {
  expect(() => solve({ ...PLAN, integers: [0] })).toThrow(/integer variables/);
  expect(() => solve(PLAN, { method: "constructor" as never })).toThrow(/must be one of auto/);
  expect(() => solve(PLAN, { method: "bundle" })).toThrow(InputError);
  await expect(
    solveAsync({
      ...PLAN,
      quadratic: [
        [1, 0],
        [0, 1],
      ],
    }),
  ).rejects.toThrow(/not concave/);
});

describe("auto", () => {
  test("a small block goes to interior point and a large one to low rank, with the reason", () => {
    expect(solve(cycleRelaxation(9))).toMatchObject({ method: "interior", reason: "The problem is small." });
    const large = solve(cycleRelaxation(601), { tolerance: 1e-4 });
    expect(large).toMatchObject({ status: "optimal", method: "lowrank", certificate: "proven" });
    expect(Math.abs(large.objective / cycleBound(601) - 1)).toBeLessThan(2e-4);
    expect(inspect(cycleRelaxation(601)).choice).toEqual({ method: "lowrank", reason: large.reason });
  });

  test("it says why low rank does not apply", () => {
    const conic = {
      matrix: [Array(61).fill(1), Array(61).fill(0)],
      cones: [{ kind: "secondOrder", dimension: 2 }],
    } as const;
    const solution = solve({ ...cycleRelaxation(61), conic });
    expect(solution).toMatchObject({ method: "interior", reason: expect.stringContaining("does not apply") });
    expect(solution.objective).toBeCloseTo(cycleBound(61), 5);
  });

  test("a problem that interior point could not hold goes to low rank", () => {
    const solution = solve(cycleRelaxation(61), { memoryLimit: 1000, tolerance: 1e-4 });
    expect(solution).toMatchObject({ status: "optimal", method: "lowrank", reason: expect.stringContaining("memory") });
  });

  test("a limit on iterations ends the run, and the bound still holds", () => {
    const solution = solve(cycleRelaxation(601), { maxIterations: 3 });
    expect(solution).toMatchObject({ status: "iteration_limit", method: "lowrank", certificate: "proven" });
    expect(solution.objective).toBeGreaterThanOrEqual(cycleBound(601));
  });

  test("a stalled factor keeps its proven bound where interior point does not fit", () => {
    const solution = solve(cycleRelaxation(61), { memoryLimit: 1000, tolerance: 1e-15 });
    expect(solution).toMatchObject({ certificate: "proven", objective: expect.closeTo(cycleBound(61), 6) });
    expect(solution.status).not.toBe("optimal");
  });

  test("interior point takes over when the factor cannot reach the tolerance", () => {
    const counts: number[] = [];
    const solution = solve(cycleRelaxation(501), {
      tolerance: 1e-15,
      onProgress: ({ iterations }) => counts.push(iterations),
    });
    expect(solution.reason).toContain("interior point ran after it");
    expect(solution.objective).toBeCloseTo(cycleBound(501), 4);
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  });
});

test("inspect counts the parts, and points out nonconvexity and wide scales", () => {
  expect(inspect(PLAN)).toMatchObject({ kind: "LP", variables: { count: 2, ranged: 1, oneSided: 1 }, warnings: [] });
  expect(inspect(cycleRelaxation(5))).toMatchObject({ kind: "SDP", blocks: [5], nonzeros: { semidefinite: 15 } });
  const odd = inspect({
    costs: [1e-6, 1e6],
    integers: [0],
    quadratic: [
      [0, 1],
      [1, 0],
    ],
  });
  expect(odd).toMatchObject({ kind: "MIQP", convex: false, scaling: { costs: { smallest: 1e-6, largest: 1e6 } } });
  expect(odd.warnings).toEqual([expect.stringContaining("not convex"), expect.stringContaining("costs span")]);
});
