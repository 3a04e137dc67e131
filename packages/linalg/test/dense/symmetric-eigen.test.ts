import { InputError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { expect, it } from "vitest";
import {
  rarerSignEigen,
  type SymmetricEigen,
  symmetricEigen,
  symmetricEigenvalues,
  tridiagonalEigen,
} from "../../src/index.js";
import {
  column,
  entrywise,
  expectClose,
  expectOrthonormal,
  lowerOnly,
  onBothPaths,
  product,
  Samples,
  SIZES,
} from "./support.js";

function expectDecomposes(a: DenseMatrix, { values, vectors }: SymmetricEigen): void {
  const size = Math.max(0, ...values.map(Math.abs));
  expect(values.every((value, i) => i === 0 || value >= values[i - 1])).toBe(true);
  expectOrthonormal(vectors);
  expectClose(
    product(
      entrywise(vectors, (value, _, j) => value * values[j]),
      vectors.transpose(),
    ),
    a,
    size / 2,
  );
}

function checkTridiagonal(order: number, diagonal: (i: number) => number, beside: (i: number) => number): Float64Array {
  const d = new Float64Array(order).map((_, i) => diagonal(i));
  const e = new Float64Array(order - 1).map((_, i) => beside(i));
  const a = DenseMatrix.fromFunction(order, order, (i, j) => [d[i], e[Math.min(i, j)]][Math.abs(i - j)] ?? 0);
  const result = tridiagonalEigen(d, e);
  expectDecomposes(a, result);
  expectClose(column(symmetricEigenvalues(a)), column(result.values));
  return result.values;
}

onBothPaths("rarerSignEigen", () => {
  it.each([0, 1, 2, 3, 20, 33, 75])("finds the planted eigenpairs of the rarer sign at order %i", (n) => {
    const normal = (i: number) => Math.cos(i * i);
    const squares = Array.from({ length: n }, (_, i) => normal(i) ** 2).reduce((sum, square) => sum + square, 0);
    const q = DenseMatrix.fromFunction(n, n, (i, j) => (i === j ? 1 : 0) - (2 * normal(i) * normal(j)) / squares);
    const compose = (vectors: DenseMatrix, valueAt: (j: number) => number) =>
      product(
        entrywise(vectors, (entry, _, j) => entry * valueAt(j)),
        vectors.transpose(),
      );
    for (const negatives of new Set([0, n >> 3, n >> 1, n - (n >> 2), n])) {
      // Each eigenvalue occurs twice, so that some of the pairs are deflated.
      const planted = (j: number) => (j < negatives ? -1 : 1) * (1 + (j >> 1) / n);
      const { values, vectors, negative } = rarerSignEigen(lowerOnly(compose(q, planted)));
      expect(negative).toBe(2 * negatives <= n);
      expect(values).toHaveLength(Math.min(negatives, n - negatives));
      expectOrthonormal(vectors);
      const part = compose(q, (j) => (j < negatives === negative ? planted(j) : 0));
      expectClose(
        compose(vectors, (j) => values[j]),
        part,
        1,
      );
    }
  });
});

onBothPaths("symmetricEigen", () => {
  it("rebuilds plain, singular and badly scaled matrices at every size", () => {
    const samples = new Samples(1);
    for (const n of [...SIZES, 139]) {
      for (const a of samples.symmetricKinds(n)) {
        const stored = samples.view(lowerOnly(a));
        const result = symmetricEigen(stored);
        expectDecomposes(a, result);
        expectClose(column(symmetricEigenvalues(stored)), column(result.values));
      }
    }
  });

  it("handles repeated eigenvalues and columns that need no reflection", () => {
    const n = 90;
    const entries: ((i: number, j: number) => number)[] = [
      () => 0,
      () => 1,
      (i, j) => (i === j ? i % 3 : 0),
      (i, j) => (i + j === n - 1 ? 1 : 0),
      (i, j) => (Math.floor(i / 7) === Math.floor(j / 7) ? 1 + (i === j ? 1 : 0) : 0),
      (i, j) => 1 / (i + j + 1),
    ];
    for (const entry of entries) {
      const a = DenseMatrix.fromFunction(n, n, entry);
      expectDecomposes(a, symmetricEigen(a));
    }
  });

  it("finds the spectrum of the second difference", () => {
    const values = checkTridiagonal(
      130,
      () => 2,
      () => -1,
    );
    expectClose(
      column(values),
      DenseMatrix.fromFunction(130, 1, (k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / 131)),
      0.1,
    );
  });

  it("separates the clusters of glued Wilkinson matrices, and of graded ones", () => {
    for (const glue of [1e-3, 1e-8, 1e-14])
      checkTridiagonal(
        126,
        (i) => Math.abs((i % 21) - 10),
        (i) => (i % 21 === 20 ? glue : 1),
      );
    checkTridiagonal(
      100,
      (i) => 10 ** (-3 * i),
      (i) => 10 ** (-3 * i - 1),
    );
    checkTridiagonal(
      100,
      (i) => 10 ** (3 * (i - 99)),
      (i) => 10 ** (3 * (i - 99) + 1),
    );
    checkTridiagonal(
      100,
      () => 1,
      (i) => 1e-14 * (1 + (i % 5)),
    );
    checkTridiagonal(
      100,
      () => 0,
      (i) => (i % 2 ? 1e-170 : 1),
    );
  });

  it("refuses entries that are not finite", () => {
    for (const value of [Number.NaN, Infinity]) {
      expect(() => symmetricEigen(DenseMatrix.fromDiagonal([1, value, 2]))).toThrow(`entry (1, 1) is ${value}`);
      expect(() => tridiagonalEigen(Float64Array.of(1, 2), Float64Array.of(value))).toThrow(InputError);
    }
  });
});
