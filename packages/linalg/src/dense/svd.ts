// The only module that imports ml-matrix, so that a bundle which computes no SVD leaves it out.
import { DenseMatrix, fromMlMatrix, toMlMatrix } from "@minorant/matrix";
import { SingularValueDecomposition } from "ml-matrix";
import { largestEntry, unitScale } from "./checks.js";

/** A = U diag(values) V' for an m×n matrix. U and V have min(m, n) orthonormal columns. */
export interface Svd {
  /** Descending. */
  readonly values: Float64Array;
  /** U. */
  readonly left: DenseMatrix;
  /** V. */
  readonly right: DenseMatrix;
}

/** The thin singular value decomposition, by ml-matrix. */
export function svd(a: DenseMatrix): Svd {
  // ml-matrix's iteration has no limit, so it must meet neither NaN nor overflow.
  const scale = unitScale(largestEntry(a));
  const count = Math.min(a.rows, a.columns);
  if (count === 0)
    return { values: new Float64Array(0), left: new DenseMatrix(a.rows, 0), right: new DenseMatrix(a.columns, 0) };
  const result = new SingularValueDecomposition(toMlMatrix(a).mul(scale), { autoTranspose: true });
  return {
    values: Float64Array.from(result.diagonal, (value) => value / scale),
    left: fromMlMatrix(result.leftSingularVectors),
    right: fromMlMatrix(result.rightSingularVectors),
  };
}
