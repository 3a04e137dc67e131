export type { RankOneTerm } from "./form/form.js";
export { type LowRankOptions, type LowRankPlan, lowRank, planLowRank } from "./lowrank/low-rank.js";
export type { LowRankSnapshot } from "./lowrank/search.js";
export { certifyFeasible, type FeasibilityOptions } from "./proof/check.js";
