/** Entries below this size are rounding noise in a scaled problem. */
export const NEGLIGIBLE = 1e-14;

/** A sequence of matrices, each of which is the identity but for one column. */
export class EtaFile {
  count = 0;
  nonzeros = 0;
  private readonly pivotRows: Int32Array;
  private readonly inversePivots: Float64Array;
  private readonly starts: Int32Array;
  private indices: Int32Array;
  private values: Float64Array;

  /** It holds at most `capacity` matrices of the order `order`. */
  constructor(
    private readonly order: number,
    capacity: number,
  ) {
    this.pivotRows = new Int32Array(capacity);
    this.inversePivots = new Float64Array(capacity);
    this.starts = new Int32Array(capacity + 1);
    this.indices = new Int32Array(4 * order);
    this.values = new Float64Array(4 * order);
  }

  clear(): void {
    this.count = 0;
    this.nonzeros = 0;
  }

  /** Adds an entry off the diagonal to the column that `close` will end. */
  push(row: number, value: number): void {
    this.indices[this.nonzeros] = row;
    this.values[this.nonzeros++] = value;
  }

  /** Ends a column with its diagonal entry. An identity is left out. */
  close(row: number, pivot: number): void {
    if (pivot === 1 && this.nonzeros === this.starts[this.count]) return;
    this.pivotRows[this.count] = row;
    this.inversePivots[this.count] = 1 / pivot;
    this.starts[++this.count] = this.nonzeros;
    if (this.nonzeros + this.order > this.indices.length) this.grow();
  }

  /** Multiplies x by the inverses of the matrices `first`, `first + step` and so on, up to but without `end`. */
  solve(x: Float64Array, first: number, end: number, step: number): void {
    const { pivotRows, inversePivots, starts, indices, values } = this;
    for (let e = first; e !== end; e += step) {
      const row = pivotRows[e];
      if (x[row] === 0) continue;
      const value = Math.abs(x[row]) < NEGLIGIBLE ? 0 : x[row] * inversePivots[e];
      x[row] = value;
      if (value === 0) continue;
      for (let k = starts[e], last = starts[e + 1]; k < last; k++) x[indices[k]] -= values[k] * value;
    }
  }

  /** As `solve`, with the transposes. */
  solveTransposed(x: Float64Array, first: number, end: number, step: number): void {
    const { pivotRows, inversePivots, starts, indices, values } = this;
    for (let e = first; e !== end; e += step) {
      let sum = x[pivotRows[e]];
      for (let k = starts[e], last = starts[e + 1]; k < last; k++) sum -= values[k] * x[indices[k]];
      x[pivotRows[e]] = sum * inversePivots[e];
    }
  }

  private grow(): void {
    const { indices, values } = this;
    this.indices = new Int32Array(2 * indices.length);
    this.values = new Float64Array(2 * values.length);
    this.indices.set(indices);
    this.values.set(values);
  }
}
