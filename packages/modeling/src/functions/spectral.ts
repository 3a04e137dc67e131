// Functions of the eigenvalues or the singular values of a matrix.

import { DimensionError } from "@minorant/core";
import { svd, symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import { broadcast, type Expression, type Operand, toExpression } from "../algebra/expression.js";
import { hstack, vstack } from "../algebra/operations.js";
import { describe, orderOf } from "../algebra/shape.js";
import { hasAny } from "../algebra/terms.js";
import { NOWHERE } from "../algebra/views.js";
import { atLeast, atMost, exponentialCone, semidefiniteCone } from "../domains.js";
import { Sign } from "../model/atom.js";
import { requireSymmetric } from "../model/symmetry.js";
import { define } from "./define.js";
import { largestOf, sumOf } from "./reduction.js";

/** t·I, for a t with one entry. */
function multipleOfIdentity(t: Expression, order: number): Expression {
  return broadcast(t, [order]).diag();
}

/** [A B; B' C]. */
function symmetricBlocks(a: Expression, b: Expression, c: Expression): Expression {
  return vstack([hstack([a, b]), hstack([b.transpose(), c])]);
}

function nonemptyOrderOf(name: string, { shape }: Expression): number {
  const order = orderOf(name, shape);
  if (order === 0) throw new DimensionError(`${name} needs at least one entry.`);
  return order;
}

/** The largest eigenvalue for the `side` 1, and the smallest for −1. */
function extremeEigenvalue(name: string, side: number, x: Operand): Expression {
  const source = toExpression(x);
  const { shape, terms } = source;
  const order = nonemptyOrderOf(name, source);
  if (!hasAny(terms.variables)) requireSymmetric({ label: `This use of ${name}`, shape, terms });
  // The eigenvalue rises with each entry of the diagonal.
  const diagonal = source.diag();
  return define({
    name,
    curvature: side,
    shape: [],
    arguments: [
      [source.minus(diagonal.diag()), "affine"],
      [diagonal, side > 0 ? "convex" : "concave"],
    ],
    evaluate(offDiagonal, entries) {
      const matrix = DenseMatrix.fromFunction(order, order, (i, j) =>
        i === j ? entries[i] : (offDiagonal[i * order + j] + offDiagonal[j * order + i]) / 2,
      );
      return [symmetricEigenvalues(matrix)[side > 0 ? order - 1 : 0]];
    },
    bound: (t, { require }) => require(multipleOfIdentity(t, order).minus(source).times(side), semidefiniteCone()),
  });
}

/** The largest eigenvalue of a symmetric matrix. Convex. */
export function largestEigenvalue(x: Operand): Expression {
  return extremeEigenvalue("largestEigenvalue", 1, x);
}

/** The smallest eigenvalue of a symmetric matrix. Concave. */
export function smallestEigenvalue(x: Operand): Expression {
  return extremeEigenvalue("smallestEigenvalue", -1, x);
}

/** The logarithm of the determinant of the symmetric part (X + X')/2, which it keeps positive definite. Concave. */
export function logDet(x: Operand): Expression {
  const source = toExpression(x);
  const order = nonemptyOrderOf("logDet", source);
  const symmetric = source.plus(source.transpose()).times(0.5);
  return define({
    name: "logDet",
    curvature: -1,
    shape: [],
    arguments: [[symmetric, "affine"]],
    evaluate: (values) => [sumOf(symmetricEigenvalues(new DenseMatrix(order, order, values)), Math.log)],
    // det X is the largest ∏ Zᵢᵢ over the lower triangular Z with [X Z; Z' diag(Z)] ⪰ 0.
    bound(t, { require, auxiliary }) {
      const positions = new Int32Array(order * order).fill(NOWHERE);
      let count = 0;
      for (let i = 0; i < order; i++) for (let j = 0; j <= i; j++) positions[i * order + j] = count++;
      const z = auxiliary(count).view({ shape: [order, order], positions });
      const logarithms = auxiliary(order);
      require(symmetricBlocks(symmetric, z, z.diag().diag()), semidefiniteCone());
      require(hstack([z.diag(), 1, logarithms]), exponentialCone());
      require(t, atMost(logarithms.sum()));
    },
  });
}

function matrixOf(name: string, x: Operand) {
  const source = toExpression(x);
  if (source.shape.length !== 2 || source.size === 0) {
    throw new DimensionError(`${name} needs a matrix with entries, but the shape is ${describe(source.shape)}.`);
  }
  const [rows, columns] = source.shape;
  const singularValues = (entries: Float64Array) => svd(new DenseMatrix(columns, rows, entries)).values;
  const common = { name, curvature: 1, sign: Sign.nonnegative, shape: [], arguments: [[source, "affine"]] } as const;
  return { source, rows, columns, singularValues, common };
}

/** The largest singular value of a matrix. Convex. */
export function spectralNorm(x: Operand): Expression {
  const { source, rows, columns, singularValues, common } = matrixOf("spectralNorm", x);
  return define({
    ...common,
    evaluate: (entries) => [largestOf(singularValues(entries))],
    bound: (t, { require }) =>
      require(symmetricBlocks(multipleOfIdentity(t, rows), source, multipleOfIdentity(t, columns)), semidefiniteCone()),
  });
}

/** The sum of the singular values of a matrix. Convex. */
export function nuclearNorm(x: Operand): Expression {
  const { source, rows, columns, singularValues, common } = matrixOf("nuclearNorm", x);
  return define({
    ...common,
    evaluate: (entries) => [sumOf(singularValues(entries))],
    // The least (tr U + tr V)/2 with [U X; X' V] ⪰ 0.
    bound(t, { require, auxiliary }) {
      const [u, v] = [rows, columns].map((order) => auxiliary((order * (order + 1)) / 2).fromTril());
      require(symmetricBlocks(u, source, v), semidefiniteCone());
      require(t, atLeast(u.trace().plus(v.trace()).times(0.5)));
    },
  });
}
