import { InputError } from "@minorant/core";
import { requireSameShape, requireSquare } from "./checks.js";
import { type Complex, ComplexMatrix } from "./complex-matrix.js";
import { type AnyMatrix, type AnyRealMatrix, asComplex, requireReal } from "./kinds.js";
import { SparseMatrix } from "./sparse-matrix.js";

/** Folds the entries of a dense or a symmetric matrix, or the stored entries of a sparse one, column after column. */
export function reduceEntries<Total>(
  a: AnyRealMatrix,
  combine: (total: Total, value: number, row: number, column: number) => Total,
  start: Total,
): Total {
  requireReal(a);
  let total = start;
  a.forEach((value, i, j) => {
    total = combine(total, value, i, j);
  });
  return total;
}

export function sumEntries(a: ComplexMatrix): Complex;
export function sumEntries(a: AnyRealMatrix): number;
export function sumEntries(a: AnyMatrix): number | Complex {
  if (a instanceof ComplexMatrix) return { real: sumEntries(a.real), imaginary: sumEntries(a.imaginary) };
  return reduceEntries(a, (sum, value) => sum + value, 0);
}

export function rowSums(a: AnyRealMatrix): Float64Array {
  return sumLines(a, "rows", (value) => value);
}

export function columnSums(a: AnyRealMatrix): Float64Array {
  return sumLines(a, "columns", (value) => value);
}

function sumLines(a: AnyRealMatrix, lines: "rows" | "columns", term: (value: number) => number): Float64Array {
  requireReal(a);
  const sums = new Float64Array(a[lines]);
  a.forEach((value, i, j) => {
    sums[lines === "rows" ? i : j] += term(value);
  });
  return sums;
}

/** The least and the greatest entry, counting the zeros that a sparse matrix leaves out. */
export function entryRange(a: AnyRealMatrix): { lower: number; upper: number } {
  const hasZero = a instanceof SparseMatrix && a.nonzeros < a.rows * a.columns;
  return {
    lower: reduceEntries(a, (least, value) => Math.min(least, value), hasZero ? 0 : Infinity),
    upper: reduceEntries(a, (greatest, value) => Math.max(greatest, value), hasZero ? 0 : -Infinity),
  };
}

export function trace(a: ComplexMatrix): Complex;
export function trace(a: AnyRealMatrix): number;
export function trace(a: AnyMatrix): number | Complex {
  if (a instanceof ComplexMatrix) return { real: trace(a.real), imaginary: trace(a.imaginary) };
  requireSquare(a);
  let sum = 0;
  for (let i = 0; i < a.rows; i++) sum += a.get(i, i);
  return sum;
}

/** Σ aᵢⱼbᵢⱼ = trace(A'B). For complex matrices, the entries of A are conjugated. */
export function innerProduct(a: AnyRealMatrix, b: AnyRealMatrix): number;
export function innerProduct(a: ComplexMatrix, b: AnyMatrix): Complex;
export function innerProduct(a: AnyMatrix, b: ComplexMatrix): Complex;
export function innerProduct(a: AnyMatrix, b: AnyMatrix): number | Complex {
  requireSameShape(a, b);
  if (a instanceof ComplexMatrix || b instanceof ComplexMatrix) {
    const [p, q] = [asComplex(a), asComplex(b)];
    return {
      real: innerProduct(p.real, q.real) + innerProduct(p.imaginary, q.imaginary),
      imaginary: innerProduct(p.real, q.imaginary) - innerProduct(p.imaginary, q.real),
    };
  }
  const [visited, other] = b instanceof SparseMatrix ? [b, a] : [a, b];
  return reduceEntries(visited, (sum, value, i, j) => sum + value * other.get(i, j), 0);
}

/** `"one"` and `"infinity"` are the largest sums of moduli in a column and in a row; `"max"` is the largest modulus. */
export type NormKind = "frobenius" | "one" | "infinity" | "max";

export function matrixNorm(a: AnyMatrix, kind: NormKind = "frobenius"): number {
  if (a instanceof ComplexMatrix) return matrixNorm(a.modulus(), kind);
  switch (kind) {
    case "max":
      return reduceEntries(a, (largest, value) => Math.max(largest, Math.abs(value)), 0);
    case "one":
    case "infinity":
      return sumLines(a, kind === "one" ? "columns" : "rows", Math.abs).reduce((x, y) => Math.max(x, y), 0);
    case "frobenius": {
      // Dividing by the largest entry keeps the squares in range.
      const largest = matrixNorm(a, "max");
      if (!(largest > 0 && largest < Infinity)) return largest;
      return largest * Math.sqrt(reduceEntries(a, (sum, value) => sum + (value / largest) ** 2, 0));
    }
    default:
      throw new InputError(`The norm must be "frobenius", "one", "infinity" or "max", but it is ${kind}.`);
  }
}
