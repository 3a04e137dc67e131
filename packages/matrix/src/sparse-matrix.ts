import { DimensionError, InputError } from "@minorant/core";
import { requireCount, requireIndex } from "./checks.js";
import { DenseMatrix } from "./dense-matrix.js";

/** A matrix in compressed sparse columns. Rows ascend within a column, and none is repeated. */
export class SparseMatrix {
  /** Wraps the arrays without copying them. Column j has the entries from `columnStarts[j]` up to `columnStarts[j + 1]`. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly columnStarts: Int32Array,
    readonly rowIndices: Int32Array,
    readonly values: Float64Array,
  ) {}

  static zeros(rows: number, columns: number): SparseMatrix {
    return SparseMatrix.fromTriplets(rows, columns, [], [], []);
  }

  static identity(order: number): SparseMatrix {
    requireCount("rows", order);
    return SparseMatrix.fromDiagonal(new Float64Array(order).fill(1));
  }

  static fromDiagonal(values: ArrayLike<number>): SparseMatrix {
    const order = values.length;
    const starts = new Int32Array(order + 1).map((_, j) => j);
    return new SparseMatrix(order, order, starts, starts.slice(0, order), Float64Array.from(values));
  }

  /** From entries in any order. Repeated entries are summed. Zeros are kept, so the pattern never depends on the values. */
  static fromTriplets(
    rows: number,
    columns: number,
    rowIndices: ArrayLike<number>,
    columnIndices: ArrayLike<number>,
    values: ArrayLike<number>,
  ): SparseMatrix {
    requireCount("rows", rows);
    requireCount("columns", columns);
    const count = values.length;
    if (rowIndices.length !== count || columnIndices.length !== count) {
      throw new DimensionError(
        `There are ${rowIndices.length} row indices, ${columnIndices.length} column indices and ${count} values.`,
      );
    }
    checkIndices("row", rowIndices, rows);
    checkIndices("column", columnIndices, columns);
    // Two counting sorts: by row here, then by column in the transposition.
    const starts = countIndices(rowIndices, count, rows);
    const next = accumulate(starts);
    const byRow = new SparseMatrix(columns, rows, starts, new Int32Array(count), new Float64Array(count));
    distribute(rowIndices, columnIndices, values, next, byRow);
    return sumRepeats(byRow.transpose());
  }

  /** The entries of `matrix` that are not zero. */
  static fromDense(matrix: DenseMatrix): SparseMatrix {
    const { rows, columns } = matrix;
    const starts = new Int32Array(columns + 1);
    const indices: number[] = [];
    const values: number[] = [];
    matrix.forEach((value, i, j) => {
      if (value === 0) return;
      indices.push(i);
      values.push(value);
      starts[j + 1]++;
    });
    accumulate(starts);
    return new SparseMatrix(rows, columns, starts, Int32Array.from(indices), Float64Array.from(values));
  }

  /** The number of stored entries. */
  get nonzeros(): number {
    return this.columnStarts[this.columns];
  }

