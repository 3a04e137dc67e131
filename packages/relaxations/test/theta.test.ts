import { InputError, LimitError } from "@minorant/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lovaszTheta, lovaszThetaAsync, verifyLovaszTheta } from "../src/index.js";
import { cycle, graphOf, kneser, randomGraph, range } from "./graphs.js";

describe("lovaszTheta", () => {
  it.each([
    ["a pentagon", cycle(5), {}, Math.sqrt(5)],
    ["Petersen's graph", kneser(5), {}, 4],
    ["its complement", kneser(5), { complement: true }, 2.5],
    ["a larger Kneser graph", kneser(9), {}, 8],
    ["a graph with no edge", graphOf(7, []), {}, 7],
    ["a complete graph", graphOf(7, []), { complement: true }, 1],
    ["a single node", graphOf(1, []), {}, 1],
    [
      "a weighted path",
      graphOf(4, [
        [0, 1],
        [1, 2],
        [2, 1],
        [2, 3, 0],
      ]),
      { nodeWeights: [2, 7, 6, 0] },
      8,
    ],
    ["weights that are all 0", cycle(3), { nodeWeights: [0, 0, 0] }, 0],
    ["a long cycle", cycle(300), {}, 150],
  ])("knows %s", (_, graph, options, theta) => {
    const result = lovaszTheta(graph, options);
    expect(result).toMatchObject({ status: "optimal", certificate: "proven" });
    expect(result.objective).toBeGreaterThanOrEqual(theta);
    expect(result.objective).toBeLessThanOrEqual(theta + 1e-5 * (1 + theta));
    expect(verifyLovaszTheta(graph, result, options).failures).toEqual([]);
  });

  it("exceeds the largest stable set, and with the complement's makes at least the number of nodes", () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 11 }), fc.nat(40), (seed, nodes, count) => {
      const graph = randomGraph(nodes, count, seed);
      const isStable = (bits: number) =>
        graph.from.every((i, e) => i === graph.to[e] || !((bits >> i) & (bits >> graph.to[e]) & 1));
      const sizes = range(2 ** nodes)
        .filter(isStable)
        .map((bits) => bits.toString(2).replaceAll("0", "").length);
      const [own, other] = [false, true].map((complement) => lovaszTheta(graph, { complement }));
      expect([own.status, other.status]).toEqual(["optimal", "optimal"]);
      expect(own.objective).toBeGreaterThanOrEqual(Math.max(...sizes));
      expect(own.objective * other.objective).toBeGreaterThanOrEqual(nodes);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("lets the interior-point method finish a degenerate graph", async () => {
    const graph = randomGraph(24, 285, 11);
    const result = await lovaszThetaAsync(graph, { tolerance: 1e-7 });
    expect(result).toMatchObject({ status: "optimal", certificate: "proven", method: "lowrank+interior" });
    expect(verifyLovaszTheta(graph, result, { tolerance: 1e-7 }).failures).toEqual([]);
  });

  it("finishes the complement of a sparse graph over the few entries that are free", () => {
    // Each step of Mycielski's construction takes ϑ of the complement from t to the root of a cubic.
    let [nodes, edges, expected] = [2, [[0, 1]], 2];
    for (let step = 0; step < 5; step++) {
      const shadows = edges.flatMap(([i, j]) => [
        [i, j + nodes],
        [i + nodes, j],
      ]);
      edges = [...edges, ...shadows, ...range(nodes).map((i) => [i + nodes, 2 * nodes])];
      nodes = 2 * nodes + 1;
      const angle = Math.acos(1 - 27 / (4 * expected) + 27 / (4 * expected ** 2)) / 3;
      expected = (4 / 3) * expected * Math.cos(angle) - expected / 3 + 1;
    }
    const [graph, options] = [graphOf(nodes, edges), { complement: true, tolerance: 1e-6 }];
    const result = lovaszTheta(graph, options);
    expect(result).toMatchObject({ status: "optimal", certificate: "proven", method: "lowrank+interior" });
    expect(result.objective).toBeCloseTo(expected, 5);
    expect(verifyLovaszTheta(graph, result, options).failures).toEqual([]);
  });

  it("gives a proven bound at a limit", () => {
    const result = lovaszTheta(kneser(8), { maxIterations: 5 });
    expect(result).toMatchObject({ status: "iteration_limit", certificate: "proven" });
    expect(result.objective).toBeGreaterThan(7);
    expect(verifyLovaszTheta(kneser(8), result).holds).toBe(true);
  });

  it("refuses bad weights, and a complement that would not fit", () => {
    expect(() => lovaszTheta(cycle(3), { nodeWeights: [1, -1, 1] })).toThrow(/node 1/);
    expect(() => lovaszTheta(cycle(3), { nodeWeights: [1] })).toThrow(InputError);
    expect(() => lovaszTheta(cycle(10000), { complement: true })).toThrow(LimitError);
  });

  it("is not verified with a lower bound, or for another graph", () => {
    const result = lovaszTheta(cycle(7));
    const x = result.x?.map((value, i) => (i === 0 ? value - 1e-3 : value));
    expect(verifyLovaszTheta(cycle(7), { ...result, x, objective: result.objective - 1e-3 }).failures[0]).toMatch(
      /not feasible/,
    );
    const shuffled = graphOf(
      7,
      range(7).map((i) => [i, (i + 2) % 7]),
    );
    expect(verifyLovaszTheta(shuffled, result).holds).toBe(false);
  });
});
