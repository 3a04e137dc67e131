// The only module that imports ml-matrix, so that a bundle which converts nothing leaves it out.
import { type AbstractMatrix, Matrix } from "ml-matrix";
import { DenseMatrix } from "./dense-matrix.js";
import type { SparseMatrix } from "./sparse-matrix.js";
import type { SymmetricMatrix } from "./symmetric-matrix.js";

/** A copy of a matrix or a view of ml-matrix. */
export function fromMlMatrix(matrix: AbstractMatrix): DenseMatrix {
  return DenseMatrix.fromFunction(matrix.rows, matrix.columns, (i, j) => matrix.get(i, j));
}

/** A copy for ml-matrix. */
export function toMlMatrix(matrix: DenseMatrix | SymmetricMatrix | SparseMatrix): Matrix {
  const result = new Matrix(matrix.rows, matrix.columns);
  (matrix instanceof DenseMatrix ? matrix : matrix.toDense()).forEach((value, i, j) => {
    result.set(i, j, value);
  });
  return result;
}
