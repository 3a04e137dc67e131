import type { AssignmentInstance } from "@minorant/formats";
import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { evaluateAssignment, type LagrangianResult, relaxAssignment, relaxAssignmentAsync } from "../src/index.js";
import { Knapsack } from "../src/lagrangian/assignment/knapsack.js";
import { linearMinimum, range, shortfall, subsets, sum, type UnitRow } from "./linear-oracle.js";

/** Cheap jobs are heavy, which makes the capacities bind. */
function randomInstance(
  agents: number,
  jobs: number,
  tightness: number,
  random: Random,
  scale = 1,
): AssignmentInstance {
  const weights = new Float64Array(agents * jobs).map(() => 1 + random.integer(40));
  const costs = weights.map((weight) => scale * (35 - weight + random.integer(10)));
  return { agents, jobs, costs, weights, capacities: new Float64Array(agents).fill((tightness * 20 * jobs) / agents) };
}

/** The linear program over all packings of each agent, whose value is that of the Lagrangian dual. */
function packingValue({ agents, jobs, costs, weights, capacities }: AssignmentInstance): number {
  const total = (values: Float64Array, agent: number, set: number[]) => sum(set.map((j) => values[agent * jobs + j]));
  const packings = range(agents).flatMap((agent) =>
    subsets(jobs).flatMap((set) => (total(weights, agent, set) <= capacities[agent] ? [{ agent, set }] : [])),
  );
  const once = (holds: (packing: (typeof packings)[number]) => boolean): UnitRow => [
    range(packings.length).filter((k) => holds(packings[k])),
    "=",
    1,
  ];
  const rows = [
    ...range(agents).map((i) => once(({ agent }) => agent === i)),
    ...range(jobs).map((j) => once(({ set }) => set.includes(j))),
  ];
  return linearMinimum(
    packings.map(({ agent, set }) => total(costs, agent, set)),
    rows,
  );
}

function expectFeasible({ solution = new Int32Array(), incumbent }: LagrangianResult, instance: AssignmentInstance) {
  const { agents, jobs, costs, weights, capacities } = instance;
  expect(incumbent).toBe(sum(range(jobs).map((j) => costs[solution[j] * jobs + j])));
  for (const i of range(agents)) {
    expect(sum(range(jobs).map((j) => (solution[j] === i ? weights[i * jobs + j] : 0)))).toBeLessThanOrEqual(
      capacities[i],
    );
  }
}

describe("Knapsack", () => {
  it("matches brute force, with whole, real and zero weights", () => {
    const holds = fc.property(fc.nat(), fc.nat(10), fc.boolean(), (seed, count, isWhole) => {
      const random = new Random(seed);
      const weights = new Float64Array(count).map(() => (isWhole ? random.integer(9) : random.uniform(0, 9)));
      const profits = weights.map((weight) => weight + (isWhole ? random.integer(5) : random.uniform(0, 5)) - 2);
      const capacity = random.integer(3 * count + 1);
      const total = (values: Float64Array, set: Iterable<number>) => sum([...set].map((j) => values[j]));
      const { items, profit, limit } = new Knapsack(weights, capacity).solve(profits);
      const best = Math.max(
        ...subsets(count).map((set) => (total(weights, set) <= capacity ? total(profits, set) : 0)),
      );
      expect(total(weights, items)).toBeLessThanOrEqual(capacity);
      expect([total(profits, items), profit, limit]).toEqual(new Array(3).fill(expect.closeTo(best, 10)));
    });
    fc.assert(holds, { seed: 1, numRuns: 300 });
  });

  it("still gives a limit when a subset sum of reals has too many states", () => {
    const weights = new Random(2).normalVector(60).map(Math.abs);
    const planted = sum(weights.filter((_, j) => j % 2 === 1));
    const { profit, limit } = new Knapsack(weights, planted).solve(weights);
    expect(limit).toBeGreaterThanOrEqual(planted);
    expect(profit).toBeGreaterThan(0.999 * planted);
  });
});

describe("relaxAssignment", () => {
  it("matches the linear program over all packings, also where that is infeasible", () => {
    const statuses = new Set<string>();
    const holds = fc.property(fc.nat(), fc.constantFrom(1e-6, 1, 1e6), (seed, scale) => {
      const random = new Random(seed);
      const instance = randomInstance(
        1 + random.integer(4),
        2 + random.integer(7),
        random.uniform(0.6, 1.4),
        random,
        scale,
      );
      const result = relaxAssignment(instance);
      const optimum = scale * packingValue({ ...instance, costs: instance.costs.map((cost) => cost / scale) });
      expect(evaluateAssignment(instance, result)).toEqual({
        bound: expect.closeTo(result.bound, 3),
        incumbent: result.incumbent,
      });
      statuses.add(result.status);
      expect(result.status).toBe(optimum === Infinity ? "infeasible" : "optimal");
      if (result.solution) expectFeasible(result, instance);
      if (optimum < Infinity) expect(shortfall(result.bound, optimum)).toBeCloseTo(0.5e-6 - 1e-12, 6);
    });
    fc.assert(holds, { seed: 1, numRuns: 50 });
    expect(statuses.size).toBe(2);
  });

  it("closes a larger instance to a small gap in few calls", async () => {
    const instance = randomInstance(6, 90, 0.8, new Random(3));
    const result = await relaxAssignmentAsync(instance);
    expectFeasible(result, instance);
    expect(result.status).toBe("optimal");
    expect(result.gap).toBeLessThan(0.01);
    expect(result.oracleCalls).toBeLessThan(250);
    const early = relaxAssignment(instance, { maxIterations: 5 });
    expect(early.status).toBe("iteration_limit");
    expect(early.bound).toBeLessThan(result.bound);
    expect(relaxAssignment(instance, { resume: result, maxIterations: 0 }).bound).toBeGreaterThanOrEqual(result.bound);
  });

  it("ends at a tolerance that rounding puts out of reach", () => {
    for (const seed of range(6)) {
      const instance = randomInstance(4, 30, 0.7, new Random(seed));
      const { status, bound } = relaxAssignment(instance, { tolerance: 1e-15, maxIterations: 3000 });
      expect(status).toBe("near_optimal");
      expect(bound).toBeCloseTo(relaxAssignment(instance).bound, 3);
    }
  });

  it("handles no jobs and no agents, and refuses bad data", () => {
    const random = new Random(4);
    expect(relaxAssignment(randomInstance(2, 0, 1, random))).toMatchObject({
      status: "optimal",
      bound: 0,
      incumbent: 0,
    });
    expect(relaxAssignment(randomInstance(0, 2, 1, random)).status).toBe("infeasible");
    const instance = randomInstance(2, 3, 1, random);
    expect(() => relaxAssignment({ ...instance, jobs: 4 })).toThrow(/8 costs/);
    expect(() => relaxAssignment({ ...instance, weights: instance.weights.with(1, -1) })).toThrow(/weights.*entry 1/);
  });
});
