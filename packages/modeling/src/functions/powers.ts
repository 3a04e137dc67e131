import { InputError } from "@minorant/core";
import { broadcast, type Expression, type Operand, toExpression } from "../algebra/expression.js";
import { hstack } from "../algebra/operations.js";
import { type Domain, nonnegative, powerCone, rotatedSecondOrderCone } from "../domains.js";
import { Sign } from "../model/atom.js";
import { define, flat, inDomain } from "./define.js";
import { type AxisOptions, Reduction, sumOf } from "./reduction.js";

/** √x, entrywise, which keeps x nonnegative. Concave, and it takes a concave argument. */
export function sqrt(x: Operand): Expression {
  return raise("sqrt", toExpression(x), 0.5);
}

/**
 * xᵖ, entrywise. It is concave for 0 < p < 1, and convex for p < 0 and p > 1. It keeps x nonnegative, unless p is 0, 1
 * or a power of two such as 2, 4 or 8.
 */
export function power(x: Operand, p: number): Expression {
  if (!Number.isFinite(p)) throw new InputError(`power needs a finite number as its exponent, not ${p}.`);
  const source = toExpression(x);
  if (p === 0) return broadcast(toExpression(1), source.shape);
  return p === 1 ? source : raise("power", source, p);
}

function raise(name: string, source: Expression, p: number): Expression {
  const isEven = p > 1 && Number.isInteger(Math.log2(p));
  const x = flat(source);
  return define({
    name,
    curvature: p > 0 && p < 1 ? -1 : 1,
    sign: Sign.nonnegative,
    shape: source.shape,
    arguments: [[source, isEven ? "size" : p > 1 ? "nonnegativeConvex" : "concave"]],
    evaluate: (values) => values.map((value) => (isEven ? value : inDomain(value)) ** p),
    ...(p === 2 && { quadratic: { factors: x.terms, forEachProduct: (entry, visit) => visit(1, entry, entry) } }),
    bound(t, { require }) {
      if (p > 1) require(...meanAtLeast(t, 1, 1 / p, x));
      else if (p > 0) require(...meanAtLeast(x, 1, p, t));
      else require(...meanAtLeast(t, x, 1 / (1 - p), 1));
      if (p > 1 && !isEven) require(x, nonnegative());
    },
  });
}

/** a^α·b^(1 − α) ≥ |c|. For α = 1/2 that is a second-order cone, which is quicker to solve than a power cone. */
function meanAtLeast(a: Expression, b: Operand, alpha: number, c: Operand): [Expression, Domain] {
  if (alpha === 0.5) return [hstack([a, toExpression(b).times(0.5), c]), rotatedSecondOrderCone()];
  return [hstack([a, b, c]), powerCone(alpha)];
}

/**
 * ∏ xᵢ^wᵢ, with `weights` that are scaled to the sum 1, and equal by default. It keeps the entries with a positive
 * weight nonnegative. Concave, and it takes a concave argument.
 */
export function geoMean(x: Operand, options: AxisOptions & { readonly weights?: ArrayLike<number> } = {}): Expression {
  const all = Reduction.nonempty("geoMean", x, options);
  const weights = options.weights ? Float64Array.from(options.weights) : new Float64Array(all.width).fill(1);
  const total = sumOf(weights);
  if (weights.length !== all.width || !weights.every((weight) => weight >= 0) || !(total > 0 && total < Infinity)) {
    throw new InputError(`geoMean needs ${all.width} finite weights that are not negative, and not all zero.`);
  }
  const exponents = Array.from(weights, (weight) => weight / total).filter((weight) => weight > 0);
  const positions = Int32Array.from({ length: all.rows.size }, (_, k) => k).filter((k) => weights[k % all.width] > 0);
  const weighted = new Reduction(all.rows.view({ shape: [all.rows.shape[0], exponents.length], positions }), {
    axis: 1,
  });
  return define({
    name: "geoMean",
    curvature: -1,
    sign: Sign.nonnegative,
    shape: all.shape,
    arguments: [[weighted.rows, "concave"]],
    evaluate: weighted.each((row) => Math.exp(sumOf(row, (value, k) => exponents[k] * Math.log(inDomain(value))))),
    bound: (t, { require }) => require(hstack([weighted.rows, t]), powerCone(exponents)),
  });
}
