import { GrowableArray } from "./buffers.js";
import { requireIndex } from "./checks.js";
import { SparseMatrix } from "./sparse-matrix.js";

/** Indices are stored as 32-bit integers. */
const MAX_COUNT = 2 ** 31 - 1;

/** Collects the entries of a sparse matrix in any order, before its shape is known. */
export class SparseBuilder {
  private readonly rowIndices = new GrowableArray(Int32Array);
  private readonly columnIndices = new GrowableArray(Int32Array);
  private readonly values = new GrowableArray(Float64Array);

  /** The number of entries added so far. */
  get length(): number {
    return this.values.length;
  }

  /** Adds `value` to entry (row, column). */
  add(row: number, column: number, value: number): void {
    requireIndex("row", row, MAX_COUNT);
    requireIndex("column", column, MAX_COUNT);
    this.rowIndices.push(row);
    this.columnIndices.push(column);
    this.values.push(value);
  }

  /** Adds `factor` times `matrix`, with its first entry at (`firstRow`, `firstColumn`). */
  addMatrix(firstRow: number, firstColumn: number, matrix: SparseMatrix, factor = 1): void {
    matrix.forEach((value, i, j) => {
      this.add(firstRow + i, firstColumn + j, factor * value);
    });
  }

  /** The matrix so far, as `SparseMatrix.fromTriplets` makes it. The builder stays usable. */
  build(rows: number, columns: number): SparseMatrix {
    return SparseMatrix.fromTriplets(
      rows,
      columns,
      this.rowIndices.view(),
      this.columnIndices.view(),
      this.values.view(),
    );
  }
}
