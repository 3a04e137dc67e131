import { DimensionError, InputError } from "@minorant/core";
import { requireSquare } from "./checks.js";
import { DenseMatrix } from "./dense-matrix.js";
import type { AnyRealMatrix } from "./kinds.js";
import { svecLength } from "./packed.js";

/** The lower triangle by columns, with the off-diagonal entries times √2, so that svec(A)'svec(B) = trace(AB). */
export function svec(
  given: AnyRealMatrix,
  into: Float64Array = new Float64Array(svecLength(given.rows)),
): Float64Array {
  requireSquare(given);
  const matrix = given instanceof DenseMatrix ? given : given.toDense?.();
  if (!matrix) throw new InputError(`Expected a real matrix, but got ${given.constructor.name}.`);
  const { rows: order, data, rowStride, columnStride } = matrix;
  requireLength(into, order);
  for (let j = 0, at = 0; j < order; j++) {
    into[at++] = data[j * (rowStride + columnStride)];
    for (let i = j + 1; i < order; i++) into[at++] = Math.SQRT2 * data[i * rowStride + j * columnStride];
  }
  return into;
}

/** The inverse of `svec`. It fills both triangles. */
export function smat(vector: Float64Array, into?: DenseMatrix): DenseMatrix {
  const order = into?.rows ?? Math.round((Math.sqrt(8 * vector.length + 1) - 1) / 2);
  requireLength(vector, order);
  const matrix = into ?? new DenseMatrix(order, order);
  requireSquare(matrix);
  const { data, rowStride, columnStride } = matrix;
  for (let j = 0, at = 0; j < order; j++) {
    data[j * (rowStride + columnStride)] = vector[at++];
    for (let i = j + 1; i < order; i++) {
      const value = vector[at++] / Math.SQRT2;
      data[i * rowStride + j * columnStride] = value;
      data[j * rowStride + i * columnStride] = value;
    }
  }
  return matrix;
}

function requireLength(vector: Float64Array, order: number): void {
  if (vector.length === svecLength(order)) return;
  throw new DimensionError(
    `A triangle of order ${order} has ${svecLength(order)} entries, but the vector has ${vector.length}.`,
  );
}
