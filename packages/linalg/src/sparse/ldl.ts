import { DimensionError, InputError } from "@minorant/core";
import { type KernelHelpers, SupernodalPlan as Plan } from "@minorant/kernels";
import type { SparseMatrix } from "@minorant/matrix";
import { analyzeSparse } from "./analysis.js";
import type { PivotRule } from "./elimination.js";
import { SparseFactor } from "./factor.js";
import type { SparseAnalysis } from "./symbolic.js";

export interface SparseLdlOptions {
  /** Added to each diagonal entry, times its expected sign, before the elimination: one size, or one for each row. */
  readonly staticRegularization?: number | Float64Array;
  /**
   * A pivot d with sign · d ≤ `threshold` becomes sign · `replacement`. A huge replacement drops the row instead.
   * Without this, a pivot that is zero or has the wrong sign fails.
   */
  readonly dynamicRegularization?: PivotRule;
}

/**
 * P A P' = L D L' with a diagonal D and no pivoting for stability. It exists in every order for a quasi-definite
 * matrix, such as a regularised KKT system (Vanderbei, 1995). The factor is kept as L |D|^½ and the signs of D.
 */
export class SparseLdl extends SparseFactor<SparseLdlOptions> {
  /**
   * `signs` has the sign that the pivot of each row must have: 1, −1, or 0 for either, which is the default.
   * `helpers` are threads for a large factor. They do not change the result.
   */
  constructor(
    analysis: SparseAnalysis,
    { signs, helpers }: { signs?: ArrayLike<number>; helpers?: KernelHelpers } = {},
  ) {
    if (signs) checkSigns(signs, analysis.order);
    super(analysis, helpers);
    if (signs) for (let k = 0; k < signs.length; k++) this.panels.expectedSigns[k] = signs[analysis.permutation[k]];
  }

  /** How many pivots the dynamic regularisation replaced in the last factorisation. */
  get regularizedPivots(): number {
    return this.panels.heap.i32[this.panels.plan / 4 + Plan.replaced];
  }

  /** The numbers of positive and negative eigenvalues of the matrix, as regularised. */
  inertia(): { positive: number; negative: number } {
    this.requireFactor();
    const positive = this.panels.signs.reduce((count, sign) => (sign > 0 ? count + 1 : count), 0);
    return { positive, negative: this.analysis.order - positive };
  }

  protected pivotRule({ staticRegularization = 0, dynamicRegularization }: SparseLdlOptions = {}): PivotRule {
    const { order } = this.analysis;
    if (typeof staticRegularization === "number") checkSize("static regularisation", staticRegularization);
    else if (staticRegularization.length !== order) {
      throw new DimensionError(`The regularisation has ${staticRegularization.length} entries for ${order} rows.`);
    } else for (let i = 0; i < order; i++) checkSize("static regularisation", staticRegularization[i]);
    const rule = dynamicRegularization ?? { threshold: 0, replacement: 0 };
    checkSize("pivot threshold", rule.threshold);
    checkSize("replacement pivot", rule.replacement);
    return rule;
  }

  protected shiftDiagonal({ staticRegularization: size = 0 }: SparseLdlOptions = {}): void {
    if (size === 0) return;
    const { values, pivotPlaces, expectedSigns } = this.panels;
    const { permutation } = this.analysis;
    for (let k = 0; k < pivotPlaces.length; k++) {
      // A row that may have either sign moves away from zero.
      const sign = expectedSigns[k] || (values[pivotPlaces[k]] < 0 ? -1 : 1);
      values[pivotPlaces[k]] += sign * (typeof size === "number" ? size : size[permutation[k]]);
    }
  }

  protected describeFailure(pivot: number): string {
    return `The matrix is not quasi-definite: the pivot in row ${pivot} is too small, not finite or of the wrong sign.`;
  }
}

function checkSize(name: string, size: number): void {
  if (!(size >= 0 && size < Infinity))
    throw new InputError(`The ${name} must be finite and 0 or more, but it is ${size}.`);
}

function checkSigns(signs: ArrayLike<number>, order: number): void {
  if (signs.length !== order) throw new DimensionError(`There are ${signs.length} signs for ${order} rows.`);
  for (let i = 0; i < order; i++) {
    if (signs[i] !== 0 && Math.abs(signs[i]) !== 1) throw new InputError(`Sign ${i} is ${signs[i]}, not 1, −1 or 0.`);
  }
}

/** Orders, analyses and factorises a quasi-definite matrix, given as its lower triangle. */
export function sparseLdl(
  matrix: SparseMatrix,
  options: SparseLdlOptions & { signs?: ArrayLike<number> } = {},
): SparseLdl {
  return new SparseLdl(analyzeSparse(matrix), options).factorize(matrix.values, options);
}
