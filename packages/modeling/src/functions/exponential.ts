// Functions whose graphs are sections of the exponential cone.
import { type Expression, type Operand, toExpression } from "../algebra/expression.js";
import { hstack } from "../algebra/operations.js";
import { atMost, exponentialCone } from "../domains.js";
import { Sign } from "../model/atom.js";
import { broadcastAll, define, flat, inDomain } from "./define.js";
import { type AxisOptions, largestOf, Reduction, sumOf } from "./reduction.js";

/** eˣ, entrywise. Convex, and it takes a convex argument. */
export function exp(x: Operand): Expression {
  const source = toExpression(x);
  return define({
    name: "exp",
    curvature: 1,
    sign: Sign.nonnegative,
    shape: source.shape,
    arguments: [[source, "convex"]],
    evaluate: (values) => values.map(Math.exp),
    bound: (t, { require }) => require(hstack([t, 1, flat(source)]), exponentialCone()),
  });
}

/** The natural logarithm, entrywise, which keeps x positive. Concave, and it takes a concave argument. */
export function log(x: Operand): Expression {
  const source = toExpression(x);
  return define({
    name: "log",
    curvature: -1,
    shape: source.shape,
    arguments: [[source, "concave"]],
    evaluate: (values) => values.map(Math.log),
    bound: (t, { require }) => require(hstack([flat(source), 1, t]), exponentialCone()),
  });
}

/** −x·log x, entrywise, which keeps x nonnegative. Concave. */
export function entropy(x: Operand): Expression {
  const source = toExpression(x);
  return define({
    name: "entropy",
    curvature: -1,
    shape: source.shape,
    arguments: [[source, "affine"]],
    evaluate: (values) => values.map((value) => 0 - divergence(value, 1)),
    bound: (t, { require }) => require(hstack([1, flat(source), t]), exponentialCone()),
  });
}

/** x·log(x/y), entrywise, which keeps both nonnegative. Convex, and it takes a concave y. */
export function relativeEntropy(x: Operand, y: Operand): Expression {
  const { shape, parts } = broadcastAll([x, y]);
  const [first, second] = parts.map(flat);
  return define({
    name: "relativeEntropy",
    curvature: 1,
    shape,
    arguments: [
      [first, "affine"],
      [second, "concave"],
    ],
    evaluate: (xs, ys) => xs.map((value, k) => divergence(value, ys[k])),
    bound: (t, { require }) => require(hstack([second, first, t.negate()]), exponentialCone()),
  });
}

/** x·log(x/y), which is 0 at x = 0 and infinite outside its domain. */
function divergence(x: number, y: number): number {
  const [a, b] = [inDomain(x), inDomain(y)];
  if (Number.isNaN(a + b)) return Infinity;
  return a === 0 ? 0 : a * Math.log(a / b);
}

/** log Σ exp(xᵢ). Convex, and it takes a convex argument. */
export function logSumExp(x: Operand, options: AxisOptions = {}): Expression {
  const reduction = Reduction.nonempty("logSumExp", x, options);
  const { rows, shape } = reduction;
  return define({
    name: "logSumExp",
    curvature: 1,
    shape,
    arguments: [[rows, "convex"]],
    // It is at least the largest entry.
    sign: (row, signAt) =>
      reduction.signsOf(row, signAt).every((sign) => sign & Sign.nonpositive) ? Sign.any : Sign.nonnegative,
    evaluate: reduction.each((row) => {
      const most = largestOf(row);
      return most + Math.log(sumOf(row, (value) => Math.exp(value - most)));
    }),
    bound(t, { require, auxiliary }) {
      const u = auxiliary(rows.size);
      require(hstack([u, 1, flat(rows).minus(reduction.along(t))]), exponentialCone());
      require(reduction.sumsOf(u), atMost(1));
    },
  });
}
