import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import { readNumbers } from "./numbers.js";

/** A matrix, also from another copy of the library, or an array of its rows. */
export type MatrixLike = SparseMatrix | DenseMatrix | readonly ArrayLike<number>[];

/** @internal A checked, sparse copy of a matrix that must have so many columns. */
export function readMatrix(name: string, given: MatrixLike, columns: number): SparseMatrix {
  const matrix = toSparse(name, given, columns);
  if (matrix.columns === columns) return matrix;
  throw new DimensionError(`${name} has ${matrix.columns} columns, but there are ${columns} variables.`);
}

/** Matrices are known by their fields and not by their class, since a user's module may load its own library. */
function toSparse(name: string, given: MatrixLike, width: number): SparseMatrix {
  if (Array.isArray(given)) return fromRows(name, given, width);
  if (typeof given === "object" && given !== null && "columnStarts" in given) {
    const { rows, columns, columnStarts, rowIndices } = given;
    const values = readNumbers(name, given.values, given.values.length, 0);
    return new SparseMatrix(rows, columns, Int32Array.from(columnStarts), Int32Array.from(rowIndices), values);
  }
  if (typeof (given as Partial<DenseMatrix>)?.get === "function") {
    const dense = given as DenseMatrix;
    const copy = DenseMatrix.fromFunction(dense.rows, dense.columns, (i, j) => dense.get(i, j));
    return toSparse(name, SparseMatrix.fromDense(copy), width);
  }
  throw new InputError(`${name} must be a SparseMatrix, a DenseMatrix or an array of rows.`);
}

function fromRows(name: string, rows: readonly ArrayLike<number>[], width: number): SparseMatrix {
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  rows.forEach((row, i) => {
    if (typeof row !== "object" || row === null) throw new InputError(`${name} must be an array of rows of numbers.`);
    readNumbers(`${name}, in row ${i},`, row, width, 0).forEach((value, j) => {
      if (value === 0) return;
      rowIndices.push(i);
      columnIndices.push(j);
      values.push(value);
    });
  });
  return SparseMatrix.fromTriplets(rows.length, width, rowIndices, columnIndices, values);
}
