// The only module that imports ml-matrix, so that a bundle which converts nothing leaves it out.
import { type AbstractMatrix, Matrix } from "ml-matrix";
import { DenseMatrix } from "./dense-matrix.js";
import { type AnyRealMatrix, requireReal } from "./kinds.js";

/** A copy of a matrix or a view of ml-matrix. */
export function fromMlMatrix(matrix: AbstractMatrix): DenseMatrix {
  return DenseMatrix.fromFunction(matrix.rows, matrix.columns, (i, j) => matrix.get(i, j));
}

/** A copy for ml-matrix. */
export function toMlMatrix(matrix: AnyRealMatrix): Matrix {
  requireReal(matrix);
  const result = new Matrix(matrix.rows, matrix.columns);
  matrix.forEach((value, i, j) => {
    result.set(i, j, value);
  });
  return result;
}
