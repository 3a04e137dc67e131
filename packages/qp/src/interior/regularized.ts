import { type Cholesky, tryCholesky } from "@minorant/linalg";
import type { DenseMatrix } from "@minorant/matrix";

/** Shares by which the diagonal is raised in turn. Dependent columns make the matrix singular up to rounding. */
const RAISES = [2e-15, 1e-13, 1e-11, 1e-8];

/** Factorises, in place, a matrix that is positive definite in exact arithmetic. */
export function regularizedCholesky(matrix: DenseMatrix): Cholesky | undefined {
  const { rows, data } = matrix;
  for (const raise of RAISES) {
    for (let i = 0; i < rows; i++) data[i * (rows + 1)] *= 1 + raise;
    const factor = tryCholesky(matrix, { into: matrix });
    if (factor) return factor;
  }
  return undefined;
}
