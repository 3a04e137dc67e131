export type { GraphInput } from "./graph/triangle.js";
export { type MaxCutOptions, type MaxCutResult, maxCut, maxCutAsync } from "./maxcut/max-cut.js";
export { verifyMaxCut } from "./maxcut/verify.js";
export { lovaszTheta, lovaszThetaAsync, type ThetaOptions } from "./theta/theta.js";
export { verifyLovaszTheta } from "./theta/verify.js";
