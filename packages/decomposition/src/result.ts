import type { RunSummary } from "@minorant/core";

/** The prices at which the blocks, each solved alone, give the bound. They are in the problem's own sense. */
export interface Multipliers {
  /** One for each row of the problem, and 0 for a row that links nothing. Empty for a stochastic program. */
  readonly rows: Float64Array;
  /** For each block, what it pays for a unit of each linking column that it uses, in the order of the columns. */
  readonly copies: readonly Float64Array[];
}

/** What fresh scenarios say about the first-stage decision of a sampled program. */
export interface SampleEstimate {
  /** The number of scenarios that were optimised over. `objective` and `incumbent` speak of these alone. */
  readonly scenarios: number;
  /** The number of fresh scenarios on which the decision was tried. It is 0 if the run ended before that. */
  readonly freshScenarios: number;
  /** Their mean cost, which estimates the decision's true expected cost. Infinite if one has no feasible recourse. */
  readonly mean: number;
  /** The 95% confidence interval of that expected cost. */
  readonly interval: readonly [number, number];
}

/** The outcome of a decomposition. `optimal` speaks of the bound. A number that is not known is NaN. */
export interface DecomposeResult extends RunSummary {
  readonly method: "lagrangian" | "benders";
  /** The bound, in the problem's own sense. It is valid also at a limit. */
  readonly objective: number;
  /** The value of `x`. */
  readonly incumbent: number;
  /** |incumbent − objective| / (1 + |incumbent|). */
  readonly gap: number;
  /** The best feasible solution. A stochastic program has the columns of its deterministic equivalent. */
  readonly x?: Float64Array;
  /** A convex combination of the blocks' solutions, which meets the linking constraints once the bound is optimal. */
  readonly fractional?: Float64Array;
  readonly multipliers?: Multipliers;
  /** The number of blocks, and how many of them are left when equal blocks count as one. */
  readonly blocks: number;
  readonly distinctBlocks: number;
  readonly sample?: SampleEstimate;
}
