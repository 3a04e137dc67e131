// Rounding seldom leaves a singular matrix with a pivot of exactly zero. Pivot k of L U is y'L U x, where y and x have
// a 1 in place k and solve the leading rows of L'y = 0 and U x = 0. So rounding a term lᵢⱼuⱼₘ moves it by about
// ε·yᵢlᵢⱼuⱼₘxₘ. The test below compares it with those moves, which no scaling of rows or columns changes.
import type { DenseMatrix } from "@minorant/matrix";
import { substitute } from "./matrix-vector.js";
import { norm } from "./vector.js";

/** The rounding of one term, with a margin for the spread of a sum of independent errors. */
const NOISE = 4 * Number.EPSILON;
/** A pivot above this share of the terms that were subtracted to make it is taken as it is. */
const SUSPECT = 1e-4;

/**
 * The places of the pivots that are all rounding error. `subtracted[k]` is Σ |lₖⱼuⱼₖ| over j < k, and `spread(k)` is the
 * combined size of the yᵢlᵢⱼuⱼₘxₘ. That costs O(k²), so the pivots are ranked by how far they have cancelled, and the
 * last zero among them is found by bisection.
 */
export function zeroPivots(pivots: Float64Array, subtracted: Float64Array, spread: (k: number) => number): Set<number> {
  const share = pivots.map((pivot, k) => Math.abs(pivot) / subtracted[k] || 0);
  const suspects = [...share.keys()].filter((k) => share[k] <= SUSPECT).sort((i, j) => share[i] - share[j]);
  let zeros = 0;
  for (let end = suspects.length; zeros < end; ) {
    const middle = zeros === 0 ? 0 : (zeros + end) >> 1;
    const k = suspects[middle];
    if (share[k] > NOISE && Math.abs(pivots[k]) > NOISE * spread(k)) end = middle;
    else zeros = middle + 1;
  }
  return new Set(suspects.slice(0, zeros));
}

/** For each j ≤ k, the norm of the yᵢlᵢⱼ over i. For the uⱼₘxₘ, pass U'. */
export function weightedColumnNorms(lower: DenseMatrix, unit: boolean, k: number): Float64Array {
  const y = new Float64Array(k + 1).map((_, j) => (j < k ? -lower.get(k, j) : 1));
  substitute(lower.transpose(), true, unit, y, 0, k);
  return y.map((_, j) =>
    norm(y.slice(j).map((weight, i) => (unit && i === 0 ? weight : weight * lower.get(j + i, j)))),
  );
}
