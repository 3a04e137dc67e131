import { requireSameShape } from "./checks.js";
import { type Complex, ComplexMatrix } from "./complex-matrix.js";
import { DenseMatrix } from "./dense-matrix.js";
import { assemble, entriesOf, type RealMatrix, requireSameKind } from "./entries.js";
import { SparseMatrix } from "./sparse-matrix.js";

/** A + factor · B. */
export function add<M extends RealMatrix | ComplexMatrix>(a: M, b: M, factor = 1): M {
  requireSameKind(a, b);
  requireSameShape(a, b);
  if (a instanceof ComplexMatrix) {
    const { real, imaginary } = b as ComplexMatrix;
    return new ComplexMatrix(add(a.real, real, factor), add(a.imaginary, imaginary, factor)) as M;
  }
  if (a instanceof SparseMatrix) {
    return assemble(a, a.rows, a.columns, (put) => {
      a.forEach(put);
      (b as SparseMatrix).forEach((value, i, j) => {
        put(factor * value, i, j);
      });
    });
  }
  const result = a.clone();
  const entries = entriesOf(b as DenseMatrix);
  for (let k = 0; k < entries.length; k++) result.data[k] += factor * entries[k];
  return result as M;
}

/** A − B. */
export function subtract<M extends RealMatrix | ComplexMatrix>(a: M, b: M): M {
  return add(a, b, -1);
}

/** factor · A. */
export function scale<M extends RealMatrix | ComplexMatrix>(
  a: M,
  factor: M extends ComplexMatrix ? number | Complex : number,
): M;
export function scale(a: RealMatrix | ComplexMatrix, factor: number | Complex): RealMatrix | ComplexMatrix {
  if (a instanceof ComplexMatrix) {
    if (typeof factor === "number") return a.mapParts((part) => scale(part, factor));
    const real = add(scale(a.real, factor.real), a.imaginary, -factor.imaginary);
    return new ComplexMatrix(real, add(scale(a.imaginary, factor.real), a.real, factor.imaginary));
  }
  const result = a.clone();
  const entries = result instanceof DenseMatrix ? result.data : result.values;
  for (let k = 0; k < entries.length; k++) entries[k] *= factor as number;
  return result;
}

/** Applies `entry` to each entry of a dense matrix, or to each stored entry of a sparse one. */
export function mapEntries<M extends RealMatrix>(
  a: M,
  entry: (value: number, row: number, column: number) => number,
): M {
  const result = a.clone();
  const entries = result instanceof DenseMatrix ? result.data : result.values;
  let at = 0;
  a.forEach((value, i, j) => {
    entries[at++] = entry(value, i, j);
  });
  return result as M;
}

/** The entrywise (Hadamard) product. A sparse result has the pattern of `a`. */
export function multiplyEntries<M extends RealMatrix>(a: M, b: RealMatrix): M {
  requireSameShape(a, b);
  return mapEntries(a, (value, i, j) => value * b.get(i, j));
}
