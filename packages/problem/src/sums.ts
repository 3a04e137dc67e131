import type { SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "./problem.js";

/** A bound of this size or more, on its own side of zero, counts as no bound. */
export const INFINITE_BOUND = 1e20;

/** Multiplying by 2²⁷ + 1 splits a double into two halves whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;

/** a·b − fl(a·b), exactly unless the product underflows. It is 0 where the splitting overflows. */
function productError(a: number, b: number, product: number): number {
  const scaledA = SPLITTER * a;
  const highA = scaledA - (scaledA - a);
  const lowA = a - highA;
  const scaledB = SPLITTER * b;
  const highB = scaledB - (scaledB - b);
  const lowB = b - highB;
  const error = highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
  return Number.isFinite(error) ? error : 0;
}

/**
 * Sums of products, as accurate as if they were computed in twice the precision (Ogita, Rump and Oishi, 2005). Large
 * terms that cancel therefore cannot hide a small remainder.
 * @internal
 */
export class Sums {
  /** The sums, rounded to doubles. */
  readonly values: Float64Array;
  /** What the rounding left out. */
  readonly remainders: Float64Array;
  /** The sums of the sizes of the terms. */
  readonly sizes: Float64Array;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.remainders = new Float64Array(length);
    this.sizes = new Float64Array(length);
  }

  /** Adds a·b. */
  add(index: number, a: number, b = 1): void {
    const term = a * b;
    if (term === 0) return;
    const before = this.values[index];
    const sum = before + term;
    const taken = sum - before;
    const lost = before - (sum - taken) + (term - taken) + productError(a, b, term) + this.remainders[index];
    const value = Number.isFinite(sum) ? sum + lost : sum;
    this.values[index] = value;
    this.remainders[index] = lost - (value - sum);
    this.sizes[index] += Math.abs(term);
  }

  /** Adds a·b·c. */
  addTriple(index: number, a: number, b: number, c: number): void {
    const product = a * b;
    this.add(index, product, c);
    this.add(index, productError(a, b, product), c);
  }

  /** The sum minus `side`, with the digits that the rounded sum has lost. */
  minus(index: number, side: number): number {
    return this.values[index] - side + this.remainders[index];
  }

  /** Adds Ax. */
  addProduct({ columns, columnStarts, rowIndices, values }: SparseMatrix, x: Float64Array): this {
    for (let j = 0; j < columns; j++) {
      if (x[j] === 0) continue;
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) this.add(rowIndices[k], values[k], x[j]);
    }
    return this;
  }

  /** Adds A'y. */
  addTransposedProduct({ columns, columnStarts, rowIndices, values }: SparseMatrix, y: Float64Array): this {
    for (let j = 0; j < columns; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) this.add(j, values[k], y[rowIndices[k]]);
    }
    return this;
  }

  /** Adds sign·Qx, for the lower triangle of Q. */
  addSymmetricProduct(triangle: SparseMatrix | undefined, x: Float64Array, sign: number): this {
    triangle?.forEach((value, i, j) => {
      this.add(i, sign * value, x[j]);
      if (i !== j) this.add(j, sign * value, x[i]);
    });
    return this;
  }

  /** Adds sign·x'Qx/2 to one sum, for the lower triangle of Q. */
  addHalfQuadratic(index: number, triangle: SparseMatrix | undefined, x: Float64Array, sign: number): this {
    triangle?.forEach((value, i, j) => {
      this.addTriple(index, (i === j ? 0.5 : 1) * sign * value, x[i], x[j]);
    });
    return this;
  }
}

/** NaN if any value is. */
export function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** 1 for a minimisation and −1 for a maximisation. */
export function senseSign(problem: ConicProblem): number {
  return problem.sense === "minimize" ? 1 : -1;
}

/** The largest error so far, and its place. NaN counts as infinite. */
export class Worst {
  error = 0;
  private kind = "";
  private index = 0;
  private names: readonly string[] | undefined;

  note(error: number, kind: string, index: number, names?: readonly string[]): void {
    if (error <= this.error) return;
    this.error = Number.isNaN(error) ? Infinity : error;
    this.kind = kind;
    this.index = index;
    this.names = names;
  }

  get place(): string {
    return `${this.kind} ${this.names?.[this.index] ?? this.index}`;
  }
}
