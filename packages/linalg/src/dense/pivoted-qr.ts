import { DenseMatrix } from "@minorant/matrix";
import { largestEntry, type RankOptions, requireTolerance } from "./checks.js";
import {
  type Columns,
  identityPermutation,
  invertPermutation,
  type Like,
  like,
  permuteRows,
  rightHandSides,
  swapEntries,
} from "./operands.js";
import { Qr, qr, reflectColumn } from "./qr.js";
import { solveInto } from "./triangular.js";
import { Workspace } from "./workspace.js";

/** A norm that subtraction has shrunk by this factor, in its square, has lost half its digits (Drmač and Bujanović, 2008). */
const STALE_NORM = 2 ** -26;

/** Factorises a matrix with its longest remaining column first (Businger and Golub, 1965), and finds its rank. */
export function pivotedQr(a: DenseMatrix, options: RankOptions = {}): PivotedQr {
  const { rows, columns } = a;
  const { tolerance = 4 * Math.max(rows, columns) * Number.EPSILON } = options;
  requireTolerance(tolerance);
  largestEntry(a);
  const space = new Workspace();
  const block = space.load(a);
  const { f64 } = space;
  const taus = new Float64Array(Math.min(rows, columns));
  const permutation = identityPermutation(columns);
  const norms = new Float64Array(columns).map((_, j) => space.norm(rows, block.at(0, j)));
  const lastExact = norms.slice();
  for (let k = 0; k < taus.length; k++) {
    let best = k;
    for (let j = k + 1; j < columns; j++) if (norms[j] > norms[best]) best = j;
    space.swap(rows, block.index(0, k), 1, block.index(0, best), 1);
    for (const array of [permutation, norms, lastExact]) swapEntries(array, k, best);
    taus[k] = reflectColumn(space, block, k);
    for (let j = k + 1; j < columns; j++) {
      if (norms[j] === 0) continue;
      const share = f64[block.index(k, j)] / norms[j];
      norms[j] *= Math.sqrt(Math.max(0, 1 - share * share));
      if ((norms[j] / lastExact[j]) ** 2 > STALE_NORM) continue;
      norms[j] = space.norm(rows - k - 1, block.at(k + 1, j));
      lastExact[j] = norms[j];
    }
  }
  let rank = 0;
  while (rank < taus.length && Math.abs(f64[block.index(rank, rank)]) > tolerance * Math.abs(f64[block.index(0, 0)]))
    rank++;
  return new PivotedQr(space.store(block), taus, permutation, rank);
}

/** The shortest X among those that minimise ‖A X − B‖, for A of any shape and rank. */
export function leastSquares<B extends Columns>(a: DenseMatrix, b: B, options: RankOptions = {}): Like<B> {
  rightHandSides(b, a.rows);
  return pivotedQr(a, options).solve(b);
}

/** A P = Q R, where the diagonal of R does not increase in size. */
export class PivotedQr extends Qr {
  /** [R₁₁ R₁₂]' = Z T, made when a rank-deficient system is first solved. */
  private rowSpace: Qr | undefined;

  /** @internal */
  constructor(
    packed: DenseMatrix,
    taus: Float64Array,
    /** Column j of A P is column `permutation[j]` of A. */
    readonly permutation: Int32Array,
    readonly rank: number,
  ) {
    super(packed, taus);
  }

  /** The shortest X among those that minimise ‖A X − B‖, with the rows of R beyond the rank taken as zero. */
  override solve<B extends Columns>(b: B): Like<B> {
    const given = rightHandSides(b, this.packed.rows);
    const x = this.rank === this.packed.columns ? this.solveFullRank(given) : this.solveShortest(given);
    return like(b, permuteRows(x, invertPermutation(this.permutation)));
  }

  /** X = Z T⁻ᵀ Q₁'B. */
  private solveShortest(b: DenseMatrix): DenseMatrix {
    const { rank } = this;
    const { columns } = this.packed;
    this.rowSpace ??= qr(this.upper().submatrix(0, 0, rank, columns).transpose());
    const rotated = this.applyOrthogonal(b, { transposed: true }).submatrix(0, 0, rank, b.columns);
    const x = new DenseMatrix(columns, b.columns);
    solveInto(this.rowSpace.upper().transpose(), false, false, rotated, x.submatrix(0, 0, rank, b.columns));
    return this.rowSpace.applyOrthogonal(x);
  }
}
