import { base64 } from "../generated/lowrank.js";
import { KernelModule } from "../module.js";
import type { LowRankKernels } from "./kernels.js";
import { twin } from "./twin.js";

export const lowRankModule: KernelModule<LowRankKernels> = /* @__PURE__ */ new KernelModule(base64, twin);
