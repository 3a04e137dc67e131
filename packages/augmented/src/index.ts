export { type AugmentedLagrangianOptions, augmentedLagrangian } from "./augmented-lagrangian.js";
export { type AugmentedLagrangianCost, estimateAugmentedLagrangian } from "./estimate.js";
