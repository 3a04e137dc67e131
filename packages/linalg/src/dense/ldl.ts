import { type DenseMatrix, PivotError } from "@minorant/matrix";
import { BunchKaufman, solvePair } from "./bunch-kaufman.js";
import { largestEntry, type Symmetric } from "./checks.js";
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

  /** That of D, and so of A by Sylvester's law. Rounding gives an eigenvalue near zero either sign. */
  inertia(): Inertia {
    let positive = 0;
    let negative = 0;
    for (let k = 0; k < this.diagonal.length; k++) {
      // A 2×2 pivot is chosen only when its determinant is negative.
      const pair = this.startsPair(k);
      if (pair || this.diagonal[k] > 0) positive++;
      if (pair || this.diagonal[k] < 0) negative++;
      if (pair) k++;
    }
    return { positive, negative, zero: this.diagonal.length - positive - negative };
  }

  /** A⁻¹B. Throws a `PivotError` if a pivot is zero. */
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
    const { diagonal, permutation } = this;
    for (let k = 0; k < diagonal.length; k++) {
      if (this.startsPair(k)) {
        solvePair(this, k, x, start + k, start + k + 1);
        k++;
      } else if (Math.abs(diagonal[k]) > 0) x[start + k] /= diagonal[k];
      else throw new PivotError(`The matrix is singular: pivot ${permutation[k]} is ${diagonal[k]}.`, permutation[k]);
    }
  }

  private startsPair(k: number): boolean {
    return k < this.subdiagonal.length && this.subdiagonal[k] !== 0;
  }
}
