// How large a subspace is. Below the rank of the solution the method tails off; above it, the subproblem grows dear.

import { checkCount } from "@minorant/core";
import type { SpectralBlock } from "./data/block.js";

/** An eigenvector of V counts as active while its eigenvalue is this share of the largest in any block. */
const ACTIVE_SHARE = 1e-2;
/**
 * Inactive vectors that stay all the same. They carry the curvature next to the optimal face, and a direction whose
 * weight is still growing. A block gets `perActive` more than the `least` for each active vector.
 */
const SPARE = { least: 2, perActive: 2, most: 8 };
/** An update adds this share of the active vectors, and at least `MIN_ADDED`. */
const ADDED_SHARE = 0.5;
const MIN_ADDED = 5;
/** Larger matrices have denser spectra and dearer evaluations, so they add this multiple of √order, up to a third of the limit. */
const ADDED_PER_ROOT = 0.33;
/** The default limits: on the vectors, and on the numbers in the projected coefficients. */
const MAX_SIZE = 80;
const MAX_NUMBERS = 3e7;
/** A subspace would soon fill most of a block up to this order. All of it costs little more, and is an exact model. */
const MAX_WHOLE_ORDER = 24;
/** The Ritz pairs as a share of the subspace, which is about its active part. */
const RITZ_SHARE = 0.7;
/** Lanczos converges slowly with fewer vectors than this, since the top of the spectrum is a cluster. */
const MIN_RITZ_PAIRS = 7;

export function checkSubspaceSize(size: number | undefined): void {
  checkCount("maxSubspaceSize", size, 2);
}

export function sizeLimit({ dimension }: SpectralBlock, given: number | undefined): number {
  return given ?? Math.max(4, Math.min(MAX_SIZE, Math.floor(Math.sqrt((2 * MAX_NUMBERS) / dimension))));
}

/** How many eigenvectors of V, whose eigenvalues are `values`, stay in the subspace, and how many Ritz vectors join them. */
export function chooseSize(
  { order }: SpectralBlock,
  values: Float64Array,
  largest: number,
  limit: number,
): { kept: number; added: number } {
  if (isWhole(order, limit)) return { kept: values.length, added: order - values.length };
  const active = values.filter((value) => value > ACTIVE_SHARE * largest).length;
  const added = Math.min(
    Math.round(Math.max(MIN_ADDED, ADDED_SHARE * active, ADDED_PER_ROOT * Math.sqrt(order))),
    Math.ceil(limit / 3),
  );
  const spare = Math.min(SPARE.least + SPARE.perActive * active, SPARE.most);
  return { kept: Math.min(active + spare, values.length, limit - added), added };
}

/** The Ritz pairs to ask for, so that the block spans the cluster that a subspace of this size has found. */
export function ritzCount(size: number, order: number, limit: number): number {
  if (isWhole(order, limit)) return order;
  return Math.min(order, Math.max(MIN_RITZ_PAIRS, Math.round(size * RITZ_SHARE)));
}

const isWhole = (order: number, limit: number): boolean => order <= Math.min(MAX_WHOLE_ORDER, limit);
