import { NumericalError } from "@minorant/core";
import { DENSE_WORK_BYTES, type DenseKernels, denseModule, Heap } from "@minorant/kernels";
import { DenseMatrix } from "@minorant/matrix";
import { symmetricEigen } from "../dense/index.js";

/**
 * A vector is dropped when the square of its share outside the others is below this. The first pass can only resolve
 * the square root of the precision. What it has normalised must keep a good part of its length in the second.
 */
const DEPENDENT = [1e-13, 1e-2];
/** With so few vectors, packing the basis for a blocked product costs more than it saves. */
const NARROW = 2;

/** An orthonormal basis V with the projection V'AV, and two blocks to work in, all in one heap. */
export class RitzBasis {
  /** The vectors in use. */
  size = 0;
  private readonly heap: Heap<DenseKernels> = new Heap(denseModule);
  private capacity = 0;
  private at = { basis: 0, block: 0, image: 0, projection: 0, small: 0, work: 0 };

  constructor(private readonly order: number) {}

  /** Empties the basis, and makes room for `capacity` vectors and blocks of `width`. Older views become invalid. */
  reset(capacity: number, width: number): void {
    const { heap, order } = this;
    heap.top = 0;
    this.size = 0;
    this.capacity = capacity;
    this.at = {
      work: heap.allocate(DENSE_WORK_BYTES),
      basis: heap.allocate(8 * order * capacity),
      block: heap.allocate(8 * order * width),
      image: heap.allocate(8 * order * width),
      projection: heap.allocate(8 * capacity * capacity),
      small: heap.allocate(8 * capacity * capacity),
    };
  }

  vectors(first: number, count: number): DenseMatrix {
    return this.view(this.at.basis + 8 * this.order * first, this.order, count);
  }

  /** Where the caller puts the vectors to `append`. */
  block(count: number): DenseMatrix {
    return this.view(this.at.block, this.order, count);
  }

  /** Where the caller puts their product with A, for `project`. */
  image(count: number): DenseMatrix {
    return this.view(this.at.image, this.order, count);
  }

  /** Appends what is new in the block, by block Gram–Schmidt and Cholesky QR, both twice. Returns how many vectors that is. */
  append(width: number): number {
    const { at, order, size } = this;
    const end = at.basis + 8 * order * size;
    let count = width;
    for (const [pass, threshold] of DEPENDENT.entries()) {
      const [from, to] = pass === 0 ? [at.block, at.image] : [at.image, end];
      this.innerProducts(at.basis, size, from, count, at.small, size);
      this.addCombinations(-1, at.basis, size, at.small, count, from);
      this.innerProducts(from, count, from, count, at.small, count);
      const transform = orthonormalizer(this.view(at.small, count, count), threshold, pass > 0);
      this.combine(from, transform, to);
      count = transform.columns;
    }
    this.size += count;
    return count;
  }

  /** Completes V'AV from the image of the last `count` vectors. */
  project(count: number): void {
    const { at, size, capacity } = this;
    this.innerProducts(at.basis, size, at.image, count, at.projection + 8 * capacity * (size - count), capacity);
  }

  /** The Ritz values, descending, and the coordinates of their vectors in the basis. */
  ritzPairs(): { values: Float64Array; coordinates: DenseMatrix } {
    const { size, capacity } = this;
    const upper = this.heap.doubles(this.at.projection, capacity * capacity);
    const negated = DenseMatrix.fromFunction(size, size, (i, j) => -upper[Math.min(i, j) + capacity * Math.max(i, j)]);
    const { values, vectors } = symmetricEigen(negated);
    return { values: values.map((value) => -value), coordinates: vectors };
  }

  /** Puts the vectors with these coordinates into the block. */
  expand(coordinates: DenseMatrix): DenseMatrix {
    this.combine(this.at.basis, coordinates, this.at.block);
    return this.block(coordinates.columns);
  }

