import type { InteriorPointOptions } from "@minorant/conic";
import type { LowRankOptions, SpectralBundleOptions } from "@minorant/spectral";

/** Each method takes the options that it has, and passes over the others. */
export interface SolveOptions
  extends Omit<InteriorPointOptions, "helpers">,
    Pick<LowRankOptions, "traceBound" | "rank" | "helpers">,
    Pick<SpectralBundleOptions, "adaptiveTrace" | "maxSubspaceSize"> {
  /** `auto`, the default, chooses from the structure and an estimate of the cost, and gives its `reason`. */
  readonly method?: "auto" | "interior" | "augmented" | "lowrank" | "bundle";
}

/** @internal The names of the options of `solve`, beside those of every run. */
export const SOLVE_OPTIONS = [
  "method",
  "start",
  "cache",
  "helpers",
  "memoryLimit",
  "presolve",
  "dualize",
  "chordal",
  "traceBound",
  "adaptiveTrace",
  "rank",
  "maxSubspaceSize",
] as const satisfies (keyof SolveOptions)[];
