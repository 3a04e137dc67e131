export { estimateInteriorPoint, type InteriorPointCost } from "./estimate.js";
export { type InteriorPointOptions, interiorPoint } from "./interior-point.js";
export { type PresolvedForm, presolvedForm } from "./presolved-form.js";
export type { ReformulationOptions } from "./reformulation.js";
