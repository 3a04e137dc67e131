import { DimensionError, InputError } from "@minorant/core";
import { allocateDoubles, requireCount, requireIndex, requireSameShape } from "./checks.js";

/**
 * A real matrix whose entry (i, j) is `data[i * rowStride + j * columnStride]`. A new matrix is column-major with no gaps.
 * A view is a `DenseMatrix` too: it shares the storage of its parent, and `clone` makes the copy.
 */
export class DenseMatrix {
  readonly data: Float64Array;

  /** Zeros, or a wrapper around `data` that does not copy it. `data` may be longer than the matrix needs. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    data?: Float64Array,
    readonly rowStride: number = 1,
    readonly columnStride: number = rows,
  ) {
    requireCount("rows", rows);
    requireCount("columns", columns);
    requireCount("entries in a row stride", rowStride);
    requireCount("entries in a column stride", columnStride);
    const span = spanOf(rows, columns, rowStride, columnStride);
    this.data = data ?? allocateDoubles(span);
    if (!(this.data instanceof Float64Array)) throw new InputError("The data of a matrix must be a Float64Array.");
    if (this.data.length < span) {
      throw new DimensionError(`A ${rows}×${columns} matrix needs ${span} numbers, but there are ${this.data.length}.`);
    }
  }

  static fromFunction(rows: number, columns: number, entry: (row: number, column: number) => number): DenseMatrix {
    const matrix = new DenseMatrix(rows, columns);
    for (let j = 0, at = 0; j < columns; j++) for (let i = 0; i < rows; i++) matrix.data[at++] = entry(i, j);
    return matrix;
  }

  static fromRows(rows: readonly ArrayLike<number>[]): DenseMatrix {
    const columns = rows[0]?.length ?? 0;
    const ragged = rows.findIndex((row) => row.length !== columns);
    if (ragged >= 0) {
      throw new DimensionError(`Row ${ragged} has ${rows[ragged].length} entries, but row 0 has ${columns}.`);
    }
    return DenseMatrix.fromFunction(rows.length, columns, (i, j) => rows[i][j]);
  }

  static identity(order: number): DenseMatrix {
    const matrix = new DenseMatrix(order, order);
    for (let i = 0; i < order; i++) matrix.data[i * (order + 1)] = 1;
    return matrix;
  }

  static fromDiagonal(values: ArrayLike<number>): DenseMatrix {
    const matrix = new DenseMatrix(values.length, values.length);
    for (let i = 0; i < values.length; i++) matrix.data[i * (values.length + 1)] = values[i];
    return matrix;
  }

  /** Whether entry (i, j) is `data[i + j * rows]`. */
  get contiguous(): boolean {
    return (this.rowStride === 1 || this.rows <= 1) && (this.columnStride === this.rows || this.columns <= 1);
  }

  get(row: number, column: number): number {
    return this.data[this.indexOf(row, column)];
  }

  set(row: number, column: number, value: number): void {
    this.data[this.indexOf(row, column)] = value;
  }

  /** Visits the entries, column by column. */
  forEach(visit: (value: number, row: number, column: number) => void): void {
    const { rows, columns, data, rowStride, columnStride } = this;
    for (let j = 0; j < columns; j++)
      for (let i = 0; i < rows; i++) visit(data[i * rowStride + j * columnStride], i, j);
  }

  /** A view of the transpose. */
  transpose(): DenseMatrix {
    return new DenseMatrix(this.columns, this.rows, this.data, this.columnStride, this.rowStride);
  }

  /** A view of the `rows`×`columns` block whose first entry is (`firstRow`, `firstColumn`). */
  submatrix(firstRow: number, firstColumn: number, rows: number, columns: number): DenseMatrix {
    requireRange("rows", firstRow, rows, this.rows);
    requireRange("columns", firstColumn, columns, this.columns);
    const { rowStride, columnStride } = this;
    const start = firstRow * rowStride + firstColumn * columnStride;
    const data = this.data.subarray(start, start + spanOf(rows, columns, rowStride, columnStride));
    return new DenseMatrix(rows, columns, data, rowStride, columnStride);
  }

