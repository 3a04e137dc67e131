import type { Work } from "@minorant/core";
import { analyzeSparseSteps, multiplySymmetric, SparseLdl } from "@minorant/linalg";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ScaledForm } from "../form/scaled-form.js";
import { conjugateGradient } from "./conjugate-gradient.js";

/** A row with more entries than this would fill A'A, and stands beside it as a row of a quasi-definite matrix. */
const SHORT_ROW = 8;
/** The proximal term R, as a share of the diagonal of A'A. It makes M definite where the columns of A are dependent. */
const PROXIMAL_SHARE = 1e-7;
/** An equation has no slack, so nothing is lost by enforcing it almost exactly. More weight would cost the factor its digits. */
const EQUATION_WEIGHT = 100;
/** Without a factor, each solve reduces its residual to this share. The next iteration mends what is left. */
const SOLVE_ACCURACY = 0.01;
const MOST_PRODUCTS = 200;

/** The most that the sparse factor may cost. */
export interface FactorBudget {
  readonly maxBytes: number;
  readonly maxFlops: number;
}

/** M = P/σ + A'A + R: the matrix of ADMM's step in x, and an upper bound on every Newton matrix. */
export class NormalMatrix {
  /** The squared lengths of the columns of A, as first scaled. */
  private readonly columnSizes: Float64Array;
  /** The diagonals of R, and of M. */
  private readonly proximal: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly image: Float64Array;
  private proximalShare = PROXIMAL_SHARE;
  private factor: SparseLdl | undefined;
  private padded = new Float64Array(0);
  private penalty = 1;
  private revision = -1;

  constructor(private readonly form: ScaledForm) {
    this.proximal = new Float64Array(form.costs.length);
    this.diagonal = new Float64Array(form.costs.length);
    this.image = new Float64Array(form.constants.length);
    this.columnSizes = this.proximal.map((_, j) => squaredLength(form.matrix, j));
  }

  /** Plans a sparse factor, unless it would pass the budget. With a factor, the form's equations gain weight. */
  *analyze(budget: FactorBudget): Work<void> {
    const { form } = this;
    const pattern = this.assemble();
    const analysis = yield* analyzeSparseSteps(pattern, budget);
    if (!analysis) return;
    const signs = new Int8Array(pattern.columns).fill(-1).fill(1, 0, form.costs.length);
    this.factor = new SparseLdl(analysis, { signs });
    this.padded = new Float64Array(pattern.columns);
    form.scaleRows(form.scales.map((_, i) => (form.isEquation(i) ? EQUATION_WEIGHT : 1)));
  }

  /** Follows a change of the penalty σ or of the form's scales. */
  *update(penalty: number): Work<void> {
    const { form, columnSizes, proximal, diagonal } = this;
    const hasNewPenalty = penalty !== this.penalty && form.quadratic.nonzeros > 0;
    this.penalty = penalty;
    if (!hasNewPenalty && this.revision === form.revision) return;
    this.revision = form.revision;
    for (;;) {
      for (let j = 0; j < proximal.length; j++) {
        const curvature = form.quadratic.get(j, j) / penalty;
        proximal[j] = this.proximalShare * (columnSizes[j] + curvature || 1);
        diagonal[j] = curvature + squaredLength(form.matrix, j) + proximal[j];
      }
      if (!this.factor || (yield* this.factor.factorizeSteps(this.assemble().values))) return;
      // Rounding gave a pivot the wrong sign. A larger proximal term only slows the iteration, and changes no solution.
      if (this.proximalShare < 1) this.proximalShare *= 100;
      else this.factor = undefined;
    }
  }

  /** Writes M⁻¹r: exactly with a factor, and otherwise to a few digits. */
  *solve(r: Float64Array, into: Float64Array): Work<void> {
    if (this.factor) return this.precondition(r, into);
    const system = {
      multiply: (d: Float64Array, product: Float64Array) => this.multiplyWeighted(d, (image) => image, 1, product),
      precondition: (residual: Float64Array, solution: Float64Array) => this.precondition(residual, solution),
      reduction: SOLVE_ACCURACY,
      mostProducts: MOST_PRODUCTS,
    };
    yield* conjugateGradient(system, r, into);
  }

  /** Writes (P/σ + A'WA + share · R)d, where `weigh` returns the product of W and a vector. */
  multiplyWeighted(
    d: Float64Array,
    weigh: (image: Float64Array) => Float64Array,
    share: number,
    into: Float64Array,
  ): void {
    const { form, image, proximal } = this;
    for (let j = 0; j < d.length; j++) into[j] = share * proximal[j] * d[j];
    form.addProduct(d, image.fill(0));
    form.addTransposedProduct(1, weigh(image), into);
    if (form.quadratic.nonzeros > 0) multiplySymmetric(form.quadratic, d, { into, alpha: 1 / this.penalty, beta: 1 });
  }

  /** Solves with the factor, or else with the diagonal of M. */
  precondition(r: Float64Array, into: Float64Array): void {
    const { factor, padded, diagonal } = this;
    if (!factor) {
      for (let j = 0; j < r.length; j++) into[j] = r[j] / diagonal[j];
      return;
    }
    padded.fill(0, r.length).set(r);
    into.set(factor.solve(padded, { into: padded }).subarray(0, r.length));
  }

  /** The lower triangle of [P/σ + S'S + R, L'; L, −I], for the short rows S and the long rows L of A. */
  private assemble(): SparseMatrix {
    const { matrix, quadratic } = this.form;
    const { columnStarts: starts, rowIndices: columns, values } = matrix.transpose();
    const builder = new SparseBuilder();
    builder.addMatrix(0, 0, quadratic, 1 / this.penalty);
    let order = matrix.columns;
    for (let j = 0; j < order; j++) builder.add(j, j, this.proximal[j]);
    for (let i = 0; i < matrix.rows; i++) {
      const end = starts[i + 1];
      if (end - starts[i] > SHORT_ROW) {
        for (let k = starts[i]; k < end; k++) builder.add(order, columns[k], values[k]);
        builder.add(order, order, -1);
        order++;
        continue;
      }
      for (let k = starts[i]; k < end; k++) {
        for (let l = k; l < end; l++) builder.add(columns[l], columns[k], values[k] * values[l]);
      }
    }
    return builder.build(order, order);
  }
}

function squaredLength({ columnStarts, values }: SparseMatrix, column: number): number {
  let sum = 0;
  for (let k = columnStarts[column]; k < columnStarts[column + 1]; k++) sum += values[k] * values[k];
  return sum;
}
