import { entriesAt, type LowRankHeap, type Precision } from "./rows.js";

/** Dense vectors of the problem's order, one after the other in the heap. */
export interface Vectors {
  readonly pointer: number;
  readonly count: number;
}

/** Arrays of one shape and precision in a heap, named by their pointers, with their arithmetic. */
export class Workspace {
  /** The entries of an array. */
  readonly length: number;
  /** Room for a few rows. */
  private readonly small: number;

  constructor(
    readonly heap: LowRankHeap,
    readonly order: number,
    readonly rank: number,
    readonly size: Precision,
    vectorCount = 0,
  ) {
    this.length = order * rank;
    this.small = heap.allocate(Math.max(rank, vectorCount) * rank * size);
  }

  allocate(length = this.length): number {
    return this.heap.allocate(length * this.size);
  }

  storeVectors(vectors: readonly Float64Array[]): Vectors {
    const { order, size } = this;
    const pointer = this.allocate(vectors.length * order);
    for (const [t, vector] of vectors.entries()) this.view(pointer + t * order * size, order).set(vector);
    return { pointer, count: vectors.length };
  }

  view(pointer: number, length = this.length): Float32Array | Float64Array {
    return entriesAt(this.heap, this.size, pointer, length);
  }

  dot(x: number, y: number): number {
    return this.heap.kernels.dot(this.size, this.length, x, y);
  }

  /** into = alpha · x + beta · y. Returns into'z. */
  combine(alpha: number, x: number, beta: number, y: number, into: number, z = into): number {
    return this.heap.kernels.combine(this.size, this.length, alpha, x, beta, y, into, z);
  }

  /** The product entry by entry. */
  scale(x: number, y: number, into: number): void {
    this.heap.kernels.scale(this.size, this.length, x, y, into);
  }

  /** The row u'x for each vector u, in a view that the next call overwrites. */
  images({ pointer, count }: Vectors, x: number): Float32Array | Float64Array {
    const images = this.view(this.small, count * this.rank).fill(0);
    this.heap.kernels.addDense(this.size, count, this.order, this.rank, pointer, this.order, 1, x, this.small);
    return images;
  }

  /** into += Σ u · (its row of `images`). */
  addImages({ pointer, count }: Vectors, images: ArrayLike<number>, into: number): void {
    this.view(this.small, images.length).set(images);
    this.heap.kernels.addDense(this.size, this.order, count, this.rank, pointer, 1, this.order, this.small, into);
  }

  /** Makes the columns of x orthogonal to an orthonormal basis. */
  project(basis: Vectors, x: number): void {
    if (basis.count === 0) return;
    const images = this.images(basis, x);
    for (let k = 0; k < images.length; k++) images[k] = -images[k];
    this.addImages(basis, images, x);
  }

  /** x'y, by rows. */
  gram(x: number, y: number): Float64Array {
    const { rank } = this;
    const product = this.view(this.small, rank * rank).fill(0);
    this.heap.kernels.addDense(this.size, rank, this.order, rank, x, 1, rank, y, this.small);
    return new Float64Array(product);
  }

  /** Scales the columns of x whose squared length is below `least` up to it. Returns all squared lengths. */
  lengthenColumns(x: number, least: number): Float64Array {
    const { rank } = this;
    const rows = this.view(x);
    const squares = columnSquares(rows, rank);
    for (let c = 0; c < rank; c++) {
      if (!(squares[c] > 0 && squares[c] < least)) continue;
      const factor = Math.sqrt(least / squares[c]);
      for (let k = c; k < rows.length; k += rank) rows[k] *= factor;
      squares[c] = least;
    }
    return squares;
  }

  /** into = x · Q, for a square Q that is given by rows. */
  rotate(x: number, q: Float64Array, into: number): void {
    const { rank } = this;
    this.view(this.small, rank * rank).set(q);
    this.view(into).fill(0);
    this.heap.kernels.addDense(this.size, this.order, rank, rank, x, rank, 1, this.small, into);
  }
}

export function columnSquares(rows: Float32Array | Float64Array, rank: number): Float64Array {
  const squares = new Float64Array(rank);
  for (let first = 0; first < rows.length; first += rank) {
    for (let c = 0; c < rank; c++) squares[c] += rows[first + c] * rows[first + c];
  }
  return squares;
}
