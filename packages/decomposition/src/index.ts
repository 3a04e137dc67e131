export { findBlocks } from "./detection/find-blocks.js";
export type { DecomposeResult, Multipliers, SampleEstimate } from "./result.js";
