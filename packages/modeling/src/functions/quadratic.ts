import { DimensionError, InputError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import { NonconvexError } from "@minorant/problem";
import { broadcast, type Expression, type Operand, toExpression } from "../algebra/expression.js";
import { hstack, multiply, stack } from "../algebra/operations.js";
import { commonShape, describe, mismatch, sameShape } from "../algebra/shape.js";
import { hasAny } from "../algebra/terms.js";
import { atLeast, rotatedSecondOrderCone } from "../domains.js";
import { Sign } from "../model/atom.js";
import { broadcastAll, define, derive, flat, inDomain } from "./define.js";
import { type AxisOptions, Reduction, sumOf } from "./reduction.js";
import { denseRoot, signedRoot } from "./square-root.js";

const square = (value: number) => value * value;

/** Σ xᵢ². Convex. In an objective it becomes a quadratic term, and elsewhere a cone. */
export function sumSquares(x: Operand, options: AxisOptions): Expression;
export function sumSquares(x: Operand): Expression;
export function sumSquares(x: Operand, options: AxisOptions = {}, list?: unknown): Expression {
  // `parts.map(sumSquares)` also passes an index and the list.
  return sumOfSquares("sumSquares", new Reduction(x, list ? {} : options), "size");
}

function sumOfSquares(name: string, reduction: Reduction, role: "size" | "affine"): Expression {
  const { rows, shape, width } = reduction;
  return define({
    name,
    curvature: 1,
    sign: Sign.nonnegative,
    shape,
    arguments: [[rows, role]],
    evaluate: reduction.each((row) => sumOf(row, square)),
    quadratic: {
      factors: rows.terms,
      forEachProduct(row, visit) {
        for (let k = row * width; k < (row + 1) * width; k++) visit(1, k, k);
      },
    },
    bound: (t, { require }) => require(hstack([t, 0.5, rows]), rotatedSecondOrderCone()),
  });
}

/**
 * x'Px for a vector x, where only the symmetric part of P counts. It is convex if P is positive semidefinite, and
 * concave if P is negative semidefinite. A P with parameters must be positive semidefinite. For a fixed x it is affine in P.
 */
export function quadForm(x: Operand, matrix: Operand): Expression {
  const source = toExpression(x);
  const given = matrix instanceof SparseMatrix ? matrix : toExpression(matrix);
  const shape = given instanceof SparseMatrix ? [given.rows, given.columns] : given.shape;
  const order = source.size;
  if (!sameShape(shape, [order, order]) || source.shape.filter((length) => length !== 1).length > 1) {
    throw mismatch("take the quadratic form of", source.shape, shape);
  }
  const vector = flat(source);
  if (!hasAny(vector.terms.variables)) return vector.dot(multiply(given, vector));
  if (given instanceof SparseMatrix) return constantForm(vector, given);
  if (hasAny(given.terms.variables)) throw new NonconvexError("quadForm cannot have variables in both x and P.");
  if (!hasAny(given.terms.parameters)) return constantForm(vector, SparseMatrix.fromDense(given.matrix()));
  const root = derive("root", shape, [given], {
    evaluate: (values) => denseRoot(order, values),
    fault: "The matrix of quadForm is not positive semidefinite",
  });
  return sumOfSquares("quadForm", new Reduction(multiply(root, vector), {}), "affine");
}

function constantForm(x: Expression, given: SparseMatrix): Expression {
  const { sign, root, matrix, warnings } = signedRoot(given);
  for (const warning of warnings) x.store?.warnings.add(warning);
  return define({
    name: "quadForm",
    curvature: sign,
    sign: sign > 0 ? Sign.nonnegative : Sign.nonpositive,
    shape: [],
    arguments: [[x, "affine"]],
    evaluate(values) {
      let sum = 0;
      matrix.forEach((entry, i, j) => {
        sum += entry * values[i] * values[j];
      });
      return [sum];
    },
    quadratic: { factors: x.terms, forEachProduct: (_, visit) => matrix.forEach(visit) },
    bound: (t, { require }) => require(stack([t.times(sign), 0.5, multiply(root, x)]), rotatedSecondOrderCone()),
  });
}

/** Σ xᵢ²/y, which keeps y positive. With an axis, y may have one entry for each sum. Convex, and it takes a concave y. */
export function quadOverLin(x: Operand, y: Operand, options: AxisOptions = {}): Expression {
  const reduction = new Reduction(x, options);
  const { rows, shape } = reduction;
  const given = toExpression(y);
  if (given.size !== 1 && !sameShape(shape, commonShape("divide", shape, given.shape))) {
    throw new DimensionError(
      `quadOverLin needs a divisor of the shape ${describe(shape)}, not ${describe(given.shape)}.`,
    );
  }
  const divisor = flat(broadcast(given.size === 1 ? given.reshape([]) : given, shape));
  const sums = reduction.each((row) => sumOf(row, square));
  return define({
    name: "quadOverLin",
    curvature: 1,
    sign: Sign.nonnegative,
    shape,
    arguments: [
      [rows, "size"],
      [divisor, "concave"],
    ],
    evaluate: (values, divisors) =>
      sums(values).map((sum, k) => (sum === 0 ? 0 * inDomain(divisors[k]) : sum / inDomain(divisors[k]))),
    bound: (t, { require }) => require(hstack([t, divisor.times(0.5), rows]), rotatedSecondOrderCone()),
  });
}

/** x² where |x| ≤ M, and 2M|x| − M² beyond, entrywise. The threshold M is 1 by default, and may be a parameter. Convex. */
export function huber(x: Operand, threshold: Operand = 1): Expression {
  const given = toExpression(threshold);
  if (hasAny(given.terms.variables)) throw new InputError("The threshold of huber cannot have variables.");
  const checked = derive("threshold", given.shape, [given], {
    evaluate: (values) => values.map((value) => (value >= 0 ? value : NaN)),
    fault: "The threshold of huber is negative",
  });
  const { shape, parts } = broadcastAll([x, checked]);
  const [source, limit] = parts.map(flat);
  return define({
    name: "huber",
    curvature: 1,
    sign: Sign.nonnegative,
    shape,
    arguments: [
      [source, "size"],
      [limit, "affine"],
    ],
    evaluate: (values, limits) =>
      values.map(Math.abs).map((size, k) => (size <= limits[k] ? size * size : limits[k] * (2 * size - limits[k]))),
    // The least u² + 2M·v with |x − u| ≤ v.
    bound(t, { require, auxiliary }) {
      const [u, v] = [auxiliary(t.size), auxiliary(t.size)];
      require(v, atLeast(source.minus(u)));
      require(v, atLeast(u.minus(source)));
      require(hstack([t.minus(v.times(limit).times(2)), 0.5, u]), rotatedSecondOrderCone());
    },
  });
}
