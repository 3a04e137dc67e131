import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Distances, evaluateTsp, type LagrangianResult, relaxTsp, relaxTspAsync } from "../src/index.js";
import { findLightCuts } from "../src/lagrangian/tsp/separation.js";
import { linearMinimum, range, shortfall, subsets, sum, type UnitRow } from "./linear-oracle.js";

const pairs = (count: number) => range(count).flatMap((i) => range(i).map((j) => [i, j]));

function inPlane(points: number[][]): Distances {
  return {
    cities: points.length,
    distance: (i, j) => Math.hypot(points[i][0] - points[j][0], points[i][1] - points[j][1]),
  };
}

/** The subtour linear program with all its rows. */
function subtourValue({ cities, distance }: Distances): number {
  const edges = pairs(cities);
  const rows = subsets(cities - 1).flatMap((set): UnitRow[] => {
    const cut = range(edges.length).filter((e) => set.includes(edges[e][0]) !== set.includes(edges[e][1]));
    return set.length === 0 ? [] : [[cut, set.length === 1 || set.length === cities - 1 ? "=" : ">=", 2]];
  });
  return linearMinimum(
    edges.map(([i, j]) => distance(i, j)),
    rows,
  );
}

/** Checks the tour, and the bound against a 1-tree by Kruskal's method on all edges. */
function expectValid(
  { solution = new Int32Array(), incumbent, bound, multipliers }: LagrangianResult,
  { cities, distance }: Distances,
) {
  expect([...solution.toSorted()]).toEqual(range(cities));
  expect(incumbent / sum(range(cities).map((k) => distance(solution[k], solution[(k + 1) % cities])))).toBeCloseTo(
    1,
    12,
  );
  const edges = pairs(cities).map(([i, j]) => ({ i, j, weight: distance(i, j) + multipliers[i] + multipliers[j] }));
  let labels = range(cities);
  let value = -2 * sum(multipliers);
  let ends = 0;
  for (const { i, j, weight } of edges.sort((a, b) => a.weight - b.weight)) {
    if (j === 0 ? ends++ >= 2 : labels[i] === labels[j]) continue;
    value += weight;
    if (j > 0) labels = labels.map((label) => (label === labels[i] ? labels[j] : label));
  }
  expect(bound).toBeLessThanOrEqual(value);
}

describe("findLightCuts", () => {
  it("finds a light cut exactly when there is one", () => {
    const holds = fc.property(fc.nat(), fc.integer({ min: 2, max: 9 }), (seed, nodes) => {
      const random = new Random(seed);
      const edges = pairs(nodes).filter(() => random.uniform() < 0.7);
      const weights = edges.map(() => (1 + random.integer(5)) / 4);
      const weigh = (set: number[]) =>
        sum(weights.filter((_, e) => set.includes(edges[e][0]) !== set.includes(edges[e][1])));
      const cuts = findLightCuts(
        nodes,
        edges.map(([i]) => i),
        edges.map(([, j]) => j),
        weights,
        2 - 1e-6,
      );
      expect(cuts.every((set) => set.length > 0 && set.length < nodes && weigh(set) < 2)).toBe(true);
      expect(cuts.length > 0).toBe(subsets(nodes - 1).some((set) => set.length > 0 && weigh(set) < 2));
    });
    fc.assert(holds, { seed: 1, numRuns: 400 });
  });
});

describe("relaxTsp", () => {
  it("matches the subtour program, with ties and negative distances, at any scale", () => {
    const holds = fc.property(
      fc.nat(),
      fc.integer({ min: 4, max: 9 }),
      fc.constantFrom(1e-6, 1, 1e6),
      (seed, cities, scale) => {
        const random = new Random(seed);
        const table = range(cities).map((i) => range(i).map(() => random.integer(20) - 3.5));
        const distance = (i: number, j: number) => table[Math.max(i, j)][Math.min(i, j)];
        const instance = { cities, distance: (i: number, j: number) => scale * distance(i, j) };
        const result = relaxTsp(instance);
        fc.pre(Math.abs(result.incumbent) > 0.1 * scale);
        expectValid(result, instance);
        expect(result.status).toBe("optimal");
        expect(shortfall(result.bound, scale * subtourValue({ cities, distance }))).toBeLessThan(1e-6);
      },
    );
    fc.assert(holds, { seed: 1, numRuns: 30 });
  });

  it("gives 3k on three paths of k nodes between two triangles, where tours are longer", () => {
    const k = 8;
    const distance = (i: number, j: number) => {
      const [a, b] = [i % k, j % k];
      return Math.floor(i / k) === Math.floor(j / k) ? Math.abs(a - b) : 1 + Math.min(a + b, 2 * (k - 1) - a - b);
    };
    const result = relaxTsp({ cities: 3 * k, distance });
    expect(result).toMatchObject({ status: "optimal", bound: expect.closeTo(3 * k, 4), incumbent: 4 * k - 2 });
  });

  const random = new Random(2);
  const centers = range(8).map(() => [random.uniform(0, 1e5), random.uniform(0, 1e5)]);
  const clustered = inPlane(
    range(160).map((i) => centers[i % 8].map((x) => x + 10 ** (1 + (i % 4)) * random.normal())),
  );

  it("solves clusters of very different sizes", async () => {
    const result = await relaxTspAsync(clustered);
    expectValid(result, clustered);
    expect(result.status).toBe("optimal");
    expect(result.gap).toBeLessThan(0.02);
    expect(result.solution?.[0]).toBe(0);
    const values = { bound: expect.closeTo(result.bound, 4), incumbent: expect.closeTo(result.incumbent, 4) };
    expect(evaluateTsp(clustered, result)).toEqual(values);
    expect(relaxTsp(clustered, { resume: result, maxIterations: 0 })).toMatchObject(values);
    expect(evaluateTsp(clustered, { ...result, solution: result.solution?.with(1, 0) }).incumbent).toBe(Infinity);
  });

  it("keeps a valid bound and a tour at a limit", () => {
    for (const options of [{ timeLimit: 0 }, { maxIterations: 50 }]) {
      const result = relaxTsp(clustered, options);
      expect(result.status).toMatch(/_limit/);
      expect(result.bound).toBeGreaterThan(0);
      expectValid(result, clustered);
    }
  });

  it("handles few and coincident cities, and refuses bad distances", () => {
    const corners = [
      [0, 0],
      [3, 0],
      [3, 4],
    ];
    expect(range(4).map((count) => relaxTsp(inPlane(corners.slice(0, count))).bound)).toEqual([0, 0, 6, 12]);
    expect(relaxTsp(inPlane(range(60).map((i) => corners[i % 3])))).toMatchObject({ status: "optimal", incumbent: 12 });
    expect(() => relaxTsp({ cities: 5, distance: (i, j) => i - j })).toThrow(/symmetric/);
    expect(() => relaxTsp({ cities: 5, distance: () => NaN })).toThrow(/NaN/);
    expect(() => relaxTsp({ cities: 2.5, distance: () => 1 })).toThrow(/cities/);
  });
});

it("bounds cities on a line by twice its length, with few linear programs", () => {
  const random = new Random(4);
  const places = range(150).map(() => random.integer(1e5));
  const result = relaxTsp(inPlane(places.map((x) => [x, 0])), { maxIterations: 750 });
  expect(result.status).toBe("optimal");
  expect(result.bound / (Math.max(...places) - Math.min(...places))).toBeCloseTo(2, 5);
});
