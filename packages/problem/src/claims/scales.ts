import type { SparseMatrix } from "@minorant/matrix";

// The data set the scale of every error. The answer can make that scale smaller, and never larger.

/** Rounding a point or its multipliers to doubles moves a sum by this share of its terms, or by less. */
export const ROUNDING = 8 * Number.EPSILON;
/** That rounding is forgiven up to this share of the scale, whatever the size of the terms… */
const FORGIVEN_SHARE = 1e-6;
/** …and beyond it only for terms up to this multiple of the size that the data account for. */
const HEADROOM = 1e3;
/** A sum is held to an absolute tolerance unless its unit, or all its coefficients, are this many times below 1. */
export const SMALL = 100;

/**
 * The scale of the error in one sum. `data` is what the sides or costs allow. A sum whose `terms` are smaller than that
 * is measured against them, down to a floor that passes a sum of nothing but noise.
 */
export function scaleOf(data: number, terms: number, unit: number): number {
  return Math.min(data, terms + Math.min(1, SMALL * unit));
}

/** The most that rounding may excuse in a sum. `expected` is the size that the data account for in its terms. */
export function roundingLimit(scale: number, expected: number): number {
  return Math.max(FORGIVEN_SHARE * scale, ROUNDING * HEADROOM * expected);
}

/** The range of the coefficients in each of several constraints. */
export class Coefficients {
  private readonly smallest: Float64Array;
  private readonly largest: Float64Array;

  constructor(length: number) {
    this.smallest = new Float64Array(length).fill(Infinity);
    this.largest = new Float64Array(length);
  }

  static ofRows({ rows, nonzeros, rowIndices, values }: SparseMatrix): Coefficients {
    const coefficients = new Coefficients(rows);
    for (let k = 0; k < nonzeros; k++) coefficients.note(rowIndices[k], values[k]);
    return coefficients;
  }

  note(index: number, value: number): void {
    const size = Math.abs(value);
    if (size > this.largest[index]) this.largest[index] = size;
    if (size !== 0 && size < this.smallest[index]) this.smallest[index] = size;
  }

  /** What stands for the 1 in 1 + |side|. It follows a constraint that was multiplied by a large or small number. */
  one(index: number): number {
    const largest = this.largest[index];
    return largest === 0 ? 1 : Math.min(SMALL * largest, Math.max(1, this.smallest[index]));
  }

  /** The same, for an error that is absolute unless the constraint was multiplied by a small number. */
  absolute(index: number): number {
    return Math.min(1, this.one(index));
  }
}

/** The median size of the entries that are not zero, or 0 if there are none. */
export function medianSize(values: Float64Array): number {
  const sizes = values.filter((value) => value !== 0).map(Math.abs);
  return sizes.sort()[sizes.length >> 1] ?? 0;
}