  /** Shrinks the basis to its best `count` Ritz vectors, and returns their values. */
  restart(count: number): Float64Array {
    const { values, coordinates } = this.ritzPairs();
    this.vectors(0, count).copyFrom(this.expand(coordinates.submatrix(0, 0, this.size, count)));
    this.size = count;
    const projection = this.view(this.at.projection, this.capacity, count).fill(0);
    for (let j = 0; j < count; j++) projection.set(j, j, values[j]);
    return values.subarray(0, count);
  }

  /** ‖image − value · vector‖ for the first columns of the image, which it overwrites with these residuals. */
  residuals(vectors: DenseMatrix, values: Float64Array): Float64Array {
    const { order, heap } = this;
    return values.map((value, j) => {
      const residual = this.at.image + 8 * order * j;
      heap.kernels.addScaled(order, -value, vectors.data.byteOffset + 8 * order * j, residual);
      return Math.sqrt(heap.kernels.dot(order, residual, residual));
    });
  }

  private view(pointer: number, rows: number, columns: number): DenseMatrix {
    return new DenseMatrix(rows, columns, this.heap.doubles(pointer, rows * columns));
  }

  /** C = A'B. */
  private innerProducts(a: number, aCount: number, b: number, bCount: number, c: number, ldc: number): void {
    const { order, heap } = this;
    if (aCount === 0) return;
    for (let j = 0; j < bCount; j++) {
      if (bCount > NARROW) heap.doubles(c + 8 * ldc * j, aCount).fill(0);
      else heap.kernels.multiplyTransposedVector(order, aCount, a, order, b + 8 * order * j, c + 8 * ldc * j);
    }
    if (bCount > NARROW)
      heap.kernels.multiply(aCount, bCount, order, 1, a, order, 1, b, 1, order, c, ldc, false, this.at.work);
  }

  /** C += alpha · AB, for a small contiguous B. */
  private addCombinations(alpha: number, a: number, aCount: number, b: number, bCount: number, c: number): void {
    const { order } = this;
    const { kernels } = this.heap;
    if (aCount === 0) return;
    if (bCount > NARROW)
      kernels.multiply(order, bCount, aCount, alpha, a, 1, order, b, 1, aCount, c, order, false, this.at.work);
    else
      for (let j = 0; j < bCount; j++)
        kernels.multiplyVector(order, aCount, alpha, a, order, b + 8 * aCount * j, 1, c + 8 * order * j);
  }

  private combine(from: number, coordinates: DenseMatrix, to: number): void {
    const { rows, columns } = coordinates;
    this.view(this.at.small, rows, columns).copyFrom(coordinates);
    this.view(to, this.order, columns).fill(0);
    this.addCombinations(1, from, rows, this.at.small, columns, to);
  }
}

/** A T with T'·gram·T = I: the inverse Cholesky factor, without the columns whose pivots are too small. */
function orthonormalizer(gram: DenseMatrix, threshold: number, wereUnit: boolean): DenseMatrix {
  const { rows: count, data: g } = gram;
  const t = new Float64Array(count * count);
  const row = new Float64Array(count);
  let kept = 0;
  for (let j = 0; j < count; j++) {
    const square = g[j * (count + 1)];
    if (!Number.isFinite(square)) throw new NumericalError("The operator's product with a vector is not finite.");
    let pivot = square;
    for (let k = 0; k < kept; k++) {
      row[k] = 0;
      for (let i = 0; i < j; i++) row[k] += t[i + k * count] * g[i + j * count];
      pivot -= row[k] ** 2;
    }
    if (!(pivot > threshold * (wereUnit ? 1 : square))) continue;
    const scale = 1 / Math.sqrt(pivot);
    t[j + kept * count] = scale;
    for (let k = 0; k < kept; k++) for (let i = 0; i < j; i++) t[i + kept * count] -= scale * row[k] * t[i + k * count];
    kept++;
  }
  return new DenseMatrix(count, kept, t);
}
