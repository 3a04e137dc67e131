import { rankUpdate } from "@minorant/linalg";
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";

/** One diagonal block of a primal matrix X ⪰ 0. A sparse matrix is a lower triangle, on the entries that the data touch. */
export type PrimalMatrix =
  | { readonly kind: "dense"; readonly matrix: DenseMatrix }
  | { readonly kind: "sparse"; readonly matrix: SparseMatrix }
  /** X = FF' + S. The factor holds nearly all of X once the model is large enough, and `matrix` the entries of S ⪰ 0. */
  | { readonly kind: "gramSparse"; readonly factor: DenseMatrix; readonly matrix: SparseMatrix };

export type PrimalKind = PrimalMatrix["kind"];

/** A semidefinite matrix that is known in full, or on a support. It never changes. */
export class PrimalStore {
  /** Without a support, `values` is the whole matrix. */
  constructor(
    readonly order: number,
    readonly support: SparseMatrix | undefined,
    readonly values: Float64Array = new Float64Array(support?.nonzeros ?? order * order),
  ) {}

  /** scale · this + FF'. */
  plusGram(scale: number, factor: DenseMatrix): PrimalStore {
    const { order, support } = this;
    const values = this.values.map((value) => scale * value);
    if (!support) rankUpdate(factor, { into: new DenseMatrix(order, order, values), beta: 1 });
    else {
      const { columnStarts, rowIndices } = support;
      for (let c = 0; c < factor.columns; c++) {
        const v = factor.column(c).data;
        for (let j = 0, p = 0; j < order; j++)
          for (; p < columnStarts[j + 1]; p++) values[p] += v[rowIndices[p]] * v[j];
      }
    }
    return new PrimalStore(order, support, values);
  }

  /** Entry (row, column) of the lower triangle, or NaN if it is not kept. */
  get(row: number, column: number): number {
    return this.support
      ? (this.values[placeOf(this.support, row, column)] ?? Number.NaN)
      : this.values[row + column * this.order];
  }

  diagonal(): Float64Array {
    return new Float64Array(this.order).map(
      (_, i) => this.values[this.support?.columnStarts[i] ?? i * (this.order + 1)],
    );
  }

  /** The same matrix on another support, unless that has entries which were not kept. */
  on(support: SparseMatrix): PrimalStore | undefined {
    if (!this.support || this.support === support) return this;
    const values = new Float64Array(support.nonzeros);
    let place = 0;
    support.forEach((_, i, j) => {
      values[place++] = this.get(i, j);
    });
    return values.some(Number.isNaN) ? undefined : new PrimalStore(this.order, support, values);
  }

  /** scale · this + FF', as the caller gets it. */
  toPrimal(kind: PrimalKind, scale: number, factor: DenseMatrix): PrimalMatrix {
    const { order, support } = this;
    const { values } = this.plusGram(scale, kind === "gramSparse" ? new DenseMatrix(order, 0) : factor);
    if (!support) return { kind: "dense", matrix: new DenseMatrix(order, order, values) };
    const matrix = new SparseMatrix(order, order, support.columnStarts.slice(), support.rowIndices.slice(), values);
    return kind === "gramSparse" ? { kind, factor, matrix } : { kind: "sparse", matrix };
  }
}

/** The index of an entry among the stored ones, or −1. */
export function placeOf({ columnStarts, rowIndices }: SparseMatrix, row: number, column: number): number {
  let [low, high] = [columnStarts[column], columnStarts[column + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowIndices[middle] === row) return middle;
    if (rowIndices[middle] < row) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** The lower triangle with these entries and the whole diagonal. */
export function supportOf(order: number, rows: Int32Array, columns: Int32Array): SparseMatrix {
  const withDiagonal = (indices: Int32Array) =>
    new Int32Array(indices.length + order).map((_, k) => indices[k] ?? k - indices.length);
  return SparseMatrix.fromTriplets(
    order,
    order,
    withDiagonal(rows),
    withDiagonal(columns),
    new Float64Array(rows.length + order),
  );
}
