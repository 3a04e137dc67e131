// Sparse factorisation by panels. src/supernodal/index.ts documents the arguments.
export { factorize } from "./factorize";
export { solveBackward, solveForward } from "./solve";
