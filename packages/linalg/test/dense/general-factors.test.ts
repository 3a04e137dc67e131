import { InputError, PivotError } from "@minorant/core";
import { DenseMatrix, pickLines, SparseMatrix, toMlMatrix } from "@minorant/matrix";
import fc from "fast-check";
import * as ml from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  determinant,
  inverse,
  leastSquares,
  lu,
  nonnegativeLeastSquares,
  pivotedCholesky,
  pivotedQr,
  sparseProduct,
  svd,
} from "../../src/index.js";
import {
  column,
  entrywise,
  expectClose,
  expectOrthonormal,
  expectSolves,
  largest,
  lowerOnly,
  onBothPaths,
  product,
  Samples,
  SIZES,
} from "./support.js";

onBothPaths("lu", () => {
  it("rebuilds matrices of every size, rank and scale", () => {
    const samples = new Samples(1);
    for (const n of SIZES) {
      for (const a of samples.generalKinds(n, n)) {
        const factor = lu(samples.view(a));
        expect(largest(factor.lower())).toBeLessThanOrEqual(1);
        expectClose(product(factor.lower(), factor.upper()), pickLines(a, { rows: factor.permutation }));
      }
    }
  });

  it("solves, inverts and gives ml-matrix's determinant", () => {
    const samples = new Samples(2);
    for (const n of [...SIZES.slice(1), 150]) {
      const [a, b] = [samples.normalMatrix(n, n), samples.normalMatrix(n, 1 + (n % 3))];
      expectSolves(a, lu(a).solve(samples.view(b)), b);
      expectSolves(a, inverse(a), DenseMatrix.identity(n));
      expect(determinant(a) / ml.determinant(toMlMatrix(a))).toBeCloseTo(1, 9);
    }
  });

  it("sees through the rounding in the pivots of a singular matrix, but solves an ill-conditioned one", () => {
    const samples = new Samples(9);
    for (const n of SIZES.slice(2)) expect(() => inverse(samples.ofRank(n, n, n - 1))).toThrow(`pivot ${n - 1}`);
    const hilbert = DenseMatrix.fromFunction(10, 10, (i, j) => 1 / (i + j + 1));
    expect(inverse(hilbert).get(0, 0)).toBeCloseTo(100, 1);
  });

  it("names the pivot of a singular matrix, but accepts one that is only badly scaled", () => {
    const singular = DenseMatrix.fromFunction(3, 3, (i, j) => 3 * i + j + 1);
    expect(() => inverse(singular)).toThrow(expect.objectContaining({ name: "PivotError", pivot: 2 }));
    expect(determinant(DenseMatrix.fromDiagonal([1, 0, 2]))).toBe(0);
    const graded = DenseMatrix.fromDiagonal([2 ** 800, 2 ** 800, -(2 ** -900), 2 ** -699]);
    expect([determinant(graded), inverse(graded).get(2, 2)]).toEqual([-2, -(2 ** 900)]);
    expect(lu(graded).logDeterminant()).toBeCloseTo(Math.LN2, 10);
    expect(() => lu(DenseMatrix.fromDiagonal([1, Number.NaN]))).toThrow(InputError);
  });
});

onBothPaths("pivotedCholesky", () => {
  it("finds the rank and rebuilds the matrix at every size", () => {
    const samples = new Samples(3);
    for (const n of SIZES) {
      const scales = samples.scales(n, 40);
      const graded = entrywise(samples.definite(n), (value, i, j) => value * scales[i] * scales[j]);
      for (const [a, expectedRank] of [
        [samples.definite(n), n],
        [samples.semidefinite(n, n >> 1), n >> 1],
        [graded],
      ] as const) {
        const { lower, permutation, rank } = pivotedCholesky(samples.view(lowerOnly(a)));
        if (expectedRank !== undefined) expect(rank).toBe(expectedRank);
        expectClose(product(lower, lower.transpose()), pickLines(a, { rows: permutation, columns: permutation }));
      }
    }
  });

  it("stops at the tolerance, and refuses an indefinite matrix", () => {
    expect(pivotedCholesky(DenseMatrix.fromDiagonal([1e-4, 1, 1e-2]), { tolerance: 1e-3 }).rank).toBe(2);
    expect(() => pivotedCholesky(DenseMatrix.fromDiagonal([1, -1e-9, 2]))).toThrow("pivot 1");
    expect(() =>
      pivotedCholesky(
        DenseMatrix.fromRows([
          [0, 1],
          [1, 0],
        ]),
      ),
    ).toThrow(PivotError);
  });
});

