export { analyzeSparse, analyzeSparseSteps, type SparseAnalysisOptions } from "./analysis.js";
export { SparseCholesky, type SparseCholeskyOptions, sparseCholesky } from "./cholesky.js";
export { type ChordalExtension, chordalExtension } from "./chordal.js";
export type { CliqueSum } from "./clique-sum.js";
export { SparseLdl, type SparseLdlOptions, sparseLdl } from "./ldl.js";
export type { SparseOrdering } from "./ordering.js";
export type { SparsePattern } from "./pattern.js";
export type { SparseAnalysis } from "./symbolic.js";
export { addVector, entryCount, type SparseVector, type Vector, vectorDot } from "./vector.js";
