import { symmetricEigen } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import { expect, it } from "vitest";

const inner = (a, b) => Array.from<number>(a).reduce((sum, value, k) => sum + value * b[k], 0);

it("finds a portfolio that no three assets on a fine grid beat", async () => {
  const { status, objective, weights, returns, exposures, ownRisks, riskLimit } = await import("../src/portfolio.js");
  const risk = (x) => Math.hypot(...exposures.map((row) => inner(row, x)), ...ownRisks.map((own, j) => own * x[j]));
  let best = 0;
  for (let set = 0; set < 2 ** returns.length; set++) {
    const held = [...returns.keys()].filter((j) => (set >> j) & 1);
    for (let a = 0; held.length === 3 && a <= 100; a++) {
      for (let b = 0; a + b <= 100; b++) {
        const x = returns.map((_, j) => ([a, b, 100 - a - b][held.indexOf(j)] ?? 0) / 100);
        if (inner(returns, x) > best && risk(x) <= riskLimit) best = inner(returns, x);
      }
    }
  }
  expect([status, weights.filter((weight) => weight > 1e-6).length]).toEqual(["optimal", 3]);
  expect(risk(weights)).toBeLessThan(riskLimit + 1e-6);
  expect(objective).toBeGreaterThan(best - 1e-6);
  expect(objective).toBeLessThan(best + 5e-4);
});

it("finds the correlation matrix that alternating projections find", async () => {
  const { estimates, nearest } = await import("../src/nearest-correlation.js");
  // Dykstra's correction only ever changes the diagonal of the matrix that is projected.
  const shifted = DenseMatrix.fromRows(estimates);
  let projection = shifted;
  for (let round = 0; round < 200; round++) {
    const { values, vectors } = symmetricEigen(shifted);
    const rows = vectors.toRows();
    projection = DenseMatrix.fromFunction(4, 4, (i, j) =>
      inner(
        rows[i],
        rows[j].map((v, k) => v * Math.max(values[k], 0)),
      ),
    );
    for (let i = 0; i < 4; i++) shifted.set(i, i, shifted.get(i, i) + 1 - projection.get(i, i));
  }
  expect(nearest.flat()).toEqual(Array.from(projection.data, (entry) => expect.closeTo(entry, 3)));
});

it("makes the gradient of each logistic loss vanish", async () => {
  const { features, labels, path } = await import("../src/logistic-regression.js");
  for (const { penalty, weights } of path) {
    const slopes = features.map((row, i) => -labels[i] / (1 + Math.exp(labels[i] * inner(row, weights))));
    for (const [j, weight] of weights.entries()) {
      expect(
        inner(
          slopes,
          features.map((row) => row[j]),
        ) +
          2 * penalty * weight,
      ).toBeCloseTo(0, 2);
    }
  }
});

it("finds a Lyapunov function that decays in every direction", async () => {
  const { status, certificate, dynamics, decay, objective } = await import("../src/lyapunov.js");
  expect(status).toBe("optimal");
  for (let angle = 0; angle < Math.PI; angle += 0.02) {
    const x = [Math.cos(angle), Math.sin(angle)];
    const px = certificate.map((row) => inner(row, x));
    expect(inner(px, x)).toBeGreaterThan(1 - 1e-6);
    expect(inner(px, x)).toBeLessThan(objective + 1e-6);
    for (const a of dynamics)
      expect(
        inner(
          px,
          a.map((row) => inner(row, x)),
        ) +
          decay * inner(px, x),
      ).toBeLessThan(1e-6);
  }
});

it("prices an hour at what it adds to the profit", async () => {
  const { task, plan, ranges } = await import("../src/production-planning.js");
  expect(plan.objective).toBeCloseTo(45 * 120 + 80 * 70, 6);
  for (const [i, hours] of task.constraints.get().upper.entries()) {
    const other = task.clone();
    const end = ranges.rows[i].upper.from;
    other.constraints.set(i, { upper: end });
    expect(other.optimize().objective).toBeCloseTo(plan.objective + plan.duals[i] * (end - hours), 6);
  }
});
