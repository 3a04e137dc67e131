import { expect, it } from "vitest";

const subsets = (count) =>
  Array.from({ length: 2 ** count }, (_, bits) => Array.from({ length: count }, (_, i) => (bits >> i) & 1));

it("bounds unit commitment closely from below, and meets the demand on average", async () => {
  const { bound, demand, outputs, plants } = await import("../src/unit-commitment.js");
  const cost = (on) => {
    let total = 0;
    demand.forEach((amount, t) => {
      const running = plants.filter((_, k) => on[4 * k + t]);
      let missing = running.reduce((rest, { least }) => rest - least, amount);
      for (const plant of running) {
        const extra = Math.min(Math.max(missing, 0), plant.most - plant.least);
        const starts = t === 0 || !on[4 * plants.indexOf(plant) + t - 1];
        total += plant.unitCost * (plant.least + extra) + (starts ? plant.startCost : 0);
        missing -= extra;
      }
      if (missing > 0) total = Infinity;
    });
    return total;
  };
  const optimum = Math.min(...subsets(12).map(cost));
  expect(bound).toBeLessThanOrEqual(optimum);
  expect(bound).toBeGreaterThan(0.97 * optimum);
  for (const [t, amount] of demand.entries())
    expect(outputs.reduce((sum, output) => sum + output[t], 0)).toBeCloseTo(amount, 3);
});

it("closes the gap of a stable set problem on a perfect graph", async () => {
  const { bound, edges, weights } = await import("../src/cutting-planes.js");
  const stable = subsets(weights.length).filter((x) => edges.every(([i, j]) => x[i] + x[j] < 2));
  expect(bound).toBeCloseTo(Math.max(...stable.map((x) => x.reduce((sum, bit, i) => sum + bit * weights[i], 0))), 5);
});

it("fits the parabola in spite of the outliers", async () => {
  const { coefficients, value } = await import("../src/l1-fit.js");
  for (const [k, exact] of [1, -2, 0.5].entries()) expect(coefficients[k]).toBeCloseTo(exact, 6);
  expect(value).toBeCloseTo(60, 6);
});
