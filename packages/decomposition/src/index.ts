export { type DecomposeAsyncOptions, type DecomposeOptions, decompose, decomposeAsync } from "./decompose.js";
export { findBlocks } from "./detection/find-blocks.js";
export type { BlockOptions, DecomposeInput } from "./input.js";
export { BlockSolver } from "./oracles/block-solver.js";
export type { Answer as BlockAnswer, BlockData, Task as BlockTask } from "./oracles/tasks.js";
export type { DecomposeResult, Multipliers, SampleEstimate } from "./result.js";
export type { BlockWorkers } from "./run/drivers.js";
export type { DecomposeSnapshot } from "./run/snapshot.js";
export { type VerifyDecompositionOptions, verifyDecomposition } from "./verify.js";
