import type { Cliques } from "./cliques.js";

import type { SparsePattern } from "./pattern.js";
import type { Supernodes } from "./supernodes.js";

/** The order of the pivots for one pattern, and what its factor will cost. Any number of factors may share it. */
export interface SparseAnalysis {
  /** The pattern itself, not a copy. */
  readonly pattern: SparsePattern;
  readonly cliques?: Cliques;
  readonly order: number;
  /** Pivot k is the row and column `permutation[k]`. */
  readonly permutation: Int32Array;
  /** The nonzeros of L, with its diagonal. */
  readonly entries: number;
  /** The additions and multiplications of one factorisation: order³/3 for a dense matrix. */
  readonly flops: number;
  /** The memory that a factor will hold. */
  readonly bytes: number;
  readonly supernodes: Supernodes;
}
