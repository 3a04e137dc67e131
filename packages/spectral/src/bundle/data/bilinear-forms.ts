import type { SparseMatrix } from "@minorant/matrix";

/** Sparse symmetric matrices Aₖ, laid out to give p'Aₖq for all k at once. That is the inner loop of a projection. */
export class BilinearForms {
  /** The entries of Aₖ's lower triangle lie from `starts[k]` up to `starts[k + 1]`. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** Halved on the diagonal, so that every entry contributes value · (pᵢqⱼ + pⱼqᵢ). */
  readonly values: Float64Array;

  /** Column k of `coefficients` is Aₖ, and its row p stands for the entry (`rows[p]`, `columns[p]`). */
  constructor(coefficients: SparseMatrix, rows: Int32Array, columns: Int32Array) {
    this.starts = coefficients.columnStarts;
    this.rows = coefficients.rowIndices.map((place) => rows[place]);
    this.columns = coefficients.rowIndices.map((place) => columns[place]);
    this.values = coefficients.values.map((value, at) => (this.rows[at] === this.columns[at] ? value / 2 : value));
  }

  /** intoₖ = scale · p'Aₖq. */
  evaluate(p: Float64Array, q: Float64Array, scale: number, into: Float64Array): void {
    const { starts, rows, columns, values } = this;
    for (let k = 0, at = 0; k < into.length; k++) {
      let sum = 0;
      for (const end = starts[k + 1]; at < end; at++) {
        const i = rows[at];
        const j = columns[at];
        sum += values[at] * (p[i] * q[j] + p[j] * q[i]);
      }
      into[k] = scale * sum;
    }
  }
}