  get(row: number, column: number): number {
    requireIndex("row", row, this.rows);
    requireIndex("column", column, this.columns);
    let low = this.columnStarts[column];
    let high = this.columnStarts[column + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.rowIndices[middle] === row) return this.values[middle];
      if (this.rowIndices[middle] < row) low = middle + 1;
      else high = middle;
    }
    return 0;
  }

  /** Visits the stored entries, column by column. */
  forEach(visit: (value: number, row: number, column: number) => void): void {
    const { columnStarts, rowIndices, values } = this;
    for (let j = 0; j < this.columns; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) visit(values[k], rowIndices[k], j);
    }
  }

  /** A copy of the transpose, which is also this matrix in compressed rows. */
  transpose(): SparseMatrix {
    const { rows, columns, columnStarts, rowIndices, values, nonzeros } = this;
    const starts = countIndices(rowIndices, nonzeros, rows);
    const next = accumulate(starts);
    const indices = new Int32Array(nonzeros);
    const moved = new Float64Array(nonzeros);
    for (let j = 0; j < columns; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const at = next[rowIndices[k]]++;
        indices[at] = j;
        moved[at] = values[k];
      }
    }
    return new SparseMatrix(columns, rows, starts, indices, moved);
  }

  clone(): SparseMatrix {
    const { rows, columns, columnStarts, rowIndices, values } = this;
    return new SparseMatrix(rows, columns, columnStarts.slice(), rowIndices.slice(), values.slice());
  }

  toDense(): DenseMatrix {
    const dense = new DenseMatrix(this.rows, this.columns);
    this.forEach((value, i, j) => {
      dense.data[i + j * this.rows] = value;
    });
    return dense;
  }

  /** Throws unless the arrays form a matrix in compressed columns. The constructor does not look at them. */
  validate(): void {
    const { rows, columns, columnStarts, rowIndices, values } = this;
    requireCount("rows", rows);
    requireCount("columns", columns);
    if (columnStarts.length !== columns + 1 || columnStarts[0] !== 0) {
      throw new DimensionError(
        `A matrix with ${columns} columns needs ${columns + 1} column starts, the first of them 0.`,
      );
    }
    if (Math.min(rowIndices.length, values.length) < this.nonzeros) {
      throw new DimensionError(
        `There are ${this.nonzeros} entries, but ${rowIndices.length} row indices and ${values.length} values.`,
      );
    }
    for (let j = 0; j < columns; j++) {
      if (columnStarts[j + 1] < columnStarts[j]) throw new InputError(`Column ${j} ends before it starts.`);
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        requireIndex("row", rowIndices[k], rows);
        if (k > columnStarts[j] && rowIndices[k] <= rowIndices[k - 1]) {
          throw new InputError(
            `The rows of column ${j} must ascend, but ${rowIndices[k]} follows ${rowIndices[k - 1]}.`,
          );
        }
      }
    }
  }
}

/** Turns counts, stored one place late, into starts. Returns a copy to use as insertion points. */
function accumulate(starts: Int32Array): Int32Array {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  return starts.slice();
}

/** Merges neighbouring entries of the same row, reusing the arrays of `matrix`. */
function sumRepeats(matrix: SparseMatrix): SparseMatrix {
  const { rows, columns, columnStarts, rowIndices, values } = matrix;
  let kept = 0;
  for (let j = 0, k = 0; j < columns; j++) {
    for (const end = columnStarts[j + 1]; k < end; kept++) {
      const row = rowIndices[k];
      let sum = values[k++];
      // What each addition rounds away is added back, so that 1e17 + 5 − 1e17 is 5.
      let lost = 0;
      for (; k < end && rowIndices[k] === row; k++) {
        const next = sum + values[k];
        const taken = next - sum;
        lost += sum - (next - taken) + (values[k] - taken);
        sum = next;
      }
      rowIndices[kept] = row;
      values[kept] = lost ? sum + lost : sum;
    }
    columnStarts[j + 1] = kept;
  }
  if (kept === values.length) return matrix;
  return new SparseMatrix(rows, columns, columnStarts, rowIndices.slice(0, kept), values.slice(0, kept));
}

// Each of these loops has a function to itself. V8 then compiles it once and soon, which matters in a short run.

function checkIndices(name: string, indices: ArrayLike<number>, limit: number): void {
  for (let k = 0; k < indices.length; k++) requireIndex(name, indices[k], limit);
}

/** Entry i + 1 says how many of the first `count` indices are i. */
function countIndices(indices: ArrayLike<number>, count: number, limit: number): Int32Array {
  const counts = new Int32Array(limit + 1);
  for (let k = 0; k < count; k++) counts[indices[k] + 1]++;
  return counts;
}

/** Puts each entry in the next free place of its column of `into`. */
function distribute(
  columns: ArrayLike<number>,
  rows: ArrayLike<number>,
  entries: ArrayLike<number>,
  next: Int32Array,
  { rowIndices, values }: SparseMatrix,
): void {
  for (let k = 0; k < entries.length; k++) {
    const at = next[columns[k]]++;
    rowIndices[at] = rows[k];
    values[at] = entries[k];
  }
}
