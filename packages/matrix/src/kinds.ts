// How the four classes of matrices meet in one operation.

import { InputError } from "@minorant/core";
import { ComplexMatrix } from "./complex-matrix.js";
import { DenseMatrix } from "./dense-matrix.js";
import type { RealMatrix } from "./entries.js";
import { SparseMatrix } from "./sparse-matrix.js";
import { SymmetricMatrix } from "./symmetric-matrix.js";

export type AnyRealMatrix = RealMatrix | SymmetricMatrix;
export type AnyMatrix = AnyRealMatrix | ComplexMatrix;

/** The result for operands of different classes: complex if one of them is, and otherwise dense. */
export type Mixed<Operands> = ComplexMatrix extends Operands ? ComplexMatrix : DenseMatrix;

/** Types do not protect a caller in plain JavaScript. */
export function requireReal(matrix: unknown): asserts matrix is AnyRealMatrix {
  if (matrix instanceof DenseMatrix || matrix instanceof SparseMatrix || matrix instanceof SymmetricMatrix) return;
  const advice = matrix instanceof ComplexMatrix ? " Pass its real or its imaginary part." : "";
  throw new InputError(`Expected a real matrix, but got ${matrix?.constructor?.name ?? matrix}.${advice}`);
}

/** The matrix itself if it is dense, and otherwise a dense copy. */
export function asDense(matrix: AnyMatrix): DenseMatrix {
  requireReal(matrix);
  return matrix instanceof DenseMatrix ? matrix : matrix.toDense();
}

/** A dense or a sparse matrix as it is, and a symmetric one with both triangles. */
export function unpacked(matrix: AnyMatrix): RealMatrix {
  return matrix instanceof SparseMatrix ? matrix : asDense(matrix);
}

export function asComplex(matrix: AnyMatrix): ComplexMatrix {
  return matrix instanceof ComplexMatrix ? matrix : new ComplexMatrix(asDense(matrix));
}

/** Extends an operation that is linear in its operands together, and takes them all dense or all sparse, to any classes. */
export function applyLinear(operands: readonly AnyMatrix[], operation: (parts: RealMatrix[]) => RealMatrix): AnyMatrix {
  if (operands.every((matrix) => matrix instanceof SparseMatrix)) return operation([...operands]);
  if (!operands.some((matrix) => matrix instanceof ComplexMatrix)) return operation(operands.map(asDense));
  const complex = operands.map(asComplex);
  const part = (name: "real" | "imaginary") => asDense(operation(complex.map((matrix) => matrix[name])));
  return new ComplexMatrix(part("real"), part("imaginary"));
}
