export { maxCutJob, thetaJob } from "./jobs/graphs.js";
export { LAGRANGIAN_READERS, tspJob } from "./jobs/lagrangian.js";
export { quadraticJob } from "./jobs/quadratic.js";
