export type { RankOptions, Symmetric } from "./checks.js";
export { type Cholesky, type CholeskyOptions, cholesky, isPositiveDefinite, tryCholesky } from "./cholesky.js";
export { type ComplexCholesky, complexCholesky } from "./complex/cholesky.js";
export { complexMultiply } from "./complex/multiply.js";
export { type Eigen, eigen, eigenvalues } from "./eigen/general.js";
export { type HermitianEigen, hermitianEigen } from "./eigen/hermitian.js";
export {
  type RarerSignEigen,
  rarerSignEigen,
  type SymmetricEigen,
  symmetricEigen,
  symmetricEigenvalues,
  tridiagonalEigen,
} from "./eigen/symmetric.js";
export { type Inertia, type Ldl, ldl } from "./ldl.js";
export { determinant, inverse, type Lu, lu } from "./lu.js";
export { type MultiplyOptions, multiply, multiplySymmetric, multiplyTransposed, rankUpdate } from "./multiply.js";
export { nonnegativeLeastSquares } from "./nonnegative-least-squares.js";
export type { Columns, Like, ProductOptions } from "./operands.js";
export { type PivotedCholesky, pivotedCholesky } from "./pivoted-cholesky.js";
export { leastSquares, type PivotedQr, pivotedQr } from "./pivoted-qr.js";
export { type Qr, qr } from "./qr.js";
export { sparseProduct } from "./sparse-by-sparse.js";
export { type Svd, svd } from "./svd.js";
export { type SolveOptions, solveTriangular, type TriangularOptions } from "./triangular.js";
export { addScaled, dot, norm } from "./vector.js";
