import { InputError } from "@minorant/core";
import { SupernodalPanel as Panel } from "@minorant/kernels";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { analyzeSparse } from "./analysis.js";
import type { PivotRule } from "./elimination.js";
import { SparseFactor } from "./factor.js";
import type { SparseAnalysis } from "./symbolic.js";

export interface SparseCholeskyOptions {
  /** Factorise A + shift · I. Each sum on the diagonal is rounded once, before the elimination starts. */
  readonly shift?: number;
}

/**
 * P A P' = L L' for a positive definite matrix. The arithmetic is the textbook's, with the sums in another order:
 * a fused multiply-add only leaves out a rounding, and each entry of L ends in one division or root. So |L L' − P A P'| ≤ γₖ₊₁ |L| |L'| holds, barring
 * underflow, where k is the most nonzeros in a row of L. Dropping entries that would underflow adds at most 2⁻³⁰⁰ Lⱼⱼ²
 * to an entry of column j.
 */
export class SparseCholesky extends SparseFactor<SparseCholeskyOptions> {
  constructor(analysis: SparseAnalysis) {
    super(analysis);
    this.panels.expectedSigns.fill(1);
  }

  /** The nonzeros of F = P'L, so that A = F F'. Its rows are numbered as those of A, and column k belongs to pivot k. */
  toMatrix(): SparseMatrix {
    this.requireFactor();
    const { order, permutation } = this.analysis;
    const { heap, records } = this.panels;
    const builder = new SparseBuilder();
    for (let at = 0; at < records.length; at += Panel.fields) {
      const width = records[at + Panel.width];
      const rows = heap.integers(records[at + Panel.rows] >>> 0, records[at + Panel.height]);
      const values = heap.doubles(records[at + Panel.values] >>> 0, rows.length * width);
      for (let i = 0; i < rows.length; i++) {
        for (let k = 0; k < width && k <= i; k++) {
          if (values[i * width + k] !== 0) builder.add(permutation[rows[i]], rows[k], values[i * width + k]);
        }
      }
    }
    return builder.build(order, order);
  }

  protected pivotRule({ shift = 0 }: SparseCholeskyOptions = {}): PivotRule {
    if (!Number.isFinite(shift)) throw new InputError(`The shift must be a finite number, but it is ${shift}.`);
    return { threshold: 0, replacement: 0 };
  }

  protected shiftDiagonal({ shift = 0 }: SparseCholeskyOptions = {}): void {
    const { values, pivotPlaces } = this.panels;
    if (shift !== 0) for (let k = 0; k < pivotPlaces.length; k++) values[pivotPlaces[k]] += shift;
  }

  protected describeFailure(pivot: number): string {
    return `The matrix is not positive definite: the pivot in row ${pivot} is not a positive finite number.`;
  }
}

/** Orders, analyses and factorises a positive definite matrix, given as its lower triangle. */
export function sparseCholesky(matrix: SparseMatrix, options?: SparseCholeskyOptions): SparseCholesky {
  return new SparseCholesky(analyzeSparse(matrix)).factorize(matrix.values, options);
}
