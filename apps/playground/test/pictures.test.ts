import { readGraph, readTsp } from "@minorant/formats";
import { Random } from "@minorant/matrix";
import { evaluateTsp } from "@minorant/relaxations";
import { expect, test } from "vitest";
import { cities } from "../src/examples/files.js";
import { embed, hopCounter } from "../src/worker/embedding.js";
import { lightestOneTree } from "../src/worker/one-tree.js";

const apart = (points: Float64Array, i: number, j: number) =>
  Math.hypot(points[2 * i] - points[2 * j], points[2 * i + 1] - points[2 * j + 1]);

test.each([4, 40])("the 1-tree that is drawn for %i cities has the weight of the bound", (count) => {
  const instance = readTsp(cities(count));
  const multipliers = new Random(1).normalVector(count).map((entry) => 500 * entry);
  const tree = lightestOneTree(instance, multipliers);
  let weight = -2 * multipliers.reduce((sum, entry) => sum + entry);
  for (const [k, city] of tree.entries()) weight += multipliers[city] + instance.distance(city, tree[k ^ 1]) / 2;
  expect(tree).toHaveLength(2 * count);
  expect(weight).toBeCloseTo(evaluateTsp(instance, { multipliers }).bound, 5);
});

test("points of the plane are found again from their distances, up to scale", () => {
  const given = new Random(2).normalVector(2 * 12);
  const found = embed(12, (i) => new Float64Array(12).map((_, j) => apart(given, i, j)));
  const scale = apart(found, 0, 1) / apart(given, 0, 1);
  for (let j = 2; j < 12; j++) expect(apart(found, 0, j) / scale).toBeCloseTo(apart(given, 0, j), 6);
});

test.each(["p edge 1 0", "p edge 2 1\ne 1 2", "p edge 90 2\ne 1 2\ne 2 3"])(
  "each node of %j has its own place",
  (text) => {
    const graph = readGraph(text);
    const points = embed(graph.nodes, hopCounter(graph));
    expect(points.every(Number.isFinite)).toBe(true);
    for (let i = 0; i < graph.nodes; i++) for (let j = 0; j < i; j++) expect(apart(points, i, j)).toBeGreaterThan(1e-4);
  },
);
