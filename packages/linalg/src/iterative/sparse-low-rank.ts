import { DimensionError, InputError } from "@minorant/core";
import { Heap, type PanelKernels, panelModule } from "@minorant/kernels";
import { DenseMatrix, type SparseMatrix } from "@minorant/matrix";
import type { SymmetricOperator } from "./operator.js";

/** @internal V · Diag(weights) · V'. */
export interface LowRankTerm {
  readonly vectors: DenseMatrix;
  readonly weights: ArrayLike<number>;
}

/**
 * The Chebyshev polynomial T((A + deflation − center · I) / radius), which is at most 1 within `radius` of `center`.
 * @internal
 */
export interface ChebyshevFilter {
  readonly degree: number;
  readonly center: number;
  readonly radius: number;
  readonly deflation?: LowRankTerm;
}

/** The vectors that are multiplied together: a row of them fills a cache line. */
const PANEL_WIDTH = 8;

/**
 * A sparse symmetric matrix plus a low-rank term. The pattern and the vectors are fixed; values and weights may change.
 * @internal
 */
export class SparseLowRankOperator implements SymmetricOperator {
  readonly order: number;
  /** The multiplications in one product with a vector. */
  readonly work: number;
  private readonly heap: Heap<PanelKernels> = new Heap(panelModule);
  /** For each entry of the full matrix, its place in the lower triangle. */
  private readonly sources: Int32Array;
  private readonly storedCount: number;
  private readonly starts: number;
  private readonly indices: number;
  private readonly values: number;
  private readonly terms: { pointer: number; weight: number }[];

  /** `lower` is the lower triangle of the sparse part. All data are copied. */
  constructor(lower: SparseMatrix, lowRank?: LowRankTerm) {
    const { heap } = this;
    const { starts, indices, sources } = mirror(lower);
    this.order = lower.rows;
    this.sources = sources;
    this.storedCount = lower.nonzeros;
    this.starts = heap.allocate(starts.byteLength);
    this.indices = heap.allocate(indices.byteLength);
    this.values = heap.allocate(8 * indices.length);
    heap.integers(this.starts, starts.length).set(starts);
    heap.integers(this.indices, indices.length).set(indices);
    this.terms = this.store(lowRank);
    this.work = indices.length + 2 * this.order * this.terms.length;
    this.setValues(lower.values.subarray(0, lower.nonzeros));
  }

  /** New values for the entries of the lower triangle, and perhaps new weights for the low-rank term. */
  setValues(values: Float64Array, weights?: ArrayLike<number>): void {
    const { sources, terms, storedCount } = this;
    if (values.length !== storedCount || (weights && weights.length !== terms.length)) {
      throw new DimensionError(`The operator needs ${storedCount} values and ${terms.length} weights.`);
    }
    const target = this.heap.doubles(this.values, sources.length);
    for (let k = 0; k < sources.length; k++) target[k] = values[sources[k]];
    if (weights) for (let k = 0; k < terms.length; k++) terms[k].weight = weights[k];
  }

  apply(block: DenseMatrix, into: DenseMatrix): void {
    this.filter(block, into, { degree: 1, center: 0, radius: 1 });
  }

  /** into = T(A) · block, by the recurrence Tₖ₊₁(x) = 2x·Tₖ(x) − Tₖ₋₁(x), on one panel at a time while it is in the cache. */
  filter(block: DenseMatrix, into: DenseMatrix, { degree, center, radius, deflation }: ChebyshevFilter): void {
    const { heap, order } = this;
    if (block.rows !== order || into.rows !== order || into.columns !== block.columns) {
      throw new DimensionError(`The block and its product must both have ${order} rows, and equally many columns.`);
    }
    const { top, kernels } = heap;
    const terms = deflation ? [...this.terms, ...this.store(deflation)] : this.terms;
    const panelBytes = 8 * order * panelWidth(block.columns);
    let current = heap.allocate(panelBytes);
    let previous = heap.allocate(panelBytes);
    for (let first = 0; first < block.columns; first += PANEL_WIDTH) {
      const width = panelWidth(block.columns - first);
      const count = Math.min(width, block.columns - first);
      const panel = (at: number) => new DenseMatrix(order, count, heap.doubles(at, order * width), width, 1);
      if (count < width) heap.doubles(current, order * width).fill(0);
      heap.doubles(previous, order * width).fill(0);
      panel(current).copyFrom(block.submatrix(0, first, order, count));
      for (let k = 0; k < degree; k++) {
        const alpha = (k === 0 ? 1 : 2) / radius;
        kernels.sparseProduct(
          order,
          width,
          this.starts,
          this.indices,
          this.values,
          current,
          previous,
          alpha,
          center,
          -1,
        );
        for (const term of terms)
          kernels.addRankOne(order, width, term.pointer, alpha * term.weight, current, previous);
        [current, previous] = [previous, current];
      }
      into.submatrix(0, first, order, count).copyFrom(panel(current));
    }
    heap.top = top;
  }

  private store(term: LowRankTerm | undefined): { pointer: number; weight: number }[] {
    if (!term) return [];
    const { heap, order } = this;
    const { vectors, weights } = term;
    if (vectors.rows !== order || vectors.columns !== weights.length) {
      throw new DimensionError(`The low-rank term needs vectors of length ${order}, and one weight for each.`);
    }
    return Array.from(weights, (weight, k) => {
      const pointer = heap.allocate(8 * order);
      new DenseMatrix(order, 1, heap.doubles(pointer, order)).copyFrom(vectors.column(k));
      return { pointer, weight };
    });
  }
}

function panelWidth(columns: number): number {
  return columns <= 2 ? 2 : columns <= 4 ? 4 : PANEL_WIDTH;
}

/** Both triangles in compressed rows, with the place in `lower` of each entry. */
function mirror(lower: SparseMatrix): { starts: Int32Array; indices: Int32Array; sources: Int32Array } {
  const { rows: order, columns, columnStarts, rowIndices } = lower;
  if (order !== columns) throw new DimensionError(`The matrix must be square, but it is ${order}×${columns}.`);
  const starts = new Int32Array(order + 1);
  lower.forEach((_, i, j) => {
    if (i < j) throw new InputError(`The matrix must be a lower triangle, but it has the entry (${i}, ${j}).`);
    starts[i + 1]++;
    if (i !== j) starts[j + 1]++;
  });
  for (let i = 0; i < order; i++) starts[i + 1] += starts[i];
  const next = starts.slice();
  const indices = new Int32Array(starts[order]);
  const sources = new Int32Array(starts[order]);
  for (let j = 0; j < order; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      const i = rowIndices[k];
      sources[next[i]] = k;
      indices[next[i]++] = j;
      if (i === j) continue;
      sources[next[j]] = k;
      indices[next[j]++] = i;
    }
  }
  return { starts, indices, sources };
}
