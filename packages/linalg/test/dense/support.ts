import { setSimdEnabled } from "@minorant/kernels";
import { DenseMatrix, Random } from "@minorant/matrix";
import { afterAll, beforeAll, describe, expect } from "vitest";

/** Every size up to 64, which meets every remainder of the tiles. */
export const SIZES = Array.from({ length: 65 }, (_, n) => n);

/** Declares the same tests for the SIMD kernels and for their twins. */
export function onBothPaths(name: string, declare: () => void): void {
  describe.each([
    ["SIMD", true],
    ["plain", false],
  ])(`${name} on the %s kernels`, (_, simd) => {
    beforeAll(() => setSimdEnabled(simd));
    afterAll(() => setSimdEnabled(true));
    declare();
  });
}

/** The product of the factors, from the definition. */
export function product(...factors: DenseMatrix[]): DenseMatrix {
  return factors.reduce((left, right) => {
    const [a, b] = [left.transpose().clone().data, right.clone().data];
    const depth = left.columns;
    return DenseMatrix.fromFunction(left.rows, right.columns, (i, j) => {
      let sum = 0;
      for (let k = 0; k < depth; k++) sum += a[k + i * depth] * b[k + j * depth];
      return sum;
    });
  });
}

export function largest(a: DenseMatrix): number {
  return a.clone().data.reduce((size, entry) => Math.max(size, Math.abs(entry)), 0);
}

/** The two agree to a few roundings of `size` for each row and column. NaN never agrees. */
export function expectClose(actual: DenseMatrix, expected: DenseMatrix, size = largest(expected)): void {
  expect([actual.rows, actual.columns]).toEqual([expected.rows, expected.columns]);
  const [a, b] = [actual.clone().data, expected.clone().data];
  const error = a.reduce((worst, entry, i) => Math.max(worst, Math.abs(entry - b[i])), 0);
  expect(error).toBeLessThanOrEqual(8 * Number.EPSILON * (actual.rows + actual.columns + 2) * size);
}

/** A X = B up to the rounding of the product, which is what a backward stable solver promises. */
export function expectSolves(a: DenseMatrix, x: DenseMatrix, b: DenseMatrix): void {
  expectClose(product(a, x), b, largest(a) * largest(x) * Math.sqrt(a.columns) + largest(b));
}

export function expectOrthonormal(q: DenseMatrix): void {
  expectClose(product(q.transpose(), q), DenseMatrix.identity(q.columns), 1 + q.rows / (q.columns + 1));
}

export function column(values: Float64Array): DenseMatrix {
  return new DenseMatrix(values.length, 1, values);
}

export function entrywise(a: DenseMatrix, entry: (value: number, i: number, j: number) => number): DenseMatrix {
  return DenseMatrix.fromFunction(a.rows, a.columns, (i, j) => entry(a.get(i, j), i, j));
}

/** The lower triangle, with NaN above it to show up any read there. */
export function lowerOnly(a: DenseMatrix): DenseMatrix {
  return entrywise(a, (value, i, j) => (i >= j ? value : Number.NaN));
}

/** Makes test matrices from one seed. */
export class Samples extends Random {
  /** The same entries in one of four layouts, with NaN in the gaps. */
  view(a: DenseMatrix): DenseMatrix {
    const { rows, columns } = a;
    const strides = [
      [1, rows],
      [1, rows + 3],
      [columns + 1, 1],
      [2, 2 * rows + 1],
    ][this.integer(4)];
    const data = new Float64Array(1 + rows * strides[0] + columns * strides[1]).fill(Number.NaN);
    return new DenseMatrix(rows, columns, data.subarray(1), strides[0], strides[1]).copyFrom(a);
  }

  ofRank(rows: number, columns: number, rank: number): DenseMatrix {
    return product(this.normalMatrix(rows, rank), this.normalMatrix(rank, columns));
  }

  symmetric(order: number): DenseMatrix {
    const a = this.normalMatrix(order, order);
    return entrywise(a, (value, i, j) => value + a.get(j, i));
  }

  semidefinite(order: number, rank: number): DenseMatrix {
    const factor = this.normalMatrix(order, rank);
    return product(factor, factor.transpose());
  }

  definite(order: number): DenseMatrix {
    return entrywise(this.semidefinite(order, order), (value, i, j) => value + (i === j ? 1 : 0));
  }

  /** Powers of two between 2^±range. */
  scales(count: number, range: number): Float64Array {
    return new Float64Array(count).map(() => 2 ** Math.round(this.uniform(-range, range)));
  }

  /** A plain, a rank-deficient, a graded, and a huge or tiny matrix. */
  generalKinds(rows: number, columns: number): DenseMatrix[] {
    const [left, right] = [this.scales(rows, 30), this.scales(columns, 30)];
    const extreme = rows % 2 ? 1e200 : 1e-200;
    return [
      this.normalMatrix(rows, columns),
      this.ofRank(rows, columns, Math.min(rows, columns) >> 1),
      entrywise(this.normalMatrix(rows, columns), (value, i, j) => value * left[i] * right[j]),
      entrywise(this.normalMatrix(rows, columns), (value) => value * extreme),
    ];
  }

  symmetricKinds(order: number): DenseMatrix[] {
    const scales = this.scales(order, 30);
    const extreme = order % 2 ? 1e200 : 1e-200;
    return [
      this.symmetric(order),
      this.semidefinite(order, order >> 1),
      entrywise(this.symmetric(order), (value, i, j) => value * scales[i] * scales[j]),
      entrywise(this.symmetric(order), (value, i, j) => (i === j ? 0 : value * extreme)),
    ];
  }
}
