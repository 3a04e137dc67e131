// The blocks of a semidefinite program in an interior-point method. src/semidefinite/index.ts documents the arguments.
export { cholesky } from "../dense/cholesky";
export { multiply, multiplyPacked } from "../dense/multiply";
// A function is optimised only between its calls. Exporting the hot ones keeps them out of their long-running callers.
export { multiplyTile, pack } from "../dense/tile";
export { solveStrips, solveTriangular } from "../dense/triangular";
export { congruences, innerProducts } from "../schur/index";
export { addScaled, dot } from "../vector/index";
export { countDefinite, expand, factorizeBlocks, gatherFactors, gatherSteps, stageFactors } from "./factors";
export { schurColumns } from "./schur-columns";
export { applyDualStep, applySlackStep } from "./step-operators";
export { loadStrip, multiplyStrips, sweepStrip, symmetrizeStrip, symmetrizeStrips } from "./strips";
