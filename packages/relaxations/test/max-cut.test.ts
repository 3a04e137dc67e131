import { DimensionError, InputError } from "@minorant/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { maxCut, maxCutAsync, verifyMaxCut } from "../src/index.js";
import { cycle, graphOf, kneser, randomGraph, range } from "./graphs.js";

type Graph = ReturnType<typeof graphOf>;

const weightOf = ({ from, to, weights }: Graph, side: (node: number) => number) =>
  weights.reduce((sum, weight, e) => sum + (side(from[e]) === side(to[e]) ? 0 : weight), 0);

describe("maxCut", () => {
  it.each([[[1e17, 5, -1e17]], [[1e40, 1e20, 5, -1e20, -1e40]]])("adds the parallel edges %j exactly", (weights) => {
    const result = maxCut({ nodes: 2, from: weights.map(() => 0), to: weights.map(() => 1), weights });
    expect(result).toMatchObject({ certificate: "proven", incumbent: 5 });
    expect(result.objective).toBeGreaterThanOrEqual(5);
  });

  it.each([
    ["a pentagon", cycle(5), (25 + 5 * Math.sqrt(5)) / 8, 4],
    ["Petersen's graph", kneser(5), 12.5, 12],
    ["an even cycle", cycle(200), 200, 200],
    ["a single node", graphOf(1, []), 0, 0],
    [
      "negative edges only",
      graphOf(3, [
        [0, 1, -1],
        [1, 2, -2.5],
      ]),
      0,
      0,
    ],
    [
      "two triangles and a loop",
      graphOf(8, [
        [0, 1],
        [1, 2],
        [2, 0],
        [4, 5, 2],
        [5, 6, 2],
        [6, 4, 2],
        [7, 7],
      ]),
      6.75,
      6,
    ],
  ])("knows %s", (_, graph, bound, cut) => {
    const result = maxCut(graph, { tolerance: 1e-7 });
    expect(result).toMatchObject({ status: "optimal", certificate: "proven", incumbent: cut });
    expect(result.objective).toBeGreaterThanOrEqual(bound);
    expect(result.objective).toBeLessThanOrEqual(bound + 1e-7 * (1 + bound));
  });

  it("finds the cut that brute force finds, for real weights of both signs", () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 11 }), fc.nat(40), (seed, nodes, count) => {
      const graph = randomGraph(nodes, count, seed, (random) => random.normal() + 0.5);
      const best = Math.max(...range(2 ** (nodes - 1)).map((bits) => weightOf(graph, (i) => (bits >> i) & 1)));
      const result = maxCut(graph, { seed });
      expect(weightOf(graph, (i) => result.assignment[i])).toBeCloseTo(best, 9);
      expect(result.incumbent).toBeCloseTo(best, 9);
      expect(result.objective).toBeGreaterThanOrEqual(best);
      expect(verifyMaxCut(graph, result).failures).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("improves a rounded cut, which no flip improves, by tabu search", () => {
    const graph = randomGraph(400, 1600, 1);
    const rounded = maxCut(graph, { tabuMoves: 0 });
    const flipped = range(400).map((node) => weightOf(graph, (i) => (i === node ? -1 : 1) * rounded.assignment[i]));
    expect(Math.max(...flipped)).toBeLessThanOrEqual(rounded.incumbent);
    expect(rounded.incumbent).toBeGreaterThan(0.878 * rounded.objective);
    expect(maxCut(graph).incumbent).toBeGreaterThan(rounded.incumbent);
  });

  it("gives a bound and a cut at a limit, and the same result asynchronously", async () => {
    const graph = randomGraph(100, 400, 2);
    const hurried = maxCut(graph, { timeLimit: 0 });
    expect(hurried).toMatchObject({ status: "time_limit", certificate: "proven" });
    expect(verifyMaxCut(graph, hurried).failures).toEqual([]);
    const { x, assignment } = maxCut(graph, { seed: 3 });
    expect(await maxCutAsync(graph, { seed: 3 })).toMatchObject({ x, assignment });
  });

  it("refuses a bad graph or option", async () => {
    expect(() => maxCut(graphOf(0, []))).toThrow(InputError);
    expect(() => maxCut(graphOf(2, [[0, 2]]))).toThrow(DimensionError);
    expect(() => maxCut({ nodes: 2, from: [0], to: [] })).toThrow(DimensionError);
    expect(() => maxCut(graphOf(2, [[0, 1, Number.NaN]]))).toThrow(/weight of edge 0/);
    expect(() => maxCut(graphOf(2, [[0, 1, 1e300]]))).toThrow(InputError);
    await expect(maxCutAsync(cycle(3), { tabuMoves: -1 })).rejects.toThrow(/tabuMoves/);
  });
});

describe("verifyMaxCut", () => {
  const graph = randomGraph(30, 90, 5);
  const result = maxCut(graph);
  const x = result.x ?? new Float64Array(0);

  it.each([
    [{ objective: result.objective - 0.01 }, /solution states/],
    [{ x: x.map((value) => value - 1e-3), objective: result.objective - 0.03 }, /not feasible/],
    [{ x: x.map((value) => value + 1), objective: result.objective + 30 }, /not shown to be the best/],
    [{ x: x.slice(1) }, /30 entries/],
    [{ incumbent: result.incumbent + 1 }, /assignment cuts/],
    [{ assignment: result.assignment.map(() => 0) }, /1 or −1/],
    [{ duals: undefined }, /no factor/],
  ])("rejects an altered result (%#)", (change, failure) => {
    const { holds, failures } = verifyMaxCut(graph, { ...result, ...change });
    expect([holds, failures[0]]).toEqual([false, expect.stringMatching(failure)]);
  });
});
