export { BlockLanczos, type Eigenpairs, type LanczosOptions, largestEigenpairs } from "./lanczos.js";
export type { SymmetricOperator } from "./operator.js";
export { type ChebyshevFilter, type LowRankTerm, SparseLowRankOperator } from "./sparse-low-rank.js";
