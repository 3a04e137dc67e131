export type { Symmetric } from "./checks.js";
export { type Cholesky, type CholeskyOptions, cholesky, isPositiveDefinite, tryCholesky } from "./cholesky.js";
export { type SymmetricEigen, symmetricEigen, symmetricEigenvalues, tridiagonalEigen } from "./eigen/symmetric.js";
export { type Inertia, type Ldl, ldl } from "./ldl.js";
export { type MultiplyOptions, multiply, multiplySymmetric, multiplyTransposed, rankUpdate } from "./multiply.js";
export type { Columns, Like, ProductOptions } from "./operands.js";
export { type Qr, qr } from "./qr.js";
export { type SolveOptions, solveTriangular, type TriangularOptions } from "./triangular.js";
export { addScaled, dot, norm } from "./vector.js";
