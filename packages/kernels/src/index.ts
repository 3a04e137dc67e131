export { type BundleKernels, bundleModule } from "./bundle/index.js";
export { DENSE_WORK_BYTES, type DenseKernels, denseModule } from "./dense/index.js";
export { Heap, sharedArena } from "./heap.js";
export { type LowRankKernels, lowRankModule } from "./lowrank/index.js";
export { KernelModule, setSimdEnabled, type Views } from "./module.js";
export { type PanelKernels, panelModule } from "./panel/index.js";
export { type SupernodalKernels, supernodalModule } from "./supernodal/index.js";
export { SupernodalPanel, SupernodalPlan } from "./supernodal/layout.js";
export { type VectorKernels, vectorModule } from "./vector/index.js";
