export * from "@minorant/bundle";
export { type BoundCounts, type Inspection, inspect, type Magnitudes } from "./inspect.js";
export { type Claim, type Verification, verify } from "./verify.js";
