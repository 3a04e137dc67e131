import { type BundleKernels, bundleModule, Heap } from "@minorant/kernels";
import { addVector, type SparseVector, type Vector, vectorDot } from "@minorant/linalg";

/** The `owner` of a column that belongs to no block: one side of a row, or a vector of the metric's factor. */
export const ROW = -1;
export const METRIC = -2;

/** A column of the dual problem, with its variable. */
export class Column {
  /** The block's index, `ROW` or `METRIC`. */
  owner = 0;
  /** The value at the centre. */
  value = 0;
  multiplier = 0;
  /** Whether it is in the working set, as a member or as its block's reference. */
  working = false;
  /** The result of the last `products`, and the input of the next `combine`. */
  product = 0;
  coefficient = 0;
  /** The first and the last subproblem that it stood in, and the last list that took it. */
  born = 0;
  round = 0;
  listed = 0;

  constructor(
    /** Absent where the entries are in the heap, at `pointer`. */
    readonly sparse: SparseVector | undefined,
    readonly pointer: number,
    readonly norm: number,
  ) {}
}

/** Above one nonzero in this many, the SIMD loop over all entries beats the indexed one. */
const SPARSITY_BREAK_EVEN = 6;
/** Up to this dimension the plain kernels win, because a WebAssembly memory takes time to set up. */
const PLAIN_DIMENSION = 8;

/** Keeps the columns of successive subproblems, the dense ones in a heap, and multiplies with them. */
export class ColumnStore {
  readonly heap: Heap<BundleKernels>;
  /** The dimension, padded with zeros for the kernels. */
  readonly length: number;
  round = 0;
  private readonly known = new Map<Vector, Column>();
  private readonly spare: number[] = [];
  private capacity = 0;
  private pointers = 0;
  private numbers = 0;

  constructor(readonly dimension: number) {
    this.heap = new Heap(bundleModule, { plain: dimension <= PLAIN_DIMENSION });
    this.length = 4 * Math.ceil(dimension / 4);
  }

  /** A pointer to a new vector of zeros. */
  allocate(): number {
    const pointer = this.spare.pop() ?? this.heap.allocate(8 * this.length);
    this.heap.doubles(pointer, this.length).fill(0);
    return pointer;
  }

  /** A view that is valid until the next allocation. */
  view(pointer: number): Float64Array {
    return this.heap.doubles(pointer, this.dimension);
  }

  /** The column for `vector`, marked as part of this round. */
  take(vector: Vector): Column {
    let column = this.known.get(vector);
    if (!column) {
      column = this.create(vector);
      column.born = this.round;
      this.known.set(vector, column);
    }
    column.round = this.round;
    return column;
  }

  /** Frees the columns that this round has not taken. */
  sweep(taken: number): void {
    if (taken === this.known.size) return;
    this.known.forEach((column, vector) => {
      if (column.round === this.round) return;
      this.known.delete(vector);
      if (!column.sparse) this.spare.push(column.pointer);
    });
  }

  /** Sets each column's `product` with the vector at x. */
  products(columns: readonly Column[], x: number): void {
    const count = this.listDense(columns);
    const { f64, kernels } = this.heap;
    kernels.products(this.length, count, this.pointers, x, this.numbers);
    const view = count < columns.length ? this.view(x) : f64;
    for (let j = 0, at = this.numbers / 8; j < columns.length; j++) {
      const column = columns[j];
      column.product = column.sparse ? vectorDot(column.sparse, view) : f64[at++];
    }
  }

  /** Sets the vector at `into` to Σ coefficient · column. */
  combine(columns: readonly Column[], into: number): void {
    const count = this.listDense(columns);
    const { f64, kernels } = this.heap;
    const view = this.view(into).fill(0);
    for (let j = 0, at = this.numbers / 8; j < columns.length; j++) {
      const column = columns[j];
      if (column.sparse) addVector(column.coefficient, column.sparse, view);
      else f64[at++] = column.coefficient;
    }
    kernels.combine(this.length, count, this.pointers, this.numbers, into);
  }

  /** Sets each column's `product` to its i-th entry. */
  entries(columns: readonly Column[], i: number): void {
    const { f64 } = this.heap;
    for (const column of columns) {
      const { sparse } = column;
      column.product = sparse ? (sparse.values[sparse.indices.indexOf(i)] ?? 0) : f64[column.pointer / 8 + i];
    }
  }

  private create(vector: Vector): Column {
    const values = vector instanceof Float64Array ? vector : vector.values;
    const norm = Math.sqrt(vectorDot(values, values));
    if (!(vector instanceof Float64Array) && values.length * SPARSITY_BREAK_EVEN < this.dimension) {
      return new Column(vector, 0, norm);
    }
    const pointer = this.allocate();
    if (vector instanceof Float64Array) this.view(pointer).set(vector);
    else addVector(1, vector, this.view(pointer));
    return new Column(undefined, pointer, norm);
  }

  /** Writes the pointers of the dense columns for a kernel, and counts them. */
  private listDense(columns: readonly Column[]): number {
    if (columns.length > this.capacity) {
      this.capacity = 2 * columns.length + 64;
      this.pointers = this.heap.allocate(4 * this.capacity);
      this.numbers = this.heap.allocate(8 * this.capacity);
    }
    const { i32 } = this.heap;
    let count = 0;
    for (let j = 0, at = this.pointers / 4; j < columns.length; j++) {
      if (!columns[j].sparse) i32[at + count++] = columns[j].pointer;
    }
    return count;
  }
}
