export type { DecomposeResult, Multipliers, SampleEstimate } from "./result.js";
