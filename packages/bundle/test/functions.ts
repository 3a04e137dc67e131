// Convex functions whose minima are known in closed form.
import { DenseMatrix, Random, SparseMatrix } from "@minorant/matrix";
import { expect } from "vitest";

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const sum = (numbers) => Array.from(numbers).reduce((total, x) => total + x, 0);
export const sparse = (rows) => SparseMatrix.fromDense(DenseMatrix.fromRows(rows));

/** Σ wᵢ·|yᵢ − targetᵢ|^power. */
export function distanceTo(target, power = 1, weights = target.map(() => 1)) {
  return {
    evaluate(y) {
      const d = Array.from(y, (entry, i) => entry - target[i]);
      return {
        value: sum(d.map((e, i) => weights[i] * Math.abs(e) ** power)),
        subgradient: d.map((e, i) => weights[i] * power * Math.abs(e) ** (power - 1) * Math.sign(e)),
      };
    },
  };
}

/** ‖A(y − target)‖₁ + 1 for a random tall A. */
export function coupled(dimension, seed = 1) {
  const random = new Random(seed);
  const target = random.normalVector(dimension);
  const rows = times(3 * dimension, () => random.normalVector(dimension));
  const evaluate = (y) => {
    const subgradient = new Float64Array(dimension);
    let value = 1;
    for (const row of rows) {
      const residual = sum(row.map((a, i) => a * (y[i] - target[i])));
      value += Math.abs(residual);
      for (let i = 0; i < dimension; i++) subgradient[i] += Math.sign(residual) * row[i];
    }
    return { value, subgradient };
  };
  return { dimension, evaluate, target };
}

/** The dual of max p'x over x in [0, 1]ⁿ with rows·x ≤ capacities, for as many rows as y has entries. */
export function knapsackDual(profits, rows, capacities) {
  const slack = (x, i) => capacities[i] - sum(rows[i].map((a, j) => a * x[j]));
  return {
    evaluate(y) {
      const reduced = profits.map((p, j) => p - sum(y.map((entry, i) => entry * rows[i][j])));
      const x = Float64Array.from(reduced, (r) => Number(r > 0));
      const value = sum(reduced.filter((r) => r > 0)) + sum(y.map((entry, i) => entry * capacities[i]));
      return { value, subgradient: y.map((_, i) => slack(x, i)), primal: x };
    },
    extendSubgradient: (x, indices) => Array.from(indices, (i) => slack(x, i)),
  };
}

export function randomKnapsack(items, count, seed = 1) {
  const random = new Random(seed);
  const profits = times(items, () => random.uniform(1, 2));
  const rows = times(count, () => times(items, () => random.uniform()));
  const capacities = times(count, () => (items / 8) * random.uniform(1, 1.5));
  return { profits, rows, capacities, oracle: knapsackDual(profits, rows, capacities) };
}

export function expectClose(actual, expected, tolerance = 1e-5) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...Array.from(actual, (entry, i) => Math.abs(entry - expected[i])))).toBeLessThan(tolerance);
}
