import { Lbfgs } from "../factor/lbfgs.js";
import type { Precision } from "../factor/rows.js";
import type { Workspace } from "../factor/workspace.js";
import type { AugmentedLagrangian } from "./function.js";

/** Pairs that L-BFGS keeps. More save few steps, and each costs two passes over the factor. */
const MEMORY = 5;
/** The share of a row's length in Z that stands for its curvature. Most of that length acts on no column of V. */
const SLACK_SHARE = 0.3;
/** Short rows of Z and short columns of V may grow before the next restart, so these shares of the mean are added. */
const LEAST_ROW = 0.1;
const LEAST_COLUMN = 0.01;

/** Preconditioned L-BFGS steps on the augmented Lagrangian, at one rank and in one precision. */
export class Descent {
  readonly space: Workspace;
  /** Pointers: V, and an array that is free between steps. */
  v: number;
  spare: number;
  /** The mean length of the rows of Z at the last restart. */
  slackSize = 1;
  private gradient: number;
  private nextGradient: number;
  /** The pointer to the diagonal preconditioner. */
  private readonly diagonal: number;
  private readonly lbfgs: Lbfgs;

  constructor(
    private readonly lagrangian: AugmentedLagrangian,
    rank: number,
    size: Precision,
  ) {
    lagrangian.reshape(rank, size);
    this.space = lagrangian.space;
    [this.v, this.spare, this.gradient, this.nextGradient] = [0, 0, 0, 0].map(() => this.space.allocate());
    const { space } = this;
    const [diagonal, work] = [space.allocate(), space.allocate()];
    this.diagonal = diagonal;
    this.lbfgs = new Lbfgs(space, MEMORY, {
      apply(x) {
        space.scale(x, diagonal, x);
        lagrangian.project(x);
      },
      square(y) {
        space.scale(y, diagonal, work);
        return space.dot(y, work);
      },
    });
  }

  get gradientNorm(): number {
    return Math.sqrt(this.space.dot(this.gradient, this.gradient));
  }

  step(): void {
    const { lagrangian, lbfgs, v, spare: d } = this;
    const descent = lbfgs.direction(this.gradient, d);
    if (!(descent < 0)) {
      lbfgs.forget();
      return;
    }
    const step = lagrangian.takeStep(v, d, descent);
    this.space.combine(1, v, step, d, v);
    lagrangian.gradient(v, this.nextGradient);
    lbfgs.record(step, d, this.gradient, this.nextGradient);
    [this.gradient, this.nextGradient] = [this.nextGradient, this.gradient];
  }

  /** Follows a change of the centre or the penalty. The pairs stay, as the curvature changes little. */
  refresh(): void {
    this.lagrangian.gradient(this.v, this.gradient);
  }

  /**
   * Starts anew from V, whose columns are about orthogonal with these squared lengths. The curvature at entry (i, c) is
   * Zᵢᵢ + 2σ Σₖ (AₖV)ᵢ꜀², and the preconditioner takes each column as spread evenly over the rows.
   */
  restart(squares: Float64Array): void {
    const { lagrangian, space } = this;
    lagrangian.projectPoint(this.v);
    lagrangian.evaluate(this.v);
    this.refresh();
    this.lbfgs.forget();
    const { order, rank } = space;
    const lengths = rowLengths(lagrangian.slack, lagrangian.constraints.starts);
    this.slackSize = lengths.reduce((sum, length) => sum + length, 0) / order || 1;
    const diagonal = space.view(this.diagonal);
    for (let i = 0; i < order; i++) {
      const own = SLACK_SHARE * (lengths[i] + LEAST_ROW * this.slackSize);
      const stiffness = (2 * lagrangian.penalty * lagrangian.constraints.stiffness[i]) / order;
      for (let c = 0; c < rank; c++)
        diagonal[i * rank + c] = 1 / (own + stiffness * (squares[c] + (LEAST_COLUMN * order) / rank));
    }
  }

  /** V'V and −V'ZV. */
  pencil(): [Float64Array, Float64Array] {
    const { space, v, spare } = this;
    this.lagrangian.multiply(v, spare);
    return [space.gram(v, v), space.gram(v, spare).map((entry) => -entry)];
  }
}

function rowLengths(entries: Float32Array | Float64Array, starts: Int32Array): Float64Array {
  const lengths = new Float64Array(starts.length - 1);
  for (let i = 0; i < lengths.length; i++) {
    let square = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) square += entries[k] * entries[k];
    lengths[i] = Math.sqrt(square);
  }
  return lengths;
}
