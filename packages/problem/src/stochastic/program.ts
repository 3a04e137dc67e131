import type { ConicProblem } from "../problem.js";
import type { Distribution } from "./distributions.js";

/**
 * Optimise the expected objective of `core`, some of whose numbers are random. The variables of a stage are chosen when
 * the numbers of that stage and of those before it are known. It is plain data, so it can be sent to a thread.
 */
export interface StochasticProgram {
  readonly core: ConicProblem;
  readonly stages: Stages;
  /** The numbers of the core that vary, each once. All else speaks of them by their index here. */
  readonly entries: readonly RandomEntry[];
  /** The scenarios themselves, or independent blocks of entries, whose combinations are the scenarios. */
  readonly randomness: ScenarioTree | readonly RandomBlock[];
}

/** The stage, counted from 0, of each part of the core. No constraint has a variable of a later stage. */
export interface Stages {
  /** One for each stage. */
  readonly names: readonly string[];
  readonly variables: Int32Array;
  readonly rows: Int32Array;
  readonly cones: Int32Array;
  readonly semidefinite: Int32Array;
}

/** A number of the core. The core's matrix need not store a random coefficient. */
export type RandomEntry =
  | { readonly kind: "cost" | "lower" | "upper"; readonly variable: number }
  | { readonly kind: "rowLower" | "rowUpper"; readonly row: number }
  | { readonly kind: "coefficient"; readonly row: number; readonly variable: number }
  | { readonly kind: "offset" };

/**
 * Scenarios, each as its differences from the core. Those that pass through one node of a stage share the variables of
 * that stage, and agree on all its entries. The first stage has one node.
 */
export interface ScenarioTree {
  /** One for each scenario. They are positive, and sum to 1. */
  readonly probabilities: Float64Array;
  /** `nodes[t][s]` is the node of scenario s at stage t. Each stage numbers its nodes from 0, as they first appear. */
  readonly nodes: readonly Int32Array[];
  /** Scenario s sets entry `changed[k]` to `values[k]`, for k from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: Int32Array;
  readonly changed: Int32Array;
  readonly values: Float64Array;
  readonly names?: readonly string[];
}

/** Entries that vary together, and independently of all others. Their values become known at `stage`. */
export type RandomBlock = DiscreteBlock | ContinuousBlock;

export interface DiscreteBlock {
  readonly kind: "discrete";
  readonly stage: number;
  readonly entries: Int32Array;
  /** One for each outcome. They are positive, and sum to 1. */
  readonly probabilities: Float64Array;
  /** For each outcome in turn, the values of all `entries`. */
  readonly values: Float64Array;
}

/** The entries are `constants` + Σ ξₖ · `terms[k].weights`, for independent random numbers ξₖ. */
export interface ContinuousBlock {
  readonly kind: "continuous";
  readonly stage: number;
  readonly entries: Int32Array;
  readonly constants: Float64Array;
  readonly terms: readonly { readonly distribution: Distribution; readonly weights: Float64Array }[];
}

export function isTree(randomness: StochasticProgram["randomness"]): randomness is ScenarioTree {
  return !Array.isArray(randomness);
}
