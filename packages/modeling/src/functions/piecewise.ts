// Piecewise linear functions.

import { InputError } from "@minorant/core";
import { type Expression, type Operand, toExpression } from "../algebra/expression.js";
import { stack } from "../algebra/operations.js";
import { atLeast, atMost, nonnegative } from "../domains.js";
import { Sign } from "../model/atom.js";
import { broadcastAll, define, flat } from "./define.js";
import { type AxisOptions, largestOf, Reduction, sumOf } from "./reduction.js";

/** |x|, entrywise. Convex. */
export function abs(x: Operand): Expression {
  const source = toExpression(x);
  return define({
    name: "abs",
    curvature: 1,
    sign: Sign.nonnegative,
    shape: source.shape,
    arguments: [[source, "size"]],
    evaluate: (values) => values.map(Math.abs),
    bound(t, { require }) {
      require(t, atLeast(flat(source)));
      require(t, atLeast(flat(source).negate()));
    },
  });
}

/** The largest entry for the `side` 1, and the smallest for −1. */
function extreme(name: string, side: number, x: Operand, options: AxisOptions): Expression {
  const reduction = Reduction.nonempty(name, x, options);
  const { rows, shape } = reduction;
  const [towards, away] = side > 0 ? [Sign.nonnegative, Sign.nonpositive] : [Sign.nonpositive, Sign.nonnegative];
  return define({
    name,
    curvature: side,
    shape,
    arguments: [[rows, side > 0 ? "convex" : "concave"]],
    // A maximum can be positive if any entry can, and negative only if all can.
    sign(row, signAt) {
      const signs = reduction.signsOf(row, signAt);
      return (signs.some((sign) => sign & towards) ? towards : 0) | (signs.every((sign) => sign & away) ? away : 0);
    },
    evaluate: reduction.each((row) => side * largestOf(row.map((value) => side * value))),
    bound: (t, { require }) => require(reduction.along(t).minus(flat(rows)), side > 0 ? atLeast(0) : atMost(0)),
  });
}

/** The largest entry. Convex, and it takes a convex argument. */
export function max(x: Operand, options: AxisOptions = {}): Expression {
  return extreme("max", 1, x, options);
}

/** The smallest entry. Concave, and it takes a concave argument. */
export function min(x: Operand, options: AxisOptions = {}): Expression {
  return extreme("min", -1, x, options);
}

function layersOf(operands: readonly Operand[]): Expression {
  const { shape, parts } = broadcastAll(operands);
  return stack(parts.map((part) => part.reshape([1, ...shape])));
}

/** The largest of the operands, entrywise. Convex. */
export function maximum(...operands: Operand[]): Expression {
  return extreme("maximum", 1, layersOf(operands), { axis: 0 });
}

/** The smallest of the operands, entrywise. Concave. */
export function minimum(...operands: Operand[]): Expression {
  return extreme("minimum", -1, layersOf(operands), { axis: 0 });
}

/** The sum of the k largest entries. A fractional k takes that share of the next one. Convex, and it takes a convex argument. */
export function sumLargest(x: Operand, k: number, options: AxisOptions = {}): Expression {
  if (!(typeof k === "number" && k > 0)) throw new InputError(`sumLargest needs a positive number k, but k is ${k}.`);
  const reduction = Reduction.nonempty("sumLargest", x, options);
  const { rows, shape, width } = reduction;
  if (k >= width) return rows.sum(1).reshape(shape);
  return define({
    name: "sumLargest",
    curvature: 1,
    shape,
    arguments: [[rows, "convex"]],
    sign: (row, signAt) => reduction.signsOf(row, signAt).reduce((all, sign) => all | sign),
    evaluate: reduction.each((row) =>
      sumOf(row.toSorted().reverse(), (value, rank) => value * Math.min(1, Math.max(0, k - rank))),
    ),
    // The least k·q + Σ max(xᵢ − q, 0) over all thresholds q.
    bound(t, { require, auxiliary }) {
      const [threshold, excess] = [auxiliary(t.size), auxiliary(rows.size)];
      require(excess, nonnegative());
      require(excess, atLeast(flat(rows).minus(reduction.along(threshold))));
      require(t, atLeast(threshold.times(k).plus(reduction.sumsOf(excess))));
    },
  });
}
