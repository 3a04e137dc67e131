import { lowRankModule, sharedArena } from "@minorant/kernels";
import { multiply } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";

const arena = /* @__PURE__ */ sharedArena(lowRankModule);

/** P', with rows of zeros up to the multiple of 8 that the kernels need. */
export function paddedTranspose(basis: DenseMatrix): DenseMatrix {
  const padded = new DenseMatrix(8 * Math.ceil(basis.columns / 8), basis.rows);
  padded.submatrix(0, 0, basis.columns, basis.rows).copyFrom(basis.transpose());
  return padded;
}

/** Some entries (rows[k], columns[k]) of a symmetric matrix, and their products with a basis P from `paddedTranspose`. */
export class EntryPattern {
  /** Both triangles in compressed rows, with the k of each entry. */
  private readonly starts: Int32Array;
  private readonly neighbors: Int32Array;
  private readonly sources: Int32Array;

  constructor(
    order: number,
    private readonly rows: Int32Array,
    private readonly columns: Int32Array,
  ) {
    const forEachSide = (visit: (i: number, j: number, k: number) => void) =>
      rows.forEach((i, k) => {
        visit(i, columns[k], k);
        if (i !== columns[k]) visit(columns[k], i, k);
      });
    this.starts = new Int32Array(order + 1);
    forEachSide((i) => this.starts[i + 1]++);
    for (let i = 0; i < order; i++) this.starts[i + 1] += this.starts[i];
    const next = this.starts.slice();
    this.neighbors = new Int32Array(next[order]);
    this.sources = new Int32Array(next[order]);
    forEachSide((i, j, k) => {
      this.sources[next[i]] = k;
      this.neighbors[next[i]++] = j;
    });
  }

  /** The entries of PVP', doubled off the diagonal, where each stands for two. */
  sample(padded: DenseMatrix, v: DenseMatrix): Float64Array {
    const { rows, columns } = this;
    const { heap, basis, image, view, integers } = load(padded);
    const [firsts, seconds, pairs] = [integers(rows), integers(columns), heap.allocate(16 * rows.length)];
    heap.doubles(image, padded.data.length).fill(0);
    multiply(v, padded.submatrix(0, 0, v.rows, padded.columns), { into: view(v.rows) });
    heap.kernels.pairProducts(8, rows.length, firsts, seconds, padded.rows, basis, image, pairs);
    const sums = heap.doubles(pairs, 2 * rows.length);
    const entries = new Float64Array(rows.length);
    for (let k = 0; k < entries.length; k++) entries[k] = rows[k] === columns[k] ? sums[2 * k] / 2 : sums[2 * k];
    return entries;
  }

  /** P'MP, of the order `size`, for the matrix M with these entries. */
  compress(padded: DenseMatrix, size: number, entries: Float64Array): DenseMatrix {
    const { sources } = this;
    const { heap, basis, image, view, integers } = load(padded);
    const matrix = integers(Int32Array.of(integers(this.starts), integers(this.neighbors)));
    const weights = heap.allocate(8 * sources.length);
    const values = heap.doubles(weights, sources.length);
    for (let at = 0; at < sources.length; at++) values[at] = entries[sources[at]];
    heap.kernels.multiplySparse(8, matrix, weights, padded.columns, padded.rows, basis, image);
    return multiply(view(size), padded.submatrix(0, 0, size, padded.columns).transpose(), { symmetric: true });
  }
}

/** The arena with the basis in it, and room for an image of the same shape. */
function load({ rows, columns, data }: DenseMatrix) {
  const heap = arena();
  const [basis, image] = [heap.allocate(data.byteLength), heap.allocate(data.byteLength)];
  heap.doubles(basis, data.length).set(data);
  const view = (size: number) => new DenseMatrix(size, columns, heap.doubles(image, data.length), 1, rows);
  const integers = (entries: Int32Array) => {
    const pointer = heap.allocate(entries.byteLength);
    heap.integers(pointer, entries.length).set(entries);
    return pointer;
  };
  return { heap, basis, image, view, integers };
}