  /** A view of one row. */
  row(index: number): DenseMatrix {
    requireIndex("row", index, this.rows);
    return this.submatrix(index, 0, 1, this.columns);
  }

  /** A view of one column. Where `rowStride` is 1, the view's `data` is exactly that column. */
  column(index: number): DenseMatrix {
    requireIndex("column", index, this.columns);
    return this.submatrix(0, index, this.rows, 1);
  }

  /** A view, as one column, of the main diagonal, or of the one `shift` places above it (below, if negative). */
  diagonal(shift = 0): DenseMatrix {
    const [row, column] = [Math.max(0, -shift), Math.max(0, shift)];
    const corner = this.submatrix(row, column, this.rows - row, this.columns - column);
    return new DenseMatrix(Math.min(corner.rows, corner.columns), 1, corner.data, this.rowStride + this.columnStride);
  }

  /** A contiguous copy. */
  clone(): DenseMatrix {
    const copy = new DenseMatrix(this.rows, this.columns);
    copyEntries(this, copy);
    return copy;
  }

  /** Overwrites this matrix with `source`, which may overlap it. */
  copyFrom(source: DenseMatrix): this {
    requireSameShape(this, source);
    copyEntries(this.overlaps(source) ? source.clone() : source, this);
    return this;
  }

  /** Overwrites every entry. */
  fill(value: number): this {
    const { rows, columns, data, rowStride, columnStride } = this;
    if (this.contiguous) data.fill(value, 0, rows * columns);
    else
      for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) data[i * rowStride + j * columnStride] = value;
    return this;
  }

  /** Whether the stretches of memory from the first to the last entry of the two matrices meet. */
  overlaps(other: DenseMatrix): boolean {
    if (this.data.buffer !== other.data.buffer) return false;
    const shift = (other.data.byteOffset - this.data.byteOffset) / 8;
    return (
      shift < spanOf(this.rows, this.columns, this.rowStride, this.columnStride) &&
      -shift < spanOf(other.rows, other.columns, other.rowStride, other.columnStride)
    );
  }

  toRows(): number[][] {
    return Array.from({ length: this.rows }, (_, i) => Array.from({ length: this.columns }, (_, j) => this.get(i, j)));
  }

  private indexOf(row: number, column: number): number {
    requireIndex("row", row, this.rows);
    requireIndex("column", column, this.columns);
    return row * this.rowStride + column * this.columnStride;
  }
}

/** The length of storage from the first entry to the last. */
function spanOf(rows: number, columns: number, rowStride: number, columnStride: number): number {
  return rows === 0 || columns === 0 ? 0 : (rows - 1) * rowStride + (columns - 1) * columnStride + 1;
}

function requireRange(name: string, first: number, count: number, total: number): void {
  if (Number.isInteger(first) && first >= 0 && count >= 0 && first + count <= total) return;
  throw new DimensionError(`Cannot take ${count} ${name} starting at ${first}: there are ${total}.`);
}

/** Columns copied together, so that a transposed source is read a cache line at a time. */
const COPY_TILE = 32;

function copyEntries(source: DenseMatrix, target: DenseMatrix): void {
  const { rows, columns, data: from, rowStride: fromRow, columnStride: fromColumn } = source;
  const { data: to, rowStride: toRow, columnStride: toColumn } = target;
  if (source.contiguous && target.contiguous) {
    to.set(from.length === rows * columns ? from : from.subarray(0, rows * columns));
    return;
  }
  const tile = fromRow === 1 && toRow === 1 ? rows : COPY_TILE;
  for (let first = 0; first < rows; first += tile) {
    const end = Math.min(rows, first + tile);
    for (let j = 0; j < columns; j++) {
      for (let i = first; i < end; i++) to[i * toRow + j * toColumn] = from[i * fromRow + j * fromColumn];
    }
  }
}
