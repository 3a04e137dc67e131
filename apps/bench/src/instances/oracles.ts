// Generated convex functions for the bundle method's benchmarks.
import { dot } from "@minorant/linalg";
import type { Random } from "@minorant/matrix";
import type { Oracle } from "@minorant/solver";

const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** The dual of a random set covering problem, negated, for as many of the `rows` as the point has entries. */
export function coveringDual(random: Random, rows: number): Oracle<Float64Array> {
  const columns = 10 * rows;
  const costs = new Float64Array(columns).map(() => 1 + random.integer(100));
  const covers = times(rows, () => random.permutation(columns).slice(0, columns / 50));
  const surplus = (x: Float64Array, i: number) => covers[i].reduce((sum, j) => sum + x[j], -1);
  return {
    evaluate(y) {
      const reduced = costs.slice();
      for (let i = 0; i < y.length; i++) for (const j of covers[i]) reduced[j] -= y[i];
      const x = reduced.map((cost) => Number(cost < 0));
      const value = -dot(reduced, x) - y.reduce((sum, entry) => sum + entry, 0);
      return { value, subgradient: y.map((_, i) => surplus(x, i)), primal: x };
    },
    extendSubgradient: (x, indices) => Array.from(indices, (i) => surplus(x, i)),
  };
}

/**
 * The dual of a firm that mixes plans under limits on shared resources, for as many of the `resources` as the point has
 * entries. The average plan uses 1 of each, and the limits lie between 0.9 and 0.9 + `spread`.
 */
export function resourceDual(random: Random, resources: number, plans: number, spread: number): Oracle<Float64Array> {
  const limits = new Float64Array(resources).map(() => 0.9 + spread * random.uniform());
  const uses = times(plans, (k) => limits.map(() => (k > 0 && random.uniform() < 0.2 ? random.uniform(0, 10) : 0)));
  const profits = uses.map((use) => use.reduce((sum, entry) => sum + entry, 0) * random.uniform(0.9, 1.1));
  return {
    evaluate(y) {
      const net = uses.map((use, k) => profits[k] - dot(use.subarray(0, y.length), y));
      const best = net.indexOf(Math.max(...net));
      const value = net[best] + dot(limits.subarray(0, y.length), y);
      return { value, subgradient: y.map((_, i) => limits[i] - uses[best][i]), primal: uses[best] };
    },
    extendSubgradient: (use, indices) => Array.from(indices, (i) => limits[i] - use[i]),
  };
}

/** ‖Diag(scales)·(y − site)‖ for a random site. */
export function distance(random: Random, scales: Float64Array): Oracle {
  const site = random.normalVector(scales.length);
  return {
    evaluate(y) {
      const offset = y.map((entry, i) => scales[i] * (entry - site[i]));
      const value = Math.sqrt(dot(offset, offset));
      return { value, subgradient: offset.map((entry, i) => (scales[i] * entry) / (value || 1)) };
    },
  };
}

/** The largest of 20 random affine functions. */
export function polyhedron(random: Random, dimension: number): Oracle {
  const pieces = times(20, () => ({ offset: random.normal(), subgradient: random.normalVector(dimension) }));
  return {
    evaluate(y) {
      const values = pieces.map(({ offset, subgradient }) => offset + dot(subgradient, y));
      const value = Math.max(...values);
      return { value, subgradient: pieces[values.indexOf(value)].subgradient };
    },
  };
}

/** Σ |yᵢ + yᵢ₋₁/2 − cᵢ|, which costs O(n) to evaluate. */
export function chain(random: Random, dimension: number): Oracle {
  const targets = random.normalVector(dimension);
  return {
    evaluate(y) {
      const subgradient = new Float64Array(dimension);
      let value = 0;
      for (let i = 0; i < dimension; i++) {
        const residual = y[i] + (i > 0 ? y[i - 1] / 2 : 0) - targets[i];
        value += Math.abs(residual);
        subgradient[i] += Math.sign(residual);
        if (i > 0) subgradient[i - 1] += Math.sign(residual) / 2;
      }
      return { value, subgradient };
    },
  };
}
