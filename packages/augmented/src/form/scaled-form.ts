import { type SparseMatrix, svecLength } from "@minorant/matrix";
import type { StackedForm } from "./stacked-form.js";

/** Ruiz's iteration halves the logarithm of the imbalance in each pass. */
const PASSES = 8;

/**
 * The stacked form with row i multiplied by `scales[i]`. The columns stay as they are, because the method solves for x
 * with the normal matrix, and so does not depend on their scales.
 */
export class ScaledForm {
  readonly quadratic: SparseMatrix;
  readonly costs: Float64Array;
  readonly matrix: SparseMatrix;
  readonly constants: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly scales: Float64Array;
  /** Counts the changes of the scales. */
  revision = 0;
  /** The column of each entry. Most columns are so short that one loop over the entries beats a loop for each. */
  private readonly columnIndices: Int32Array;

  constructor(readonly stacked: StackedForm) {
    this.quadratic = stacked.quadratic;
    this.costs = stacked.costs;
    this.matrix = stacked.matrix.clone();
    const { columnStarts, columns, nonzeros } = this.matrix;
    this.columnIndices = new Int32Array(nonzeros);
    for (let j = 0; j < columns; j++) this.columnIndices.fill(j, columnStarts[j], columnStarts[j + 1]);
    this.constants = stacked.constants.slice();
    this.lower = stacked.lower.slice();
    this.upper = stacked.upper.slice();
    this.scales = new Float64Array(this.constants.length).fill(1);
    this.scaleRows(equilibrate(stacked));
  }

  isEquation(row: number): boolean {
    return row < this.lower.length && this.lower[row] === this.upper[row];
  }

  /** `into` += Ax. */
  addProduct(x: Float64Array, into: Float64Array): void {
    const { rowIndices, values } = this.matrix;
    const { columnIndices } = this;
    for (let k = 0; k < columnIndices.length; k++) into[rowIndices[k]] += values[k] * x[columnIndices[k]];
  }

  /** `into` += factor · A'y. */
  addTransposedProduct(factor: number, y: Float64Array, into: Float64Array): void {
    const { rowIndices, values } = this.matrix;
    const { columnIndices } = this;
    for (let k = 0; k < columnIndices.length; k++) into[columnIndices[k]] += factor * values[k] * y[rowIndices[k]];
  }

  /** The factors must be positive, and map each cone onto itself. */
  scaleRows(factors: Float64Array): void {
    this.revision++;
    const { values, rowIndices, nonzeros } = this.matrix;
    for (let k = 0; k < nonzeros; k++) values[k] *= factors[rowIndices[k]];
    for (const vector of [this.constants, this.lower, this.upper, this.scales]) {
      for (let i = 0; i < vector.length; i++) vector[i] *= factors[i];
    }
  }
}

/** Row scales that, with column scales, bring the largest entry of each row, cone and column near 1 (Ruiz, 2001). */
function equilibrate({ matrix, cones, blocks }: StackedForm): Float64Array {
  const { columnStarts, rowIndices, values } = matrix;
  const leaders = new Int32Array(matrix.rows).map((_, i) => i);
  for (const { start, cone } of cones) leaders.fill(start, start, start + cone.dimension);
  for (const { start, order } of blocks) leaders.fill(start, start, start + svecLength(order));
  const rowScales = new Float64Array(matrix.rows).fill(1);
  const columnScales = new Float64Array(matrix.columns).fill(1);
  const rowSizes = new Float64Array(matrix.rows);
  for (let pass = 0; pass < PASSES; pass++) {
    rowSizes.fill(0);
    for (let j = 0; j < matrix.columns; j++) {
      let columnSize = 0;
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const leader = leaders[rowIndices[k]];
        const size = Math.abs(values[k]) * rowScales[leader] * columnScales[j];
        if (size > columnSize) columnSize = size;
        if (size > rowSizes[leader]) rowSizes[leader] = size;
      }
      if (columnSize > 0) columnScales[j] /= Math.sqrt(columnSize);
    }
    for (let i = 0; i < matrix.rows; i++) if (rowSizes[i] > 0) rowScales[i] /= Math.sqrt(rowSizes[i]);
  }
  return rowScales.map((_, i) => rowScales[leaders[i]]);
}
