export { Heap, sharedArena } from "./heap.js";
export { KernelModule, setSimdEnabled, type Views } from "./module.js";
export { type VectorKernels, vectorModule } from "./vector/index.js";
