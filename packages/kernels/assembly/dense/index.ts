// Dense linear algebra on column-major doubles. src/dense/index.ts documents the arguments.
export { addScaled, dot } from "../vector/index";
export { cholesky } from "./cholesky";
export { multiply, multiplyPacked } from "./multiply";
export { divideByDistances, sumOverPoles } from "./poles";
export { clear, copy, mirrorLower, rotate, scale } from "./rearrange";
// A function is optimised only between its calls. Exporting the hot ones keeps them out of their long-running callers.
export { multiplyTile, pack } from "./tile";
export { solveStrips, solveTriangular } from "./triangular";
export { multiplySymmetricVector, multiplyTransposedVector, multiplyVector, reflect } from "./vector-products";
