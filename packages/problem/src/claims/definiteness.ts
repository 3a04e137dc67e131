import { analyzeSparse, isPositiveDefinite, type SparseAnalysis, SparseCholesky } from "@minorant/linalg";
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";

/** Up to this order, or with a quarter of its triangle filled, a matrix is treated as dense. */
const DENSE_ORDER = 100;

/** Whether a matrix is positive definite once `shift(i)` is added to each diagonal entry. */
export type DefinitenessTest = (shift: (index: number) => number) => boolean;

const analyses = new WeakMap<SparseMatrix, SparseAnalysis>();

/**
 * The test for the matrix with `values` on a pattern whose columns start with their diagonal entries. It uses Cholesky
 * factorisations, whose rounding is relative to each row's own diagonal, whereas that of eigenvalues is relative to
 * the largest. A row of zeros is passed over.
 */
export function sparseTest(triangle: SparseMatrix, values: Float64Array): DefinitenessTest {
  const { columns: order, columnStarts, rowIndices, nonzeros } = triangle;
  const matrix = new SparseMatrix(order, order, columnStarts, rowIndices, values);
  if (order <= DENSE_ORDER || 8 * nonzeros > order * order) return denseTest(matrix.toDense());
  if (!values.every(Number.isFinite)) return () => false;
  const isUsed = new Uint8Array(order);
  matrix.forEach((value, i, j) => {
    if (value !== 0) isUsed[i] = isUsed[j] = 1;
  });
  const analysis = analyses.get(triangle) ?? analyzeSparse(triangle);
  analyses.set(triangle, analysis);
  const factor = new SparseCholesky(analysis);
  const shifted = values.slice();
  return (shift) => {
    for (let i = 0; i < order; i++) shifted[columnStarts[i]] = isUsed[i] ? values[columnStarts[i]] + shift(i) : 1;
    return factor.tryFactorize(shifted);
  };
}

/** `sparseTest` for the lower triangle of a dense matrix. */
export function denseTest({ rows: order, data }: DenseMatrix): DefinitenessTest {
  const isUsed = new Uint8Array(order);
  for (let j = 0; j < order; j++) {
    for (let i = j; i < order; i++) {
      if (!Number.isFinite(data[i + j * order])) return () => false;
      if (data[i + j * order] !== 0) isUsed[i] = isUsed[j] = 1;
    }
  }
  const shifted = new DenseMatrix(order, order, data.slice());
  return (shift) => {
    for (let i = 0, at = 0; i < order; i++, at += order + 1) shifted.data[at] = isUsed[i] ? data[at] + shift(i) : 1;
    return isPositiveDefinite(shifted);
  };
}

/** The rounding of a Cholesky factorisation of this order, as a share of each diagonal entry. */
export function choleskyRounding(order: number): number {
  return 4 * Math.sqrt(order) * Number.EPSILON;
}
