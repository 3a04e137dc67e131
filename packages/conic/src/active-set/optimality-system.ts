import type { Work } from "@minorant/core";
import { analyzeSparseSteps, multiplySymmetric, type SparseAnalysis, SparseLdl } from "@minorant/linalg";
import type { SparseMatrix } from "@minorant/matrix";
import { isSameList } from "../vectors.js";
import { symmetricScales } from "./optimality-matrix.js";

/** The square root of the rounding unit balances the error that it causes against the one that it prevents. */
const REGULARIZATION = 1e-8;
/** Refinement ends at this residual, relative to the unknowns, or when a step leaves more than `POOR_PROGRESS` of it. */
const ROUNDING = 1e-14;
const POOR_PROGRESS = 0.2;
/** A residual that stays above this means that the equations contradict each other. */
const LARGEST_RESIDUAL = 1e-10;

/**
 * Solves some of the equations Kv + b = target for the unknowns of the same indices, while the others stay as they are.
 * Every choice has the same pattern, so one analysis serves all, and a factor serves until K or the choice changes.
 */
export class OptimalitySystem {
  /** An unknown divided by its scale, and an equation multiplied by it, are in balanced units. */
  scales: Float64Array;
  private readonly factor: SparseLdl;
  private factorized: Uint8Array | undefined;
  private readonly work: { readonly values: Float64Array; readonly step: Float64Array };

  /** Returns nothing if the factor would exceed the limits. The first `variables` unknowns have positive pivots. */
  static *create(
    matrix: SparseMatrix,
    variables: number,
    limits: { maxFlops: number; maxBytes: number },
  ): Work<OptimalitySystem | undefined> {
    const analysis = yield* analyzeSparseSteps(matrix, limits);
    return analysis && new OptimalitySystem(matrix, variables, analysis);
  }

  private constructor(
    private matrix: SparseMatrix,
    private readonly variables: number,
    analysis: SparseAnalysis,
  ) {
    this.scales = symmetricScales(matrix);
    this.factor = new SparseLdl(analysis, { signs: new Int8Array(matrix.rows).fill(-1).fill(1, 0, variables) });
    this.work = { values: new Float64Array(matrix.nonzeros), step: new Float64Array(matrix.rows) };
  }

  /** Takes another matrix, if it has the same pattern. */
  adopt(matrix: SparseMatrix, variables: number): boolean {
    const { columnStarts, rowIndices, values } = this.matrix;
    if (variables !== this.variables || !isSameList(columnStarts, matrix.columnStarts)) return false;
    if (!isSameList(rowIndices, matrix.rowIndices)) return false;
    if (isSameList(values, matrix.values)) return true;
    this.matrix = matrix;
    this.scales = symmetricScales(matrix);
    this.factorized = undefined;
    return true;
  }

  /** Factorises the equations that are marked in `chosen`. Returns false after a breakdown. */
  *choose(chosen: Uint8Array): Work<boolean> {
    if (this.factorized && isSameList(this.factorized, chosen)) return true;
    this.factorized = undefined;
    this.fill(chosen);
    if (!(yield* this.factor.factorizeSteps(this.work.values, { staticRegularization: REGULARIZATION }))) return false;
    this.factorized = chosen.slice();
    return true;
  }

  /**
   * Corrects `v` by iterative refinement, and leaves Kv + b in `sums`. Where the solution is not unique, it finds one
   * near `v`. Returns false if there is none.
   */
  solve(v: Float64Array, b: Float64Array, targets: Float64Array, sums: Float64Array): boolean {
    const { scales, factorized: chosen } = this;
    const { step } = this.work;
    if (!chosen) return false;
    for (let before = Infinity; ; ) {
      sums.set(b);
      multiplySymmetric(this.matrix, v, { into: sums, beta: 1 });
      let residual = 0;
      let size = 0;
      for (let k = 0; k < v.length; k++) {
        step[k] = chosen[k] ? (targets[k] - sums[k]) * scales[k] : 0;
        residual = Math.max(residual, Math.abs(step[k]));
        size = Math.max(size, Math.abs(v[k]) / scales[k]);
      }
      if (residual <= ROUNDING * size || !(residual < POOR_PROGRESS * before))
        return residual <= LARGEST_RESIDUAL * size;
      before = residual;
      this.factor.solve(step, { into: step });
      for (let k = 0; k < v.length; k++) if (chosen[k]) v[k] += step[k] * scales[k];
    }
  }

  /** The scaled matrix, in which an unknown that is not chosen has only a unit pivot. */
  private fill(chosen: Uint8Array): void {
    const { scales, variables } = this;
    const { columns, columnStarts, rowIndices, values } = this.matrix;
    const into = this.work.values.fill(0);
    for (let j = 0; j < columns; j++) {
      if (!chosen[j]) into[columnStarts[j]] = j < variables ? 1 : -1;
      else {
        for (let k = columnStarts[j], end = columnStarts[j + 1]; k < end; k++) {
          const i = rowIndices[k];
          if (chosen[i]) into[k] = values[k] * scales[i] * scales[j];
        }
      }
    }
  }
}
