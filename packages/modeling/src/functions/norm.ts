import { InputError } from "@minorant/core";
import type { Expression, Operand } from "../algebra/expression.js";
import { hstack } from "../algebra/operations.js";
import { atLeast, atMost, powerCone, secondOrderCone } from "../domains.js";
import { Sign } from "../model/atom.js";
import { define, type Epigraph, flat, inDomain } from "./define.js";
import { type AxisOptions, largestOf, Reduction, sumOf } from "./reduction.js";

/**
 * (Σ |xᵢ|ᵖ)^(1/p), with p = 2 by default. A matrix counts as the list of its entries. For p from 1 to `Infinity` it is
 * convex. For p < 1 it is concave, and keeps x nonnegative.
 */
export function norm(x: Operand, p = 2, options: AxisOptions = {}): Expression {
  if (!(typeof p === "number" && p > -Infinity && p !== 0)) {
    const found = typeof p === "object" ? "an object. Options follow p, as in norm(x, 2, { axis: 0 })" : p;
    throw new InputError(`A norm needs a number p other than 0 and -Infinity, but p is ${found}.`);
  }
  const reduction = Reduction.nonempty("norm", x, options);
  return define({
    name: "norm",
    curvature: p >= 1 ? 1 : -1,
    sign: Sign.nonnegative,
    shape: reduction.shape,
    arguments: [[reduction.rows, p >= 1 ? "size" : "concave"]],
    evaluate: reduction.each((row) => normOf(row.map(p >= 1 ? Math.abs : inDomain), p)),
    bound: (t, epigraph) => (p >= 1 ? boundAbove : boundBelow)(reduction, p, t, epigraph),
  });
}

/** Dividing by the entry with the largest power keeps the powers in range. */
function normOf(sizes: Float64Array, p: number): number {
  const scale = p > 0 ? largestOf(sizes) : -largestOf(sizes.map((size) => -size));
  if (p === Infinity || scale === 0) return scale;
  return scale * sumOf(sizes, (size) => (size / scale) ** p) ** (1 / p);
}

/** |xᵢ| ≤ uᵢ^(1/p)·t^(1 − 1/p), with Σ uᵢ ≤ t. */
function boundAbove(reduction: Reduction, p: number, t: Expression, { require, auxiliary }: Epigraph): void {
  const { rows } = reduction;
  if (p === 2) {
    require(hstack([t, rows]), secondOrderCone());
    return;
  }
  const u = p === Infinity ? reduction.along(t) : auxiliary(rows.size);
  if (p < Infinity) require(reduction.sumsOf(u), atMost(t));
  if (p > 1 && p < Infinity) require(hstack([u, reduction.along(t), flat(rows)]), powerCone(1 / p));
  else {
    require(u, atLeast(flat(rows)));
    require(u, atLeast(flat(rows).negate()));
  }
}

/** For p > 0: uᵢ ≤ xᵢᵖ·t^(1 − p), with Σ uᵢ ≥ t. For p < 0 both inequalities are reversed. */
function boundBelow(reduction: Reduction, p: number, t: Expression, { require, auxiliary }: Epigraph): void {
  const [x, u, level] = [flat(reduction.rows), auxiliary(reduction.rows.size), reduction.along(t)];
  require(reduction.sumsOf(u), p > 0 ? atLeast(t) : atMost(t));
  if (p > 0) require(hstack([x, level, u]), powerCone(p));
  else require(hstack([x, u, level]), powerCone(p / (p - 1)));
}
