import type { LinearMatrixProblem } from "../form/form.js";

/** Rows in a band, as a power of two: their entries of two vectors fit the second cache. */
const BAND_BITS = 15;

/**
 * Products with a symmetric matrix on the common pattern. The entries below the diagonal are sorted into bands of rows,
 * so that one index stays in the cache and the other only ascends, however scattered the pattern is.
 */
export class BandedProduct {
  private readonly diagonal: Float64Array;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;

  /** The matrix is `factor` · S · (the one that has `values`) · S, for S = Diag(scales). */
  constructor(
    { constant, order }: LinearMatrixProblem,
    values: Float64Array,
    factor = 1,
    scales = new Float64Array(order).fill(1),
  ) {
    const { columnStarts, rowIndices, nonzeros } = constant;
    const next = new Int32Array((order >> BAND_BITS) + 2);
    if (next.length > 2) {
      for (let p = 0; p < nonzeros; p++) next[(rowIndices[p] >> BAND_BITS) + 1]++;
      for (let j = 0; j < order; j++) next[(j >> BAND_BITS) + 1]--;
      for (let band = 1; band < next.length; band++) next[band] += next[band - 1];
    }
    this.diagonal = new Float64Array(order);
    this.rows = new Int32Array(nonzeros - order);
    this.columns = new Int32Array(nonzeros - order);
    this.values = new Float64Array(nonzeros - order);
    for (let j = 0; j < order; j++) {
      const scale = factor * scales[j];
      this.diagonal[j] = scale * scales[j] * values[columnStarts[j]];
      for (let p = columnStarts[j] + 1; p < columnStarts[j + 1]; p++) {
        const at = next[rowIndices[p] >> BAND_BITS]++;
        this.rows[at] = rowIndices[p];
        this.columns[at] = j;
        this.values[at] = scale * scales[rowIndices[p]] * values[p];
      }
    }
  }

  /** y = M·x + beta · y. */
  multiplyAdd(x: Float64Array, beta: number, y: Float64Array): void {
    const { diagonal, rows, columns, values } = this;
    for (let i = 0; i < x.length; i++) y[i] = beta * y[i] + diagonal[i] * x[i];
    for (let k = 0; k < values.length; k++) {
      const i = rows[k];
      const j = columns[k];
      y[i] += values[k] * x[j];
      y[j] += values[k] * x[i];
    }
  }
}
