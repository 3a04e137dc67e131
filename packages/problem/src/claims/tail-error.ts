import type { ConeSpec } from "../problem.js";
import type { BlockActivity } from "./activities.js";

// In uv ≥ w², raising u by 1e-9 lets w be 1 if v is 1e9. So the point would excuse itself by a large v, and a problem
// with a duality gap would have a false optimum. These tests move the tail w alone. They allow it the root of the
// tolerance, which is what raising u allows where v is of ordinary size.

/** A v up to this many times its scale is of ordinary size. */
const ORDINARY = 100;

function errorOf(tail: number, mean: number, scale: number, exponent = 0.5): number {
  return tail > mean ? ((tail - mean) / (scale + mean)) ** (1 / exponent) / ORDINARY : 0;
}

/** The error of the tail of a curved cone. `allowances` are those for rounding. */
export function coneTailError(cone: ConeSpec, s: Float64Array, allowances: Float64Array, scales: Float64Array): number {
  const head = (i: number) => Math.max(0, s[i] + allowances[i]);
  const tailError = (first: number, mean: number, exponent?: number, skipped?: number) => {
    let [squares, scale] = [0, 0];
    for (let i = first; i < s.length; i++) {
      if (i !== skipped) squares += Math.max(0, Math.abs(s[i]) - allowances[i]) ** 2;
      scale = Math.max(scale, scales[i]);
    }
    return errorOf(Math.sqrt(squares), mean, scale, exponent);
  };
  if (cone.kind === "rotatedSecondOrder") return tailError(2, Math.sqrt(2 * head(0) * head(1)));
  if ("exponents" in cone) {
    const factor = (alpha: number, i: number) => (head(i) / (cone.kind === "power" ? 1 : alpha)) ** alpha;
    const mean = cone.exponents.reduce((product, alpha, i) => product * factor(alpha, i), 1);
    return tailError(cone.exponents.length, mean, Math.min(0.5, ...cone.exponents));
  }
  if (cone.kind !== "secondOrder" || s.length < 3) return 0;
  // Here u and v are the difference and the sum of s₀ and the largest other entry.
  let k = 1;
  for (let i = 2; i < s.length; i++) if (Math.abs(s[i]) > Math.abs(s[k])) k = i;
  const difference = Math.max(0, s[0] - Math.abs(s[k]) + allowances[0] + allowances[k] + Number.EPSILON * head(0));
  return tailError(1, Math.sqrt(difference * (head(0) + Math.abs(s[k]))), 0.5, k);
}

/** The largest error of an entry off the diagonal of a block, as the tail of its minor of order 2. */
export function blockTailError(
  { triangle, sums }: BlockActivity,
  allowances: Float64Array,
  scales: Float64Array,
): number {
  const roots = allowances.map((extra, i) => Math.sqrt(Math.max(0, sums.values[triangle.columnStarts[i]] + extra)));
  let [error, at] = [0, 0];
  triangle.forEach((_, i, j) => {
    const tail = i === j ? 0 : Math.abs(sums.values[at]);
    error = Math.max(error, errorOf(tail, roots[i] * roots[j], Math.sqrt(scales[i] * scales[j])));
    at++;
  });
  return error;
}
