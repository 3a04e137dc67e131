import { DENSE_WORK_BYTES, type DenseKernels, type Heap } from "@minorant/kernels";
import { addVector, multiply, type SparseVector, type Vector, vectorDot } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";

/** Above this share of nonzeros, the SIMD kernels beat indexed loops. */
const DENSE_SHARE = 0.08;
/** The rows that are scaled and multiplied at a time. */
const CHUNK = 256;

/** The matrix C of a subproblem's columns. The dense ones lie side by side in a heap, which it takes over. */
export class ColumnMatrix {
  /** The multiplications in a product with C. */
  readonly work: number;
  private readonly dense: number[] = [];
  private readonly sparse: { readonly index: number; readonly column: SparseVector }[] = [];
  /** For each column, its place among the dense ones, or −1. */
  private readonly slots: Int32Array;
  private readonly at: { matrix: number; long: number; short: number; chunk: number; work: number };

  constructor(
    readonly rows: number,
    readonly columns: readonly Vector[],
    private readonly heap: Heap<DenseKernels>,
  ) {
    this.slots = Int32Array.from(columns, (column, index) => {
      if (column instanceof Float64Array || column.indices.length > DENSE_SHARE * rows)
        return this.dense.push(index) - 1;
      this.sparse.push({ index, column });
      return -1;
    });
    const count = this.dense.length;
    this.work = this.sparse.reduce((sum, { column }) => sum + column.indices.length, rows * count);
    heap.top = 0;
    this.at = {
      work: heap.allocate(DENSE_WORK_BYTES),
      matrix: heap.allocate(8 * rows * count),
      long: heap.allocate(8 * rows),
      short: heap.allocate(8 * count),
      chunk: heap.allocate(8 * CHUNK * count),
    };
    this.dense.forEach((index, slot) => {
      const [column, target] = [columns[index], this.denseColumn(slot)];
      if (column instanceof Float64Array) target.set(column);
      else addVector(1, column, target.fill(0));
    });
  }

  /** Cx, for an x that may go on beyond the columns. */
  times(x: Float64Array): Float64Array {
    const { heap, at, rows, dense } = this;
    const short = heap.doubles(at.short, dense.length);
    for (let slot = 0; slot < dense.length; slot++) short[slot] = x[dense[slot]];
    const long = heap.doubles(at.long, rows).fill(0);
    heap.kernels.multiplyVector(rows, dense.length, 1, at.matrix, rows, at.short, 1, at.long);
    for (const { index, column } of this.sparse) addVector(x[index], column, long);
    return long.slice();
  }

  /** C'd. */
  transposedTimes(d: Float64Array): Float64Array {
    const { heap, at, rows, dense } = this;
    const result = new Float64Array(this.columns.length);
    heap.doubles(at.long, rows).set(d);
    heap.kernels.multiplyTransposedVector(rows, dense.length, at.matrix, rows, at.long, at.short);
    const short = heap.doubles(at.short, dense.length);
    for (let slot = 0; slot < dense.length; slot++) result[dense[slot]] = short[slot];
    for (const { index, column } of this.sparse) result[index] = vectorDot(column, d);
    return result;
  }

  /** The combinations, by the columns of `coordinates`, of the columns from `first` on. */
  combine(first: number, coordinates: DenseMatrix): DenseMatrix {
    const { rows, slots } = this;
    const count = coordinates.rows;
    if (count > 1 && slots[first] >= 0 && slots[first + count - 1] === slots[first] + count - 1) {
      const data = this.heap.doubles(this.at.matrix + 8 * rows * slots[first], rows * count);
      return multiply(new DenseMatrix(rows, count, data), coordinates);
    }
    const result = new DenseMatrix(rows, coordinates.columns);
    for (let k = 0; k < coordinates.columns; k++) {
      const target = result.column(k).data;
      for (let j = 0; j < count; j++) addVector(coordinates.get(j, k), this.columns[first + j], target);
    }
    return result;
  }

  /** The diagonal of C'·Diag(weights)·C. */
  squares(weights: Float64Array): Float64Array {
    return Float64Array.from(this.columns, (column) => weightedSquare(column, weights));
  }

  /** Adds C'·Diag(weights)·C to the lower triangle of `into`. Rows of weight 0 cost nothing. */
  addGram(weights: Float64Array, into: DenseMatrix): void {
    this.addDenseGram(weights, into);
    const order = into.rows;
    const scattered = new Float64Array(this.rows);
    for (const [k, { index, column }] of this.sparse.entries()) {
      const { indices } = column;
      const scaled = { indices, values: column.values.map((value, p) => value * weights[indices[p]]) };
      this.dense.forEach((other, slot) => {
        into.data[Math.max(index, other) + order * Math.min(index, other)] += vectorDot(scaled, this.denseColumn(slot));
      });
      addVector(1, scaled, scattered);
      for (let l = k; l < this.sparse.length; l++) {
        into.data[this.sparse[l].index + order * index] += vectorDot(this.sparse[l].column, scattered);
      }
      for (const i of indices) scattered[i] = 0;
    }
  }

  private addDenseGram(weights: Float64Array, into: DenseMatrix): void {
    const { heap, at, rows, dense } = this;
    const { top } = heap;
    const count = dense.length;
    const gram = heap.allocate(8 * count * count);
    const sum = heap.doubles(gram, count * count).fill(0);
    const { f64 } = heap;
    const picked = new Int32Array(CHUNK);
    const roots = new Float64Array(CHUNK);
    for (let i = 0; i < rows; ) {
      let depth = 0;
      for (; i < rows && depth < CHUNK; i++) {
        if (weights[i] === 0) continue;
        picked[depth] = i;
        roots[depth++] = Math.sqrt(weights[i]);
      }
      for (let slot = 0, from = at.matrix / 8, to = at.chunk / 8; slot < count; slot++, from += rows) {
        for (let k = 0; k < depth; k++) f64[to++] = roots[k] * f64[from + picked[k]];
      }
      heap.kernels.multiply(count, count, depth, 1, at.chunk, depth, 1, at.chunk, 1, depth, gram, count, true, at.work);
    }
    const { data, rows: order } = into;
    for (let j = 0; j < count; j++)
      for (let i = j; i < count; i++) data[dense[i] + order * dense[j]] += sum[i + count * j];
    heap.top = top;
  }

  private denseColumn(slot: number): Float64Array {
    return this.heap.doubles(this.at.matrix + 8 * this.rows * slot, this.rows);
  }
}

/** Σ weightsᵢ · xᵢ². */
export function weightedSquare(x: Vector, weights: Float64Array): number {
  let sum = 0;
  if (x instanceof Float64Array) for (let i = 0; i < x.length; i++) sum += weights[i] * x[i] * x[i];
  else for (let k = 0; k < x.indices.length; k++) sum += weights[x.indices[k]] * x.values[k] ** 2;
  return sum;
}
