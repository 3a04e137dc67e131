import { InputError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CycleSeparator } from "../src/graphs/cycles/separation.js";
import { weightTriangle } from "../src/graphs/triangle.js";
import { type GraphInput, type MaxCutOptions, maxCut, verifyMaxCut } from "../src/index.js";

function randomGraph(nodes: number, density: number, random: Random): Required<GraphInput> {
  const [from, to, weights]: number[][] = [[], [], []];
  for (let i = 0; i < nodes; i++) {
    for (let j = 0; j < i; j++) {
      if (random.uniform(0, 1) > density) continue;
      from.push(i);
      to.push(j);
      weights.push(random.uniform(-1, 2));
    }
  }
  return { nodes, from, to, weights };
}

function bruteForce({ nodes, from, to, weights }: Required<GraphInput>): number {
  const cutBy = (mask: number) =>
    Array.from(weights).reduce((sum, weight, e) => sum + weight * (((mask >> from[e]) ^ (mask >> to[e])) & 1), 0);
  return Math.max(...Array.from({ length: 2 ** (nodes - 1) }, (_, mask) => cutBy(mask)));
}

/** A planar grid with weights of both signs. Its cycle inequalities describe the cut polytope. */
function grid(side: number): GraphInput {
  const random = new Random(4);
  const cells = Array.from({ length: side * side }, (_, i) => i);
  const [across, down] = [cells.filter((i) => i % side > 0), cells.filter((i) => i >= side)];
  const from = [...across, ...down];
  return {
    nodes: cells.length,
    from,
    to: [...across.map((i) => i - 1), ...down.map((i) => i - side)],
    weights: from.map(() => random.normal()),
  };
}

test("the bound of a pentagon falls from 4.52 to its cut", () => {
  const pentagon = { nodes: 5, from: [0, 1, 2, 3, 4], to: [1, 2, 3, 4, 0], weights: Array(5).fill(0.5) };
  expect(maxCut(pentagon).objective).toBeCloseTo(1.25 * (1 + Math.cos(Math.PI / 5)), 4);
  const result = maxCut(pentagon, { cuts: "cycles" });
  expect(result).toMatchObject({ status: "optimal", incumbent: 2, certificate: "proven" });
  expect(result.objective).toBeCloseTo(2, 4);
  expect(result.cycles?.map(({ signs }) => signs)).toEqual([Array(5).fill(-1)]);
});

test("the bound of K₅ stays at 6.25 times the weight, and a factor shows that", () => {
  const graph = { ...randomGraph(5, 1, new Random(0)), weights: Array(10).fill(0.5) };
  const result = maxCut(graph, { cuts: "cycles" });
  expect(result.objective).toBeCloseTo(3.125, 4);
  expect(result.status).toBe("optimal");
  expect(verifyMaxCut(graph, result).failures).toEqual([]);
});

test("the gap closes on a planar graph, also when the run is resumed", () => {
  const graph = grid(6);
  let resume: MaxCutOptions["resume"];
  const plain = maxCut(graph);
  const options = { cuts: "cycles", tolerance: 1e-4 } as const;
  const onSnapshot: MaxCutOptions["onSnapshot"] = (capture) => {
    resume = structuredClone(capture());
  };
  const half = maxCut(graph, {
    ...options,
    onSnapshot,
    onProgress: ({ objective, method }) => method === "bundle" && objective < 1.01 * plain.incumbent && "stop",
  });
  expect(half.status).toBe("interrupted");
  expect(verifyMaxCut(graph, half).failures).toEqual([]);
  const estimates: number[] = [];
  const result = maxCut(graph, {
    ...options,
    resume,
    onProgress: ({ oracleCalls, objective }) => oracleCalls && estimates.push(objective),
  });
  expect(estimates[0]).toBeLessThanOrEqual(half.objective);
  expect(plain.objective).toBeGreaterThan(1.015 * plain.incumbent);
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeLessThan(1.0002 * result.incumbent);
});

test("the bound lies between the best cut and the plain bound", () => {
  const property = fc.property(fc.integer({ min: 1, max: 9 }), fc.nat(), (nodes, seed) => {
    const graph = randomGraph(nodes, 0.7, new Random(seed));
    const result = maxCut(graph, { cuts: "cycles", tolerance: 1e-3, tabuMoves: 100 });
    expect(result.objective).toBeGreaterThanOrEqual(bruteForce(graph) - 1e-12);
    expect(result.objective).toBeLessThanOrEqual(maxCut(graph, { tolerance: 1e-3, tabuMoves: 0 }).objective);
    expect(verifyMaxCut(graph, result, { tolerance: 1e-3 }).failures).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test("separation finds the most violated triangle of a complete graph, or better", () => {
  const random = new Random(2);
  const separator = new CycleSeparator(weightTriangle(randomGraph(7, 1, random)));
  const angles = Array.from({ length: 7 }, () => random.uniform(0, 2 * Math.PI));
  separator.setFactor({ rank: 2, values: Float64Array.from([...angles.map(Math.cos), ...angles.map(Math.sin)]) });
  const violation = (nodes: readonly number[], signs: readonly number[]) =>
    nodes.reduce(
      (rest, node, k) => rest - (1 - signs[k] * Math.cos(angles[node] - angles[nodes[(k + 1) % nodes.length]])) / 2,
      1,
    );
  const found = separator.search(0, 0, 0);
  const { nodes = [], signs = [] } = found?.cycle ?? {};
  expect(new Set(nodes).size).toBe(signs.length);
  expect(signs.filter((sign) => sign < 0).length % 2).toBe(1);
  expect(violation(nodes, signs)).toBeGreaterThanOrEqual((found?.violation ?? 1) - 1e-12);
  for (let i = 1; i < 7; i++) {
    for (let j = 1; j < i; j++) {
      for (const odd of [
        [-1, -1, -1],
        [-1, 1, 1],
        [1, -1, 1],
        [1, 1, -1],
      ])
        expect(found?.violation).toBeGreaterThanOrEqual(violation([0, i, j], odd) - 1e-12);
    }
  }
});

test("a result with altered cycles fails the check, and an unknown kind of cut is refused", () => {
  const graph = grid(4);
  const result = maxCut(graph, { cuts: "cycles", tolerance: 1e-3 });
  const [first, ...rest] = result.cycles ?? [];
  const holdsWith = (changed: typeof first) =>
    verifyMaxCut(graph, { ...result, cycles: [changed, ...rest] }, { tolerance: 1e-3 }).holds;
  expect(holdsWith(first)).toBe(true);
  expect(holdsWith({ ...first, signs: first.signs.map(Math.abs) })).toBe(false);
  expect(holdsWith({ ...first, multiplier: -1 })).toBe(false);
  expect(holdsWith({ ...first, multiplier: 0 })).toBe(false);
  expect(() => maxCut(graph, { cuts: "cliques" as "cycles" })).toThrow(InputError);
});
