// Sparse factorisation by panels. src/supernodal/index.ts documents the arguments.
export { factorize } from "./factorize";
// A function is optimised only between its calls. Exporting the hot one keeps it out of its long-running callers.
export { subtractTiles } from "./products";
export { solveBackward, solveForward } from "./solve";
export { openPanel, pivotPanel, solveRows, updateRows } from "./wide";
