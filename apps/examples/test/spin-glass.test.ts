import { expect, it } from "vitest";

it("finds a state whose energy is near the known −1.31 for each spin, above its floor", async () => {
  const { graph, spins, energy, floor } = await import("../src/spin-glass.js");
  const sum = graph.weights.reduce((total, weight, e) => total + weight * spins[graph.from[e]] * spins[graph.to[e]], 0);
  expect(sum / graph.nodes).toBeCloseTo(energy, 9);
  expect(Math.abs(energy + 1.31)).toBeLessThan(0.1);
  expect(floor).toBeLessThan(energy);
});
