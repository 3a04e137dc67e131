// One-sided Jacobi rotations on the triangle of a pivoted QR factorisation (Drmač and Veselić, 2008).

import { NumericalError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { largestEntry, unitScale } from "./checks.js";
import { invertPermutation, permuteRows } from "./operands.js";
import { pivotedQr } from "./pivoted-qr.js";
import { qr } from "./qr.js";
import { type Block, Workspace } from "./workspace.js";

/** A = U diag(values) V' for an m×n matrix. U and V have min(m, n) orthonormal columns. */
export interface Svd {
  /** Descending. */
  readonly values: Float64Array;
  /** U. */
  readonly left: DenseMatrix;
  /** V. */
  readonly right: DenseMatrix;
}

/** The sweeps converge quadratically, and about ten are enough. */
const MAX_SWEEPS = 60;
/** In a matrix of norm near 1, a column with a smaller square is left alone, which keeps clear of underflow. */
const NEGLIGIBLE_SQUARE = 1e-140;

/** The thin singular value decomposition. With A P = Q R and R'J = W Σ, it is A = (Q J) Σ (P W)'. */
export function svd(a: DenseMatrix): Svd {
  const scale = unitScale(largestEntry(a));
  const { rows, columns: order } = a;
  if (rows < order) {
    const { values, left, right } = svd(a.transpose());
    return { values, left: right, right: left };
  }
  if (order === 0) return { values: new Float64Array(0), left: new DenseMatrix(rows, 0), right: new DenseMatrix(0, 0) };
  const factors = pivotedQr(DenseMatrix.fromFunction(rows, order, (i, j) => scale * a.get(i, j)));
  const { norms, orthogonal, rotations } = orthogonalize(factors.upper().transpose());
  const ranked = Array.from(norms.keys()).sort((i, j) => norms[j] - norms[i]);
  const padded = DenseMatrix.fromFunction(rows, order, (i, k) => (i < order ? rotations.get(i, ranked[k]) : 0));
  // A column of zeros cannot be normalised. A QR factorisation normalises the others, and completes them to a basis.
  const normalized = qr(DenseMatrix.fromFunction(order, order, (i, k) => orthogonal.get(i, ranked[k])));
  const [basis, triangle] = [normalized.orthogonal(), normalized.upper()];
  const signed = DenseMatrix.fromFunction(order, order, (i, k) => (triangle.get(k, k) < 0 ? -1 : 1) * basis.get(i, k));
  return {
    values: Float64Array.from(ranked, (j) => norms[j] / scale),
    left: factors.applyOrthogonal(padded),
    right: permuteRows(signed, invertPermutation(factors.permutation)),
  };
}

/** Rotates pairs of columns of a square X until those of X J are orthogonal. */
function orthogonalize(matrix: DenseMatrix) {
  const space = new Workspace();
  const x = space.load(matrix);
  const rotations = space.identity(x.columns);
  for (let sweeps = 1; sweep(space, x, rotations); sweeps++) {
    if (sweeps === MAX_SWEEPS) throw new NumericalError("The Jacobi rotations of the SVD did not converge.");
  }
  const norms = new Float64Array(x.columns).map((_, j) => space.norm(x.rows, x.at(0, j)));
  return { norms, orthogonal: space.store(x), rotations: space.store(rotations) };
}

/** Visits every pair once. Returns whether any was rotated. */
function sweep({ kernels }: Workspace, x: Block, rotations: Block): boolean {
  const order = x.columns;
  const dot = (i: number, j: number) => kernels.dot(order, x.at(0, i), x.at(0, j));
  // The rounding of a dot product leaves about this cosine between orthogonal columns.
  const noise = 2 * Math.sqrt(order) * Number.EPSILON;
  const squares = new Float64Array(order).map((_, j) => dot(j, j));
  let hasRotated = false;
  for (let p = 0; p < order; p++) {
    for (let q = p + 1; q < order; q++) {
      if (Math.min(squares[p], squares[q]) < NEGLIGIBLE_SQUARE) continue;
      const product = dot(p, q);
      if (Math.abs(product) <= noise * Math.sqrt(squares[p] * squares[q])) continue;
      // The smaller root of t² + 2ζt = 1 is the tangent that makes the product zero.
      const zeta = (squares[p] - squares[q]) / (2 * product);
      const tangent = (zeta < 0 ? -1 : 1) / (Math.abs(zeta) + Math.sqrt(1 + zeta * zeta));
      const cosine = 1 / Math.sqrt(1 + tangent * tangent);
      for (const block of [x, rotations])
        kernels.rotate(order, cosine, cosine * tangent, block.at(0, p), block.at(0, q));
      squares[p] = dot(p, p);
      squares[q] = dot(q, q);
      hasRotated = true;
    }
  }
  return hasRotated;
}
