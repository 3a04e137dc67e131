// P A P' = L D L' with 1×1 and 2×2 pivots (Bunch and Kaufman, 1977). Within a panel, a column is brought up to date
// only when the pivot search needs it. The rest of the matrix is updated once for each panel, by a matrix product.
import { identityPermutation, swapEntries } from "./operands.js";
import { swapSymmetric } from "./symmetric-swap.js";
import type { Block, Workspace } from "./workspace.js";

/** (1 + √17)/8, which gives two 1×1 steps and one 2×2 step the same bound on growth. */
const ALPHA = 0.6403882032022076;
const PANEL = 32;

export class BunchKaufman {
  readonly permutation: Int32Array;
  readonly diagonal: Float64Array;
  readonly subdiagonal: Float64Array;
  /** L D for the columns of the current panel. */
  private readonly scaled: Block;
  /** The first column of the current panel. */
  private first = 0;

  /** `run` overwrites the lower triangle of `a` with L. */
  constructor(
    private readonly space: Workspace,
    private readonly a: Block,
  ) {
    this.permutation = identityPermutation(a.rows);
    this.diagonal = new Float64Array(a.rows);
    this.subdiagonal = new Float64Array(Math.max(0, a.rows - 1));
    this.scaled = space.allocate(a.rows, PANEL + 1);
  }

  run(): void {
    const { space, a, scaled } = this;
    const order = a.rows;
    for (let k = 0; k < order; this.first = k) {
      while (k < order && k - this.first < PANEL) {
        const size = this.choosePivot(k);
        if (size === 1) this.eliminateSingle(k);
        else this.eliminatePair(k);
        k += size;
      }
      const [rest, width] = [order - k, k - this.first];
      space.multiply(
        -1,
        a.part(k, this.first, rest, width),
        scaled.part(k, 0, rest, width).transpose(),
        a.part(k, k),
        true,
      );
    }
  }

  /** Moves the next pivot to position k, with its up-to-date columns in `scaled`. Returns its order. */
  private choosePivot(k: number): 1 | 2 {
    const { scaled } = this;
    const { f64 } = this.space;
    const slot = k - this.first;
    const column = this.updateColumn(k, k, slot);
    const r = this.largestOffDiagonal(column, k, k);
    const own = Math.abs(f64[column + k]);
    const coupling = Math.abs(f64[column + r]);
    if (r === k || own >= ALPHA * coupling) return 1;
    const other = this.updateColumn(k, r, slot + 1);
    const otherCoupling = Math.max(coupling, Math.abs(f64[other + this.largestOffDiagonal(other, k, r)]));
    if (own > 0 && own >= ALPHA * coupling * (coupling / otherCoupling)) return 1;
    if (Math.abs(f64[other + r]) < ALPHA * otherCoupling) {
      this.swap(k + 1, r, slot + 2);
      return 2;
    }
    this.space.copy(scaled.part(k, slot + 1, scaled.rows - k, 1), scaled.part(k, slot));
    this.swap(k, r, slot + 1);
    return 1;
  }

  /** Puts column j of the Schur complement on the rows from k into a slot of `scaled`. Returns the slot's position. */
  private updateColumn(k: number, j: number, slot: number): number {
    const { a, scaled, first } = this;
    const { kernels } = this.space;
    const order = a.rows;
    kernels.copy(j - k, 1, a.at(j, k), order, 0, scaled.at(k, slot), order);
    kernels.copy(order - j, 1, a.at(j, j), 1, 0, scaled.at(j, slot), order);
    kernels.multiplyVector(order - k, k - first, -1, a.at(k, first), order, scaled.at(j, 0), order, scaled.at(k, slot));
    return scaled.index(0, slot);
  }

  /** The row from k on, other than `own`, with the largest entry. `own` if they are all zero. */
  private largestOffDiagonal(column: number, k: number, own: number): number {
    const { f64 } = this.space;
    let best = own;
    for (let i = k, largest = 0; i < this.a.rows; i++) {
      const size = Math.abs(f64[column + i]);
      if (size <= largest || i === own) continue;
      largest = size;
      best = i;
    }
    return best;
  }

  private swap(p: number, q: number, slots: number): void {
    const { space, scaled } = this;
    swapSymmetric(space, this.a, p, q);
    space.swap(slots, scaled.index(p, 0), scaled.rows, scaled.index(q, 0), scaled.rows);
    swapEntries(this.permutation, p, q);
  }

  private eliminateSingle(k: number): void {
    const { f64 } = this.space;
    const from = this.scaled.index(0, k - this.first);
    const to = this.a.index(0, k);
    const pivot = f64[from + k];
    this.diagonal[k] = pivot;
    f64[to + k] = 1;
    for (let i = k + 1; i < this.a.rows; i++) f64[to + i] = pivot === 0 ? 0 : f64[from + i] / pivot;
  }

  private eliminatePair(k: number): void {
    const { f64 } = this.space;
    const order = this.a.rows;
    const from = this.scaled.index(0, k - this.first);
    const to = this.a.index(0, k);
    this.diagonal[k] = f64[from + k];
    this.subdiagonal[k] = f64[from + k + 1];
    this.diagonal[k + 1] = f64[from + order + k + 1];
    f64[to + k] = 1;
    f64[to + k + 1] = 0;
    f64[to + order + k + 1] = 1;
    for (let i = k + 2; i < order; i++) {
      f64[to + i] = f64[from + i];
      f64[to + order + i] = f64[from + order + i];
      solvePair(this, k, f64, to + i, to + order + i);
    }
  }
}

/** The block diagonal D. A 2×2 block starts at each k whose `subdiagonal[k]` is not zero. */
export interface BlockDiagonal {
  readonly diagonal: Float64Array;
  readonly subdiagonal: Float64Array;
}

/** Solves with the 2×2 block at k, on `x[p]` and `x[q]`. Dividing by its large off-diagonal entry first avoids overflow. */
export function solvePair(
  { diagonal, subdiagonal }: BlockDiagonal,
  k: number,
  x: Float64Array,
  p: number,
  q: number,
): void {
  const coupling = subdiagonal[k];
  const top = diagonal[k] / coupling;
  const bottom = diagonal[k + 1] / coupling;
  const first = x[p] / coupling;
  const second = x[q] / coupling;
  x[p] = (bottom * first - second) / (top * bottom - 1);
  x[q] = (top * second - first) / (top * bottom - 1);
}
