import { PivotError } from "@minorant/core";
import type { DenseMatrix } from "@minorant/matrix";
import { largestEntry, orderOf, type RankOptions, requireTolerance, type Symmetric } from "./checks.js";
import { identityPermutation, swapEntries } from "./operands.js";
import { swapSymmetric } from "./symmetric-swap.js";
import { type Block, Workspace } from "./workspace.js";

/** P A P' = L L', up to a remainder of the size of the tolerance. */
export interface PivotedCholesky {
  /** L, with `rank` columns and a diagonal that does not increase. */
  readonly lower: DenseMatrix;
  /** Row i of P A P' is row `permutation[i]` of A. */
  readonly permutation: Int32Array;
  readonly rank: number;
}

const PANEL = 32;
/** What rounding can leave in the remainder of a semidefinite matrix, relative to its size, for each row. */
const REMAINDER_NOISE = 100 * Number.EPSILON;

/** Factorises a positive semidefinite matrix, and finds its rank. Throws a `PivotError` for an indefinite one. */
export function pivotedCholesky(a: Symmetric, options: RankOptions = {}): PivotedCholesky {
  const order = orderOf(a);
  const { tolerance = 4 * order * Number.EPSILON } = options;
  requireTolerance(tolerance);
  const space = new Workspace();
  const block = space.loadLower(a);
  const size = largestEntry(space.view(block), true);
  const permutation = identityPermutation(order);
  let rank = 0;
  for (let width = PANEL; width === PANEL; rank += width) {
    width = factorizePanel(space, block, rank, tolerance * size, permutation);
    const panel = block.part(rank + width, rank, order - rank - width, width);
    space.multiply(-1, panel, panel.transpose(), block.part(rank + width, rank + width), true);
  }
  const limit = (tolerance + order * REMAINDER_NOISE) * size;
  for (let j = rank, { f64 } = space; j < order; j++) {
    for (let i = j; i < order; i++) {
      if (Math.abs(f64[block.index(i, j)]) <= limit) continue;
      throw new PivotError(
        `The matrix is not positive semidefinite: it fails at pivot ${permutation[i]}.`,
        permutation[i],
      );
    }
  }
  return { lower: space.storeLower(block.part(0, 0, order, rank)), permutation, rank };
}

/** Takes pivots above `threshold` from column `first` on, without updating the later columns. Returns their number. */
function factorizePanel(space: Workspace, a: Block, first: number, threshold: number, permutation: Int32Array): number {
  const { f64, kernels } = space;
  const order = a.rows;
  const end = Math.min(order, first + PANEL);
  // The diagonal of the Schur complement.
  const pivots = new Float64Array(order);
  for (let i = first; i < order; i++) pivots[i] = f64[a.index(i, i)];
  for (let k = first; k < end; k++) {
    let best = k;
    for (let i = k + 1; i < order; i++) if (pivots[i] > pivots[best]) best = i;
    if (!(pivots[best] > threshold)) return k - first;
    swapSymmetric(space, a, k, best);
    swapEntries(pivots, k, best);
    swapEntries(permutation, k, best);
    kernels.multiplyVector(
      order - k - 1,
      k - first,
      -1,
      a.at(k + 1, first),
      order,
      a.at(k, first),
      order,
      a.at(k + 1, k),
    );
    const column = a.index(0, k);
    const root = Math.sqrt(pivots[k]);
    f64[column + k] = root;
    for (let i = k + 1; i < order; i++) {
      f64[column + i] /= root;
      pivots[i] -= f64[column + i] * f64[column + i];
    }
  }
  return end - first;
}
