import { requireSameShape } from "./checks.js";
import { type Complex, ComplexMatrix } from "./complex-matrix.js";
import { DenseMatrix } from "./dense-matrix.js";
import { assemble, entriesOf, type RealMatrix } from "./entries.js";
import {
  type AnyMatrix,
  type AnyRealMatrix,
  applyLinear,
  asComplex,
  asDense,
  type Mixed,
  requireReal,
  unpacked,
} from "./kinds.js";
import { SparseMatrix } from "./sparse-matrix.js";
import { SymmetricMatrix } from "./symmetric-matrix.js";

/** A + factor · B. */
export function add<M extends AnyMatrix>(a: M, b: M, factor?: number): M;
export function add<A extends AnyMatrix, B extends AnyMatrix>(a: A, b: B, factor?: number): Mixed<A | B>;
export function add(a: AnyMatrix, b: AnyMatrix, factor = 1): AnyMatrix {
  requireSameShape(a, b);
  if (a instanceof SymmetricMatrix && b instanceof SymmetricMatrix) {
    return new SymmetricMatrix(
      a.order,
      a.data.map((value, k) => value + factor * b.data[k]),
    );
  }
  return applyLinear([a, b], ([first, second]) => addAlike(first, second, factor));
}

function addAlike(a: RealMatrix, b: RealMatrix, factor: number): RealMatrix {
  if (a instanceof SparseMatrix) {
    return assemble(a, a.rows, a.columns, (put) => {
      a.forEach(put);
      b.forEach((value, i, j) => {
        put(factor * value, i, j);
      });
    });
  }
  const result = a.clone();
  const entries = entriesOf(asDense(b));
  for (let k = 0; k < entries.length; k++) result.data[k] += factor * entries[k];
  return result;
}

/** A − B. */
export function subtract<M extends AnyMatrix>(a: M, b: M): M;
export function subtract<A extends AnyMatrix, B extends AnyMatrix>(a: A, b: B): Mixed<A | B>;
export function subtract(a: AnyMatrix, b: AnyMatrix): AnyMatrix {
  return add(a, b, -1);
}

/** factor · A. */
export function scale<M extends AnyMatrix>(a: M, factor: M extends ComplexMatrix ? number | Complex : number): M;
export function scale(a: AnyMatrix, factor: Complex): ComplexMatrix;
export function scale(a: AnyMatrix, factor: number | Complex): AnyMatrix {
  if (typeof factor === "object") {
    const { real, imaginary } = asComplex(a);
    return new ComplexMatrix(
      add(scale(real, factor.real), imaginary, -factor.imaginary),
      add(scale(imaginary, factor.real), real, factor.imaginary),
    );
  }
  if (a instanceof ComplexMatrix) return a.mapParts((part) => scale(part, factor));
  requireReal(a);
  const result = a.clone();
  const entries = result instanceof SparseMatrix ? result.values : result.data;
  for (let k = 0; k < entries.length; k++) entries[k] *= factor;
  return result;
}

type EntryMap = (value: number, row: number, column: number) => number;

/** Applies `entry` to each entry of a dense or a symmetric matrix, or to each stored entry of a sparse one. */
export function mapEntries<M extends RealMatrix>(a: M, entry: EntryMap): M;
export function mapEntries(a: SymmetricMatrix, entry: EntryMap): DenseMatrix;
export function mapEntries(a: AnyRealMatrix, entry: EntryMap): RealMatrix {
  const result = unpacked(a).clone();
  const entries = result instanceof DenseMatrix ? result.data : result.values;
  let at = 0;
  a.forEach((value, i, j) => {
    entries[at++] = entry(value, i, j);
  });
  return result;
}

/** The entrywise (Hadamard) product. With a sparse `a` and a real `b`, it has the pattern of `a`. */
export function multiplyEntries<M extends RealMatrix>(a: M, b: AnyRealMatrix): M;
export function multiplyEntries(a: SymmetricMatrix, b: SymmetricMatrix): SymmetricMatrix;
export function multiplyEntries<A extends AnyMatrix, B extends AnyMatrix>(a: A, b: B): Mixed<A | B>;
export function multiplyEntries(a: AnyMatrix, b: AnyMatrix): AnyMatrix {
  requireSameShape(a, b);
  if (a instanceof ComplexMatrix || b instanceof ComplexMatrix)
    return applyBilinear(a, b, (p, q) => multiplyEntries(p, q));
  if (a instanceof SymmetricMatrix && b instanceof SymmetricMatrix) {
    return new SymmetricMatrix(
      a.order,
      a.data.map((value, k) => value * b.data[k]),
    );
  }
  requireReal(b);
  return mapEntries(unpacked(a), (value, i, j) => value * b.get(i, j));
}

/** Extends a product of real matrices to complex ones. */
export function applyBilinear(
  a: AnyMatrix,
  b: AnyMatrix,
  product: (a: DenseMatrix, b: DenseMatrix) => DenseMatrix,
): ComplexMatrix {
  const [p, q] = [asComplex(a), asComplex(b)];
  return new ComplexMatrix(
    subtract(product(p.real, q.real), product(p.imaginary, q.imaginary)),
    add(product(p.real, q.imaginary), product(p.imaginary, q.real)),
  );
}
