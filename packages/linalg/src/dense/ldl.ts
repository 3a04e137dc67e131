import type { DenseMatrix } from "@minorant/matrix";
import { BunchKaufman, solvePair } from "./bunch-kaufman.js";
import { largestEntry, type Symmetric, singular } from "./checks.js";
import {
  type Columns,
  invertPermutation,
  type Like,
  like,
  permuteRows,
  resultMatrix,
  rightHandSides,
} from "./operands.js";
import { type SolveOptions, solveInto } from "./triangular.js";
import { Workspace } from "./workspace.js";
import { weightedColumnNorms, zeroPivots } from "./zero-pivots.js";

/** Factorises any symmetric matrix: definite, indefinite or singular. */
export function ldl(a: Symmetric): Ldl {
  const space = new Workspace();
  const block = space.loadLower(a);
  largestEntry(space.view(block), true);
  const method = new BunchKaufman(space, block);
  method.run();
  return new Ldl(space.storeLower(block), method.diagonal, method.subdiagonal, method.permutation);
}

/** The numbers of positive, negative and zero eigenvalues. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

/** P A P' = L D L', where D has blocks of order 1 and 2. */
export class Ldl {
  private zeros: Set<number> | undefined;

  /** @internal */
  constructor(
    /** L, with ones on its diagonal. */
    readonly lower: DenseMatrix,
    /** The diagonal of D. */
    readonly diagonal: Float64Array,
    /** The entries (k + 1, k) of D, which are zero outside its 2×2 blocks. */
    readonly subdiagonal: Float64Array,
    /** Row i of P A P' is row `permutation[i]` of A. */
    readonly permutation: Int32Array,
  ) {}

  /** That of D, and so of A by Sylvester's law. A pivot that is all rounding error counts as zero. */
  inertia(): Inertia {
    let positive = 0;
    let negative = 0;
    for (let k = 0; k < this.diagonal.length; k += this.startsPair(k) ? 2 : 1) {
      if (this.isZero(k)) continue;
      // A 2×2 pivot is chosen only when its determinant is negative.
      if (this.startsPair(k) || this.diagonal[k] > 0) positive++;
      if (this.startsPair(k) || this.diagonal[k] < 0) negative++;
    }
    return { positive, negative, zero: this.diagonal.length - positive - negative };
  }

  /** A⁻¹B. Throws a `PivotError` for a singular matrix. */
  solve<B extends Columns>(b: B, options: SolveOptions<Like<B>> = {}): Like<B> {
    const { lower, permutation } = this;
    const x = permuteRows(rightHandSides(b, lower.rows), permutation);
    const into = options.into && resultMatrix(options.into, x.rows, x.columns);
    solveInto(lower, false, true, x, x);
    for (let j = 0; j < x.columns; j++) this.solveDiagonal(x.data, j * x.rows);
    solveInto(lower.transpose(), true, true, x, x);
    const solution = permuteRows(x, invertPermutation(permutation));
    return like(b, into?.copyFrom(solution) ?? solution);
  }

  private solveDiagonal(x: Float64Array, start: number): void {
    for (let k = 0; k < this.diagonal.length; k += this.startsPair(k) ? 2 : 1) {
      if (this.isZero(k)) throw singular(this.permutation[k]);
      if (this.startsPair(k)) solvePair(this, k, x, start + k, start + k + 1);
      else x[start + k] /= this.diagonal[k];
    }
  }

  /** Whether the block of D that starts at k is lost in rounding. */
  private isZero(k: number): boolean {
    this.zeros ??= this.findZeros();
    return this.zeros.has(k);
  }

  private findZeros(): Set<number> {
    const { lower, diagonal, subdiagonal } = this;
    // The size of the term that column j of L contributes to L D L', for entries p and q in it and in the next column.
    const term = (j: number, p: number, q: number) =>
      Math.abs(diagonal[j]) * p * p + (this.startsPair(j) ? 2 * Math.abs(subdiagonal[j] * p * q) : 0);
    const { rows: order, data } = lower;
    const subtracted = new Float64Array(order);
    for (let j = 0; j + 1 < order; j++) {
      for (let i = j + 1, at = i + j * order; i < order; i++, at++)
        subtracted[i] += term(j, data[at], data[at + order]);
    }
    // A 2×2 block is as large as its off-diagonal entry, and is judged at its first row.
    const pivots = diagonal.slice();
    for (let k = 0; k < order; k++) {
      if (!this.startsPair(k)) continue;
      pivots[k] = subdiagonal[k];
      pivots[k + 1] = Infinity;
      subtracted[k] = Math.sqrt(subtracted[k]) * Math.sqrt(subtracted[k + 1]);
    }
    // In a semidefinite matrix the terms have one sign, so they are added, and not combined as independent ones.
    return zeroPivots(pivots, subtracted, (k) =>
      weightedColumnNorms(lower, true, k).reduce((sum, p, j, norms) => sum + term(j, p, norms[j + 1] ?? 0), 0),
    );
  }

  private startsPair(k: number): boolean {
    return k < this.subdiagonal.length && this.subdiagonal[k] !== 0;
  }
}