onBothPaths("pivotedQr", () => {
  it("rebuilds matrices of every size, shape and scale, and finds their rank", () => {
    const samples = new Samples(4);
    for (const m of SIZES) {
      const n = samples.integer(m + 20);
      const ranks = samples.generalKinds(m, n).map((a) => {
        const factor = pivotedQr(samples.view(a));
        const r = factor.upper();
        expectClose(product(factor.orthogonal(), r), pickLines(a, { columns: factor.permutation }));
        const sizes = r.diagonal().clone().data.map(Math.abs);
        expect(sizes.every((size, i) => i === 0 || size <= 1.001 * sizes[i - 1])).toBe(true);
        return factor.rank;
      });
      expect([ranks[0], ranks[1], ranks[3]]).toEqual([Math.min(m, n), Math.min(m, n) >> 1, Math.min(m, n)]);
    }
  });

  it("gives the shortest least-squares solution, as the pseudo-inverse does", () => {
    const size = fc.integer({ min: 1, max: 14 });
    const property = fc.property(size, size, fc.nat(14), fc.nat(), (m, n, rank, seed) => {
      const samples = new Samples(seed);
      const [a, b] = [samples.ofRank(m, n, rank), samples.normalMatrix(m, 2)];
      const expected = ml.pseudoInverse(toMlMatrix(a), 1e-11).mmul(toMlMatrix(b));
      expect(toMlMatrix(leastSquares(a, b)).sub(expected).norm()).toBeLessThanOrEqual(1e-8 * expected.norm());
    });
    fc.assert(property, { seed: 5, numRuns: 60 });
  });
});

onBothPaths("nonnegativeLeastSquares", () => {
  it("meets the optimality conditions at every size, shape, rank and scale", () => {
    const samples = new Samples(6);
    for (const m of SIZES) {
      const n = samples.integer(2 * m + 2);
      const scales = samples.scales(n, 200);
      for (const a of [samples.normalMatrix(m, n), samples.ofRank(m, n, m >> 2), samples.uniformMatrix(m, n)]) {
        const b = samples.normalVector(m);
        const scaled = samples.view(entrywise(a, (value, _, j) => value * scales[j]));
        const x = nonnegativeLeastSquares(scaled, b).map((value, j) => value * scales[j]);
        const residual = product(a, column(x)).data.map((entry, i) => entry - b[i]);
        const gradient = product(a.transpose(), column(residual)).data;
        expect(
          x.every((value, j) => (value === 0 ? gradient[j] > -1e-8 : value > 0 && Math.abs(gradient[j]) < 1e-8)),
        ).toBe(true);
      }
    }
  });
});

describe("svd", () => {
  it("rebuilds matrices of any shape, rank and scale", () => {
    const samples = new Samples(7);
    for (const m of SIZES.filter((size) => size < 9 || size % 8 === 0)) {
      for (const a of samples.generalKinds(m, samples.integer(2 * m + 3))) {
        const { left, values, right } = svd(samples.view(a));
        expectOrthonormal(left);
        expectOrthonormal(right);
        expectClose(product(left, DenseMatrix.fromDiagonal(values), right.transpose()), a);
      }
    }
    expect(() => svd(DenseMatrix.fromDiagonal([1, Number.NaN]))).toThrow(InputError);
  });

  it("ends on equal columns, with orthonormal vectors for the zeros too", () => {
    for (const [m, n] of [
      [40, 30],
      [30, 40],
      [64, 64],
    ]) {
      const a = DenseMatrix.fromFunction(m, n, (i) => ((i % 5) + 1) / 10);
      const { left, values, right } = svd(a);
      expect(values[0]).toBeCloseTo(Math.hypot(...a.data), 12);
      expect(values[1]).toBeLessThan(1e-13);
      expectOrthonormal(left);
      expectOrthonormal(right);
      expectClose(product(left, DenseMatrix.fromDiagonal(values), right.transpose()), a);
    }
  });
});

describe("sparseProduct", () => {
  it("matches the dense product", () => {
    const property = fc.property(fc.nat(9), fc.nat(9), fc.nat(9), fc.nat(), (m, n, k, seed) => {
      const samples = new Samples(seed);
      const [a, b] = [samples.sparseMatrix(m, k, 0.3), samples.sparseMatrix(k, n, 0.3)];
      const result = sparseProduct(a, b);
      result.validate();
      expectClose(result.toDense(), product(a.toDense(), b.toDense()));
    });
    fc.assert(property, { seed: 8 });
    expect(() => sparseProduct(SparseMatrix.zeros(1, 2), SparseMatrix.zeros(1, 2))).toThrow("Cannot multiply");
  });
});
