import { analyzeSparse, SparseCholesky } from "@minorant/linalg";
import type { SparseMatrix } from "@minorant/matrix";

/** A solve with more entries than this for each one of the matrix costs more steps than it saves. */
const MAX_FILL = 25;
/** A shift that leaves the slack indefinite is multiplied by this. */
const SHIFT_GROWTH = 6;
/** In the metric, the slack's eigenvalues are of size 1 at most, so a smaller shift is lost in rounding. */
const LEAST_SHIFT = 1e-12;
const MOST_SHIFT = 100;

/**
 * The Cholesky factor of Z + δ·Diag(metric). The Riemannian Hessian is Z on the tangent space, so this preconditioner
 * makes a step nearly one of Levenberg and Marquardt, however long the paths of the graph are.
 */
export class SlackFactor {
  /** δ, over the least one that was asked for. */
  private excess = 1;
  private readonly column: Float64Array;

  private constructor(
    private readonly pattern: SparseMatrix,
    private readonly metric: Float64Array,
    private readonly factor: SparseCholesky,
  ) {
    this.column = new Float64Array(metric.length);
  }

  /** Gives nothing if the factor would be too full. */
  static create(pattern: SparseMatrix, metric: Float64Array): SlackFactor | undefined {
    const entries = MAX_FILL * pattern.nonzeros;
    // A factor with that many entries, spread evenly over its columns, takes a tenth of these flops.
    const analysis = analyzeSparse(pattern, { maxFlops: (10 * entries ** 2) / metric.length });
    if (!analysis || analysis.entries > entries) return undefined;
    return new SlackFactor(pattern, metric, new SparseCholesky(analysis));
  }

  get analysis(): { readonly entries: number; readonly flops: number } {
    return this.factor.analysis;
  }

  /** Factorises with about the least shift from `least` on that makes the slack definite. Fails only if it is not finite. */
  update(slack: Float64Array, least: number): boolean {
    const floor = Math.max(LEAST_SHIFT, Math.min(1, least));
    const shifted = slack.slice();
    const { columnStarts } = this.pattern;
    for (let shift = floor * Math.max(1, this.excess / SHIFT_GROWTH); shift < MOST_SHIFT; shift *= SHIFT_GROWTH) {
      for (let i = 0; i < this.metric.length; i++)
        shifted[columnStarts[i]] = slack[columnStarts[i]] + shift * this.metric[i];
      this.excess = shift / floor;
      if (this.factor.tryFactorize(shifted)) return true;
    }
    this.excess = 1;
    return false;
  }

  /** Solves for each column of a row-major matrix, in place. */
  solve(rows: Float32Array | Float64Array, rank: number): void {
    const { column } = this;
    for (let c = 0; c < rank; c++) {
      for (let i = 0; i < column.length; i++) column[i] = rows[i * rank + c];
      this.factor.solve(column, { into: column });
      for (let i = 0; i < column.length; i++) rows[i * rank + c] = column[i];
    }
  }
}
