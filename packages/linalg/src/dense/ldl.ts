import type { DenseMatrix } from "@minorant/matrix";
import { BunchKaufman, solvePair } from "./bunch-kaufman.js";
import { largestEntry, PIVOT_NOISE, type Symmetric, singular } from "./checks.js";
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
  private noise: Float64Array | undefined;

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
    this.noise ??= this.roundingOfPivots();
    if (!this.startsPair(k)) return !(Math.abs(this.diagonal[k]) > this.noise[k]);
    return !(Math.abs(this.subdiagonal[k]) > Math.sqrt(this.noise[k]) * Math.sqrt(this.noise[k + 1]));
  }

  /** From the diagonal of |L| |D| |L|', without the pivots themselves. */
  private roundingOfPivots(): Float64Array {
    const { rows: order, data } = this.lower;
    const noise = new Float64Array(order);
    for (let j = 0; j < order; j++) {
      const own = PIVOT_NOISE * Math.abs(this.diagonal[j]);
      for (let i = j + 1, at = i + j * order; i < order; i++, at++) noise[i] += own * data[at] * data[at];
      if (!this.startsPair(j)) continue;
      const coupling = 2 * PIVOT_NOISE * this.subdiagonal[j];
      for (let i = j + 2, at = i + j * order; i < order; i++, at++)
        noise[i] += Math.abs(coupling * data[at] * data[at + order]);
    }
    return noise;
  }

  private startsPair(k: number): boolean {
    return k < this.subdiagonal.length && this.subdiagonal[k] !== 0;
  }
}
