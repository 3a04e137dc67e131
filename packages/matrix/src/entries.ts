// What dense and sparse matrices have in common, so that each operation on them is written once.
import { DenseMatrix } from "./dense-matrix.js";
import { SparseBuilder } from "./sparse-builder.js";
import { SparseMatrix } from "./sparse-matrix.js";

export type RealMatrix = DenseMatrix | SparseMatrix;

/** Receives one entry. */
export type Visitor = (value: number, row: number, column: number) => void;

/** A new matrix of the same kind as `model`, that is the sum of the entries which `fill` passes to `add`. */
export function assemble<M extends RealMatrix>(
  model: M,
  rows: number,
  columns: number,
  fill: (add: Visitor) => void,
): M {
  if (model instanceof SparseMatrix) {
    const builder = new SparseBuilder();
    fill((value, i, j) => builder.add(i, j, value));
    return builder.build(rows, columns) as M;
  }
  const result = new DenseMatrix(rows, columns);
  const { data } = result;
  fill((value, i, j) => {
    data[i + j * rows] += value;
  });
  return result as M;
}

/** The entries of a dense matrix, column after column. They are copied only if the matrix is not contiguous. */
export function entriesOf(matrix: DenseMatrix): Float64Array {
  return (matrix.contiguous ? matrix : matrix.clone()).data.subarray(0, matrix.rows * matrix.columns);
}
