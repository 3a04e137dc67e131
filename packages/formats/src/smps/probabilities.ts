import type { Lines } from "./lines.js";

/** A sum that misses 1 by less is the rounding of the addition, and not of the file's digits. */
const SUM_TOLERANCE = 1e-9;

/** The sum by which a file's probabilities are divided. Files round them, so that it is often 0.999 or 1.0002. */
export function totalProbability(
  lines: Lines,
  probabilities: readonly number[],
  owner: string,
  position: number,
): number {
  const sum = probabilities.reduce((total, probability) => total + probability, 0);
  if (!(sum > 0 && sum < Infinity)) lines.fail(`The probabilities of ${owner} sum to ${sum}.`, position);
  if (Math.abs(sum - 1) > SUM_TOLERANCE) {
    // A sum far from 1 is likely a mistake, and must not hide behind an earlier warning about rounding.
    const kind = `sum ${Math.round(100 * sum)}`;
    const reason = `The probabilities of ${owner} sum to ${Number(sum.toPrecision(10))}, so they are divided by that sum.`;
    lines.warnOnce(kind, reason, position);
  }
  return sum;
}
