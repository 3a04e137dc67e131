// Copies with rows and columns picked, removed or joined. Each result is of the same kind as its input.
import { requireIndex, requireSquare, shapeOf } from "./checks.js";
import { DenseMatrix } from "./dense-matrix.js";
import { assemble, type RealMatrix, requireSameKind } from "./entries.js";
import { DimensionError } from "./errors.js";
import type { SparseMatrix } from "./sparse-matrix.js";

/** Indices of rows and of columns. */
export interface Lines {
  readonly rows?: ArrayLike<number>;
  readonly columns?: ArrayLike<number>;
}

/** The given rows and columns, in the given order and with any repeats. The default is all of them. */
export function pickLines<M extends RealMatrix>(a: M, lines: Lines): M {
  const rows = checked("row", lines.rows ?? range(0, a.rows), a.rows);
  const columns = checked("column", lines.columns ?? range(0, a.columns), a.columns);
  if (!(a instanceof DenseMatrix)) return pickSparse(a, rows, columns) as M;
  const { data, rowStride, columnStride } = a;
  return DenseMatrix.fromFunction(
    rows.length,
    columns.length,
    (i, j) => data[rows[i] * rowStride + columns[j] * columnStride],
  ) as M;
}

function pickSparse(a: SparseMatrix, rows: Int32Array, columns: Int32Array): SparseMatrix {
  // The places to which each old row goes, as linked lists.
  const first = new Int32Array(a.rows).fill(-1);
  const next = new Int32Array(rows.length);
  rows.forEach((row, i) => {
    next[i] = first[row];
    first[row] = i;
  });
  return assemble(a, rows.length, columns.length, (put) => {
    columns.forEach((column, j) => {
      for (let k = a.columnStarts[column]; k < a.columnStarts[column + 1]; k++) {
        for (let i = first[a.rowIndices[k]]; i >= 0; i = next[i]) put(a.values[k], i, j);
      }
    });
  });
}

/** The matrix without the given rows and columns. */
export function removeLines<M extends RealMatrix>(a: M, { rows = [], columns = [] }: Lines): M {
  return pickLines(a, { rows: complement("row", rows, a.rows), columns: complement("column", columns, a.columns) });
}

/** The matrix with the rows of `added` before its row `index`, which may be `a.rows`. */
export function insertRows<M extends RealMatrix>(a: M, index: number, added: M): M {
  return pickLines(concatenate([[a], [added]]), { rows: insertionOrder("row", index, a.rows, added.rows) });
}

/** The matrix with the columns of `added` before its column `index`, which may be `a.columns`. */
export function insertColumns<M extends RealMatrix>(a: M, index: number, added: M): M {
  return pickLines(concatenate([[a, added]]), { columns: insertionOrder("column", index, a.columns, added.columns) });
}

/** Joins rows of blocks: `[[a, b]]` side by side, `[[a], [b]]` one above the other. */
export function concatenate<M extends RealMatrix>(blocks: readonly (readonly M[])[]): M {
  if (blocks.length === 0 || blocks.some((row) => row.length === 0))
    throw new DimensionError("Each row of blocks needs at least one matrix.");
  const widthOf = (row: readonly M[]) => row.reduce((sum, block) => sum + block.columns, 0);
  const width = widthOf(blocks[0]);
  for (const row of blocks) {
    for (const block of row) requireSameKind(block, blocks[0][0]);
    if (widthOf(row) === width && row.every((block) => block.rows === row[0].rows)) continue;
    throw new DimensionError(
      `The blocks ${row.map(shapeOf).join(", ")} do not form a row that is ${width} columns wide.`,
    );
  }
  const height = blocks.reduce((sum, row) => sum + row[0].rows, 0);
  return assemble(blocks[0][0], height, width, (put) => {
    let top = 0;
    for (const row of blocks) {
      let left = 0;
      for (const block of row) {
        block.forEach((value, i, j) => {
          put(value, top + i, left + j);
        });
        left += block.columns;
      }
      top += row[0].rows;
    }
  });
}

/** Keeps the entries on and below the diagonal that is `shift` places above the main one. */
export function lowerTriangle<M extends RealMatrix>(a: M, shift = 0): M {
  return band(a, -Infinity, shift);
}

/** Keeps the entries on and above the diagonal that is `shift` places above the main one. */
export function upperTriangle<M extends RealMatrix>(a: M, shift = 0): M {
  return band(a, shift, Infinity);
}

/** The symmetric matrix that has the lower triangle of `a`. */
export function mirrorLower<M extends RealMatrix>(a: M): M {
  requireSquare(a);
  return assemble(a, a.rows, a.rows, (put) => {
    a.forEach((value, i, j) => {
      if (i >= j) put(value, i, j);
      if (i > j) put(value, j, i);
    });
  });
}

function band<M extends RealMatrix>(a: M, lowest: number, highest: number): M {
  return assemble(a, a.rows, a.columns, (put) => {
    a.forEach((value, i, j) => {
      if (j - i >= lowest && j - i <= highest) put(value, i, j);
    });
  });
}

function range(first: number, end: number): number[] {
  return Array.from({ length: end - first }, (_, i) => first + i);
}

function checked(name: string, indices: ArrayLike<number>, count: number): Int32Array {
  for (let k = 0; k < indices.length; k++) requireIndex(name, indices[k], count);
  return Int32Array.from(indices);
}

function complement(name: string, indices: ArrayLike<number>, count: number): number[] {
  const removed = new Set(checked(name, indices, count));
  return range(0, count).filter((index) => !removed.has(index));
}

function insertionOrder(name: string, index: number, count: number, added: number): number[] {
  if (index !== count) requireIndex(name, index, count);
  return [...range(0, index), ...range(count, count + added), ...range(index, count)];
}
