// Copies with rows and columns picked, removed or joined. A result has the class of its input, but that of a
// symmetric matrix is dense.

import { DimensionError } from "@minorant/core";
import { requireIndex, requireSquare, shapeOf } from "./checks.js";
import type { ComplexMatrix } from "./complex-matrix.js";
import { DenseMatrix } from "./dense-matrix.js";
import { assemble, type RealMatrix } from "./entries.js";
import { type AnyMatrix, applyLinear, type Mixed } from "./kinds.js";
import type { SparseMatrix } from "./sparse-matrix.js";
import type { SymmetricMatrix } from "./symmetric-matrix.js";

type KeptClass = RealMatrix | ComplexMatrix;

/** Indices of rows and of columns. */
export interface Lines {
  readonly rows?: ArrayLike<number>;
  readonly columns?: ArrayLike<number>;
}

/** The given rows and columns, in the given order and with any repeats. The default is all of them. */
export function pickLines<M extends KeptClass>(a: M, lines: Lines): M;
export function pickLines(a: SymmetricMatrix, lines: Lines): DenseMatrix;
export function pickLines(a: AnyMatrix, lines: Lines): AnyMatrix {
  return pick(a, lines);
}

function pick(a: AnyMatrix, lines: Lines): AnyMatrix {
  const rows = checked("row", lines.rows ?? range(0, a.rows), a.rows);
  const columns = checked("column", lines.columns ?? range(0, a.columns), a.columns);
  return applyLinear([a], ([part]) =>
    part instanceof DenseMatrix ? pickDense(part, rows, columns) : pickSparse(part, rows, columns),
  );
}

function pickDense({ data, rowStride, columnStride }: DenseMatrix, rows: Int32Array, columns: Int32Array): DenseMatrix {
  return DenseMatrix.fromFunction(
    rows.length,
    columns.length,
    (i, j) => data[rows[i] * rowStride + columns[j] * columnStride],
  );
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
export function removeLines<M extends KeptClass>(a: M, lines: Lines): M;
export function removeLines(a: SymmetricMatrix, lines: Lines): DenseMatrix;
export function removeLines(a: AnyMatrix, { rows = [], columns = [] }: Lines): AnyMatrix {
  return pick(a, { rows: complement("row", rows, a.rows), columns: complement("column", columns, a.columns) });
}

/** The matrix with the rows of `added` before its row `index`, which may be `a.rows`. */
export function insertRows<M extends KeptClass>(a: M, index: number, added: M): M;
export function insertRows<A extends AnyMatrix, B extends AnyMatrix>(a: A, index: number, added: B): Mixed<A | B>;
export function insertRows(a: AnyMatrix, index: number, added: AnyMatrix): AnyMatrix {
  return pick(concatenate([[a], [added]]), { rows: insertionOrder("row", index, a.rows, added.rows) });
}

/** The matrix with the columns of `added` before its column `index`, which may be `a.columns`. */
export function insertColumns<M extends KeptClass>(a: M, index: number, added: M): M;
export function insertColumns<A extends AnyMatrix, B extends AnyMatrix>(a: A, index: number, added: B): Mixed<A | B>;
export function insertColumns(a: AnyMatrix, index: number, added: AnyMatrix): AnyMatrix {
  return pick(concatenate([[a, added]]), { columns: insertionOrder("column", index, a.columns, added.columns) });
}

/** Joins rows of blocks: `[[a, b]]` side by side, `[[a], [b]]` one above the other. */
export function concatenate<M extends KeptClass>(blocks: readonly (readonly M[])[]): M;
export function concatenate<M extends AnyMatrix>(blocks: readonly (readonly M[])[]): Mixed<M>;
export function concatenate(blocks: readonly (readonly AnyMatrix[])[]): AnyMatrix {
  if (blocks.length === 0 || blocks.some((row) => row.length === 0))
    throw new DimensionError("Each row of blocks needs at least one matrix.");
  const widthOf = (row: readonly AnyMatrix[]) => row.reduce((sum, block) => sum + block.columns, 0);
  const width = widthOf(blocks[0]);
  for (const row of blocks) {
    if (widthOf(row) === width && row.every((block) => block.rows === row[0].rows)) continue;
    throw new DimensionError(
      `The blocks ${row.map(shapeOf).join(", ")} do not form a row that is ${width} columns wide.`,
    );
  }
  const height = blocks.reduce((sum, row) => sum + row[0].rows, 0);
  return applyLinear(blocks.flat(), (parts) =>
    assemble(parts[0], height, width, (put) => {
      let [top, next] = [0, 0];
      for (const row of blocks) {
        let left = 0;
        for (const block of row) {
          parts[next++].forEach((value, i, j) => {
            put(value, top + i, left + j);
          });
          left += block.columns;
        }
        top += row[0].rows;
      }
    }),
  );
}

/** Keeps the entries on and below the diagonal that is `shift` places above the main one. */
export function lowerTriangle<M extends KeptClass>(a: M, shift?: number): M;
export function lowerTriangle(a: SymmetricMatrix, shift?: number): DenseMatrix;
export function lowerTriangle(a: AnyMatrix, shift = 0): AnyMatrix {
  return band(a, -Infinity, shift);
}

/** Keeps the entries on and above the diagonal that is `shift` places above the main one. */
export function upperTriangle<M extends KeptClass>(a: M, shift?: number): M;
export function upperTriangle(a: SymmetricMatrix, shift?: number): DenseMatrix;
export function upperTriangle(a: AnyMatrix, shift = 0): AnyMatrix {
  return band(a, shift, Infinity);
}

/** The symmetric matrix that has the lower triangle of `a`. */
export function mirrorLower<M extends KeptClass>(a: M): M;
export function mirrorLower(a: SymmetricMatrix): DenseMatrix;
export function mirrorLower(a: AnyMatrix): AnyMatrix {
  requireSquare(a);
  return applyLinear([a], ([part]) =>
    assemble(part, a.rows, a.rows, (put) => {
      part.forEach((value, i, j) => {
        if (i >= j) put(value, i, j);
        if (i > j) put(value, j, i);
      });
    }),
  );
}

function band(a: AnyMatrix, lowest: number, highest: number): AnyMatrix {
  return applyLinear([a], ([part]) =>
    assemble(part, a.rows, a.columns, (put) => {
      part.forEach((value, i, j) => {
        if (j - i >= lowest && j - i <= highest) put(value, i, j);
      });
    }),
  );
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
