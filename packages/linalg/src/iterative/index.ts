export { conjugateGradient, psqmr } from "./conjugate-gradient.js";
export type { KrylovOptions, KrylovResult } from "./krylov.js";
export { BlockLanczos, type Eigenpairs, type LanczosOptions, largestEigenpairs } from "./lanczos.js";
export { minres } from "./minres.js";
export type { SymmetricOperator } from "./operator.js";
export { jacobiPreconditioner, lowRankPreconditioner, matrixOperator } from "./preconditioners.js";
export { type ChebyshevFilter, type LowRankTerm, SparseLowRankOperator } from "./sparse-low-rank.js";
