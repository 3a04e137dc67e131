export type { Cone } from "./cone.js";
export { ExponentialCone } from "./exponential.js";
export { NonnegativeCone } from "./nonnegative.js";
export { PowerCone, projectOntoPowerCone } from "./power.js";
export { RotatedSecondOrderCone } from "./rotated-second-order.js";
export { SecondOrderCone } from "./second-order.js";
export { SemidefiniteCone } from "./semidefinite.js";
