import { expect, it } from "vitest";

const inner = (a, b) => Array.from<number>(a).reduce((sum, value, k) => sum + value * b[k], 0);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

it("gives each asset that is held the same marginal utility, and no other asset more", async () => {
  const { frontier, returns, exposures, factorCovariance, ownRisks } = await import("../src/factor-portfolio.js");
  for (const { gamma, weights } of frontier) {
    const factors = exposures.map((row) => inner(row, weights));
    const prices = factorCovariance.map((row) => inner(row, factors));
    const marginal = returns.map(
      (mean, j) =>
        mean - 2 * gamma * (prices[0] * exposures[0][j] + prices[1] * exposures[1][j] + ownRisks[j] ** 2 * weights[j]),
    );
    expect(inner(weights, marginal)).toBeCloseTo(Math.max(...marginal), 6);
  }
});

it("finds Steiner's ellipse around a triangle", async () => {
  const { area } = await import("../src/enclosing-ellipsoid.js");
  expect(area).toBeCloseTo((6 * 4 * Math.PI) / Math.sqrt(27), 4);
});

it("measures a parabola at both ends and in the middle, equally often", async () => {
  const { shares } = await import("../src/optimal-design.js");
  expect([...shares]).toEqual(
    near(
      [...shares.keys()].map((k) => (k % 5 === 0 ? 1 / 3 : 0)),
      3,
    ),
  );
});

it("recovers a matrix of rank one", async () => {
  const { truth, completed } = await import("../src/matrix-completion.js");
  expect(completed.flat()).toEqual(near(truth.flat(), 4));
});

it("brings the cart to rest, as the Riccati regulator does once the force is within its limit", async () => {
  const { path, a, b } = await import("../src/predictive-control.js");
  const column = (matrix, j) => matrix.map((row) => row[j]);
  let [p, gain] = [
    [
      [1, 0],
      [0, 1],
    ],
    [0, 0],
  ];
  const form = (u, v) =>
    inner(
      u,
      p.map((row) => inner(row, v)),
    );
  for (let k = 0; k < 20; k++) {
    const curvature = 1 + form(b.flat(), b.flat());
    gain = [0, 1].map((j) => form(b.flat(), column(a, j)) / curvature);
    p = [0, 1].map((i) =>
      [0, 1].map((j) => Number(i === j) + form(column(a, i), column(a, j)) - gain[i] * gain[j] * curvature),
    );
  }
  expect(path[0].force).toBeCloseTo(-1, 6);
  for (const { state, force, iterations } of path.slice(15)) {
    expect([force, iterations]).toEqual([expect.closeTo(-inner(gain, state), 7), 1]);
  }
  expect(Math.hypot(...path.at(-1).state)).toBeLessThan(0.01);
});

it("bounds an assignment by its named blocks, and reads the plan from the model", async () => {
  const { result, assignment, costs, hours, capacity } = await import("../src/named-blocks.js");
  let best = Infinity;
  for (let code = 0; code < 3 ** 6; code++) {
    const plan = costs.map((row, i) => row.map((_, j) => Number(Math.floor(code / 3 ** j) % 3 === i)));
    if (plan.every((row, i) => inner(row, hours[i]) <= capacity))
      best = Math.min(best, inner(plan.flat(), costs.flat()));
  }
  expect(result.blocks).toBe(3);
  expect(result.objective).toBeLessThanOrEqual(best + 1e-6);
  expect([result.incumbent, inner(assignment.flat(), costs.flat())]).toEqual(near([best, best], 6));
});
