import { InputError } from "@minorant/core";
import { DenseMatrix, mapEntries, mirrorLower, SparseMatrix, type SymmetricMatrix } from "@minorant/matrix";
import { orderOf, requireShape } from "../dense/checks.js";
import { cholesky } from "../dense/cholesky.js";
import { multiply, multiplySymmetric, rankUpdate } from "../dense/multiply.js";
import type { SymmetricOperator } from "./operator.js";

/** The operator of the symmetric matrix that has the lower triangle of `a`. */
export function matrixOperator(a: DenseMatrix | SymmetricMatrix | SparseMatrix): SymmetricOperator {
  const order = orderOf(a);
  if (a instanceof SparseMatrix) return { order, apply: (block, into) => multiplySymmetric(a, block, { into }) };
  const full = a instanceof DenseMatrix ? mirrorLower(a) : a.toDense();
  return { order, apply: (block, into) => multiply(full, block, { into }) };
}

/** Applies |D|⁻¹, for the diagonal D of A, with 1 in place of a zero. It is positive definite whatever A is. */
export function jacobiPreconditioner(diagonal: Float64Array): SymmetricOperator {
  requireEntries(diagonal, "finite", Number.isFinite);
  const factors = diagonal.map((entry) => 1 / (Math.abs(entry) || 1));
  return { order: factors.length, apply: (block, into) => scaleRows(factors, block, into) };
}

/**
 * Applies (D + V V')⁻¹, for a positive diagonal D and a V with few columns. It suits a matrix whose large eigenvalues
 * lie in a known subspace. With W = D^(−½) V, it is D^(−½) (I − W (I + W'W)⁻¹ W') D^(−½), by Woodbury's identity.
 */
export function lowRankPreconditioner(diagonal: Float64Array, factor: DenseMatrix): SymmetricOperator {
  requireEntries(diagonal, "positive and finite", (entry) => entry > 0 && entry < Infinity);
  requireShape("The low-rank factor", factor, diagonal.length, factor.columns);
  const roots = diagonal.map((entry) => 1 / Math.sqrt(entry));
  const w = mapEntries(factor, (value, i) => value * roots[i]);
  const core = cholesky(rankUpdate(w.transpose(), { into: DenseMatrix.identity(w.columns), beta: 1 }));
  return {
    order: roots.length,
    apply(block, into) {
      scaleRows(roots, block, into);
      multiply(w, core.solve(multiply(w.transpose(), into)), { into, alpha: -1, beta: 1 });
      scaleRows(roots, into, into);
    },
  };
}

function scaleRows(factors: Float64Array, block: DenseMatrix, into: DenseMatrix): void {
  for (let j = 0, at = 0; j < block.columns; j++) {
    for (let i = 0; i < factors.length; i++, at++) into.data[at] = factors[i] * block.data[at];
  }
}

function requireEntries(diagonal: Float64Array, expected: string, holds: (entry: number) => boolean): void {
  const bad = diagonal.findIndex((entry) => !holds(entry));
  if (bad >= 0) throw new InputError(`The diagonal must be ${expected}, but its entry ${bad} is ${diagonal[bad]}.`);
}
