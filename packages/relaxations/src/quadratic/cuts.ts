import { type DenseMatrix, type Random, SparseBuilder } from "@minorant/matrix";
import { findCut } from "../graphs/cuts/search.js";
import type { Lagrangian } from "./lagrangian.js";

/** Smaller blocks are solved as well by the local search. */
const MIN_ORDER = 30;

/**
 * A binary block that no row touches is a max-cut problem with the weights −Mᵢⱼ, for which the tabu search is far
 * better than a local one. Overwrites the variables of such blocks in x. Send `true` to end it early.
 */
export function* cutBlocks(
  { blocks, middle, radius }: Lagrangian,
  factors: readonly (DenseMatrix | undefined)[],
  x: Float64Array,
  random: Random,
): Generator<undefined, Float64Array, boolean | undefined> {
  for (const [b, { slack, variables, multipliers, isOnSphere }] of blocks.entries()) {
    const factor = factors[b];
    if (!factor || !isOnSphere || slack.order < MIN_ORDER || multipliers.length > slack.order) continue;
    const weights = new SparseBuilder();
    slack.values.forEach((value, k) => {
      if (slack.rows[k] !== slack.columns[k]) weights.add(slack.rows[k], slack.columns[k], -value);
    });
    const vectors = { rank: factor.columns, values: factor.data };
    const { sides } = yield* findCut(weights.build(slack.order, slack.order), vectors, { target: Infinity, random });
    for (const [k, j] of variables.entries()) x[j] = middle[j] + radius[j] * sides[0] * sides[k + 1];
  }
  return x;
}
