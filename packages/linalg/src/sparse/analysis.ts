import { finish, InputError } from "@minorant/core";
import { cliqueBytes } from "./clique-sum.js";
import { alignWithCliques, type Cliques } from "./cliques.js";
import { orderPattern, type SparseOrdering } from "./ordering.js";
import { factorBytes } from "./panels.js";
import type { SparsePattern } from "./pattern.js";
import { findSupernodes, type Relaxation } from "./supernodes.js";
import type { SparseAnalysis } from "./symbolic.js";

export interface SparseAnalysisOptions {
  readonly ordering?: SparseOrdering;
  /**
   * Sets of rows on which the matrix also has a dense block, beside the entries of the pattern. The analysis takes time in
   * their sizes and not in their entries. A factor's `cliques` receives their values.
   */
  readonly cliques?: Cliques;
  /** Give up once the factorisation is known to need more flops. */
  readonly maxFlops?: number;
  /** Give up once the factor is known to need more memory. */
  readonly maxBytes?: number;
}

/** A few stored zeros cost less than the bookkeeping of one more supernode, and a small share buys wider products. */
const relaxation: Relaxation = (width, height, zeros) => {
  const stored = width * (height - (width - 1) / 2);
  return zeros <= stored * (width <= 16 ? 0.12 : 0.04);
};

/**
 * Orders the lower triangle of a symmetric matrix to reduce fill, and predicts the cost of its factor without
 * allocating it. With a budget, the result is `undefined` if the factor exceeds it, or if a
 * contraction of the matrix's graph already does.
 */
export function analyzeSparse(
  pattern: SparsePattern,
  options?: { ordering?: SparseOrdering; cliques?: Cliques; maxFlops?: never; maxBytes?: never },
): SparseAnalysis;
export function analyzeSparse(pattern: SparsePattern, options: SparseAnalysisOptions): SparseAnalysis | undefined;
export function analyzeSparse(pattern: SparsePattern, options?: SparseAnalysisOptions): SparseAnalysis | undefined {
  return finish(analyzeSparseSteps(pattern, options));
}

/** `analyzeSparse` in short steps, each of which yields the share that is done. The caller may stop at any of them. */
export function* analyzeSparseSteps(
  pattern: SparsePattern,
  { ordering, cliques = [], maxFlops = Infinity, maxBytes = Infinity }: SparseAnalysisOptions = {},
): Generator<number, SparseAnalysis | undefined, unknown> {
  if (!(maxFlops >= 0 && maxBytes >= 0)) {
    throw new InputError(`maxFlops and maxBytes must be 0 or more, but they are ${maxFlops} and ${maxBytes}.`);
  }
  const tree = yield* orderPattern(pattern, ordering, { flops: maxFlops, entries: maxBytes / 8 }, cliques);
  if (!tree) return undefined;
  const supernodes = findSupernodes(tree, relaxation);
  alignWithCliques(supernodes, cliques);
  const bytes = factorBytes(supernodes, pattern.columnStarts[pattern.columns]) + cliqueBytes(supernodes, cliques);
  if (bytes > maxBytes) return undefined;
  const { entries, flops } = tree;
  return {
    pattern,
    cliques,
    order: pattern.columns,
    permutation: supernodes.permutation,
    entries,
    flops,
    bytes,
    supernodes,
  };
}
