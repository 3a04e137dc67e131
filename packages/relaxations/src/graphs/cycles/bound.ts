// What multipliers of odd-cycle inequalities prove, and what a factor proves on the other side.
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import { maxCutRelaxation } from "../cuts/relaxation.js";
import { type CycleSeparator, type Factor, isOdd, type OddCycle } from "./separation.js";

/** An inequality Σ s·X ≤ length − 2 with its multiplier, which is positive. */
export interface WeightedCycle extends OddCycle {
  readonly multiplier: number;
}

/**
 * With X = 1 − 2z for the indicator z of a cut, adding multiplier · (length − 2 − Σ s·X) ≥ 0 to its weight gives
 * another max-cut problem plus a constant. A bound for that problem is a bound for this one.
 */
export function reweighted(
  weights: SparseMatrix,
  cycles: readonly WeightedCycle[],
): { problem: ConicProblem; offset: number } {
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, weights);
  let offset = 0;
  for (const { nodes, signs, multiplier } of cycles) {
    nodes.forEach((node, k) => {
      const next = nodes[(k + 1) % nodes.length];
      builder.add(Math.max(node, next), Math.min(node, next), 2 * multiplier * signs[k]);
    });
    offset += multiplier * signs.reduce((sum, sign) => sum + 1 - sign, -2);
  }
  // No sum here has more terms than there are cycles, which bounds its rounding error.
  const size = cycles.reduce(
    (sum, { nodes, multiplier }) => sum + 4 * multiplier * nodes.length,
    weights.values.reduce((sum, weight) => sum + Math.abs(weight), 0),
  );
  return {
    problem: maxCutRelaxation(builder.build(weights.rows, weights.columns)),
    offset: offset + cycles.length * Number.EPSILON * size,
  };
}

/**
 * A value that the relaxation with all odd-cycle inequalities reaches. The identity satisfies each with a slack of at
 * least 1/2, so a share 2v/(1 + 2v) of it cures a violation v. It yields after each node's search.
 */
export function* reachedValue(
  weights: SparseMatrix,
  separator: CycleSeparator,
  factor: Factor,
): Generator<undefined, number, boolean | undefined> {
  const value = separator.setFactor(factor);
  let violation = 0;
  for (let node = 0; node < weights.rows; node++) {
    violation = separator.search(node, 0, violation)?.violation ?? violation;
    if (yield) return -Infinity;
  }
  const half = weights.values.reduce((sum, weight) => sum + weight / 2, 0);
  return (value + 2 * violation * half) / (1 + 2 * violation);
}

export function isValidCycle(cycle: WeightedCycle, order: number): boolean {
  const { nodes, signs, multiplier } = cycle ?? {};
  if (!Array.isArray(nodes) || !Array.isArray(signs) || nodes.length !== signs.length) return false;
  const isCycle =
    nodes.length > 2 &&
    new Set(nodes).size === nodes.length &&
    nodes.every((node) => node >>> 0 === node && node < order);
  return (
    isCycle &&
    signs.every((sign) => sign === 1 || sign === -1) &&
    isOdd(signs) &&
    multiplier >= 0 &&
    multiplier < Infinity
  );
}
