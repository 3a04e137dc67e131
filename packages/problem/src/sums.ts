import type { SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "./problem.js";

/** A bound of this size or more, on its own side of zero, counts as no bound. */
export const INFINITE_BOUND = 1e20;

/** Sums, each with the size of its largest term: the scale against which its error is measured. */
export class Sums {
  readonly values: Float64Array;
  readonly sizes: Float64Array;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.sizes = new Float64Array(length);
  }

  add(index: number, term: number): void {
    this.values[index] += term;
    const size = Math.abs(term);
    if (size > this.sizes[index]) this.sizes[index] = size;
  }

  /** Adds Ax. */
  addProduct({ columns, columnStarts, rowIndices, values }: SparseMatrix, x: Float64Array): this {
    for (let j = 0; j < columns; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) this.add(rowIndices[k], values[k] * x[j]);
    }
    return this;
  }

  /** Adds A'y. */
  addTransposedProduct({ columns, columnStarts, rowIndices, values }: SparseMatrix, y: Float64Array): this {
    for (let j = 0; j < columns; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) this.add(j, values[k] * y[rowIndices[k]]);
    }
    return this;
  }

  /** Adds factor·Qx, for the lower triangle of Q. */
  addSymmetricProduct(triangle: SparseMatrix | undefined, x: Float64Array, factor: number): this {
    triangle?.forEach((value, i, j) => {
      this.add(i, factor * value * x[j]);
      if (i !== j) this.add(j, factor * value * x[i]);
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

/** x'Qx/2, for the lower triangle of Q. */
export function halfQuadratic(triangle: SparseMatrix | undefined, x: Float64Array): number {
  let sum = 0;
  triangle?.forEach((value, i, j) => {
    sum += (i === j ? 0.5 : 1) * value * x[i] * x[j];
  });
  return sum;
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
