import { Heap, type LowRankKernels, lowRankModule } from "@minorant/kernels";
import type { SparseMatrix } from "@minorant/matrix";

export type LowRankHeap = Heap<LowRankKernels>;
/** The bytes of an entry of the factor. */
export type Precision = 4 | 8;

/** The kernels take ranks in steps of this size. */
export const RANK_STEP = 8;
/** Below this many entries of the pattern, the twins are done before a WebAssembly memory is set up. */
const PLAIN_ENTRIES = 64;

export function createHeap(pattern: SparseMatrix, shared = false): LowRankHeap {
  return new Heap(lowRankModule, { plain: pattern.nonzeros < PLAIN_ENTRIES, shared });
}

export function roundRank(rank: number): number {
  return RANK_STEP * Math.max(1, Math.ceil(rank / RANK_STEP));
}

/** A view of `length` entries, valid until the heap next grows. */
export function entriesAt(
  heap: LowRankHeap,
  size: Precision,
  pointer: number,
  length: number,
): Float32Array | Float64Array {
  return (size === 4 ? heap.f32 : heap.f64).subarray(pointer / size, pointer / size + length);
}

/** Copies an array into the heap. */
export function store(heap: LowRankHeap, data: Int32Array | Float64Array): number {
  const pointer = heap.allocate(data.byteLength);
  if (data instanceof Int32Array) heap.i32.set(data, pointer / 4);
  else heap.f64.set(data, pointer / 8);
  return pointer;
}

/** Copies a pattern into the heap, as the kernels' `matrix`. */
export function storePattern(heap: LowRankHeap, starts: Int32Array, indices: Int32Array): number {
  return store(heap, Int32Array.of(store(heap, starts), store(heap, indices)));
}

/** Both triangles of a symmetric pattern in compressed rows. */
export interface SymmetricRows {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  /** The entry of the lower triangle that each entry of the rows stands for. */
  readonly sources: Int32Array;
}

/** Lays out a lower triangle whose columns start with their diagonal entry. Index i becomes row `places[i]`. */
export function layOutRows(lower: SparseMatrix, places: Int32Array, withDiagonal: boolean): SymmetricRows {
  const { columnStarts, rowIndices, columns: order } = lower;
  const skip = withDiagonal ? 0 : 1;
  const starts = new Int32Array(order + 1);
  for (let j = 0; j < order; j++) {
    starts[places[j] + 1] += columnStarts[j + 1] - columnStarts[j] - skip;
    for (let p = columnStarts[j] + 1; p < columnStarts[j + 1]; p++) starts[places[rowIndices[p]] + 1]++;
  }
  for (let i = 0; i < order; i++) starts[i + 1] += starts[i];
  const sources = new Int32Array(starts[order]);
  const indices = new Int32Array(sources.length);
  const next = starts.slice();
  for (let j = 0; j < order; j++) {
    const column = places[j];
    for (let p = columnStarts[j] + skip; p < columnStarts[j + 1]; p++) {
      const row = places[rowIndices[p]];
      sources[next[column]] = p;
      indices[next[column]++] = row;
      if (row === column) continue;
      sources[next[row]] = p;
      indices[next[row]++] = column;
    }
  }
  return { starts, indices, sources };
}
