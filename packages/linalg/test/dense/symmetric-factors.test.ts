import { LimitError, PivotError } from "@minorant/core";
import { DenseMatrix, SymmetricMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { expect, it } from "vitest";
import { cholesky, isPositiveDefinite, ldl, tryCholesky } from "../../src/index.js";
import {
  column,
  entrywise,
  expectClose,
  expectSolves,
  largest,
  lowerOnly,
  onBothPaths,
  product,
  Samples,
  SIZES,
} from "./support.js";

function pick(a: DenseMatrix, indices: ArrayLike<number>): DenseMatrix {
  return DenseMatrix.fromFunction(indices.length, indices.length, (i, j) => a.get(indices[i], indices[j]));
}

onBothPaths("cholesky", () => {
  it("rebuilds, solves and inverts at every size", () => {
    const samples = new Samples(1);
    for (const n of [...SIZES, 275]) {
      const a = samples.definite(n);
      const factor = cholesky(n % 5 ? samples.view(lowerOnly(a)) : SymmetricMatrix.fromLower(a));
      expectClose(product(factor.lower, factor.lower.transpose()), a);
      const [b, x] = [samples.normalMatrix(n, 5), samples.normalVector(n)];
      expectSolves(a, factor.solve(samples.view(b)), b);
      expectSolves(a, column(factor.solve(x)), column(x));
      expectSolves(a, factor.inverse(), DenseMatrix.identity(n));
    }
  });

  it("is not disturbed by the scale of the rows", () => {
    const samples = new Samples(2);
    for (const n of SIZES) {
      const [a, scales] = [samples.definite(n), samples.scales(n, 300)];
      const into = samples.view(entrywise(a, (value, i, j) => value * scales[i] * scales[j]));
      const lower = entrywise(cholesky(into, { into }).lower, (value, i) => value / scales[i]);
      expectClose(product(lower, lower.transpose()), a);
    }
  });

  it("factorises a band matrix", () => {
    const n = 150;
    const a = DenseMatrix.fromFunction(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0);
    expect(cholesky(a).logDeterminant()).toBeCloseTo(Math.log(n + 1), 10);
  });

  it("names the first pivot that is not positive, or that NaN or infinity reaches", () => {
    const a = new Samples(3).definite(70);
    for (const pivot of [0, 17, 36, 69]) {
      for (const [j, value] of [
        [pivot, -1],
        [pivot, Infinity],
        [0, Number.NaN],
        [pivot >> 1, -Infinity],
      ]) {
        const bad = a.clone();
        bad.set(pivot, j, value);
        const before = bad.clone();
        expect(() => cholesky(bad)).toThrow(expect.objectContaining({ name: "PivotError", pivot }));
        expect(tryCholesky(bad, { into: bad })).toBeUndefined();
        expect(bad.data.every((entry, i) => Object.is(entry, before.data[i]))).toBe(true);
        expect(isPositiveDefinite(bad)).toBe(false);
      }
    }
    expect(isPositiveDefinite(a)).toBe(true);
  });

  it("refuses a matrix beyond the kernels' memory, and works afterwards", () => {
    expect(() => cholesky(new DenseMatrix(30_000, 30_000, Float64Array.of(1), 0, 0))).toThrow(LimitError);
    expect(cholesky(DenseMatrix.fromDiagonal([9])).lower.get(0, 0)).toBe(3);
  });

  it("follows any sequence of insertions and removals", () => {
    const a = new Samples(4).definite(16);
    const property = fc.property(fc.array(fc.tuple(fc.nat(15), fc.nat()), { maxLength: 40, size: "max" }), (moves) => {
      const rows: number[] = [];
      const factor = cholesky(new DenseMatrix(0, 0));
      for (const [row, place] of moves) {
        if (rows.includes(row)) {
          factor.remove(rows.indexOf(row));
          rows.splice(rows.indexOf(row), 1);
        } else {
          rows.splice(place % (rows.length + 1), 0, row);
          factor.insert(
            rows.indexOf(row),
            Float64Array.from(rows, (i) => a.get(i, row)),
          );
        }
      }
      expectClose(factor.lower, cholesky(pick(a, rows)).lower, 20);
    });
    fc.assert(property, { seed: 5, numRuns: 60 });
  });

  it("stays as it was after an insertion that fails", () => {
    const factor = cholesky(DenseMatrix.fromDiagonal([4, 9]));
    expect(() => factor.insert(1, Float64Array.of(2, 1, 0))).toThrow(PivotError);
    expect(() => factor.remove(2)).toThrow("There is no row 2");
    expect(factor.lower.toRows()).toEqual([
      [2, 0],
      [0, 3],
    ]);
  });
});

onBothPaths("ldl", () => {
  it("rebuilds indefinite, singular and badly scaled matrices at every size", () => {
    const samples = new Samples(6);
    for (const n of [...SIZES, 101]) {
      for (const a of samples.symmetricKinds(n)) {
        const { lower, diagonal, subdiagonal, permutation } = ldl(samples.view(lowerOnly(a)));
        const d = DenseMatrix.fromFunction(
          n,
          n,
          (i, j) => [diagonal[i], subdiagonal[Math.min(i, j)]][Math.abs(i - j)] ?? 0,
        );
        expectClose(product(lower, d, lower.transpose()), pick(a, permutation), 4 * largest(a));
      }
    }
  });

  it("solves a saddle-point system and counts its signs", () => {
    const samples = new Samples(7);
    for (const n of SIZES) {
      const free = n - Math.floor(n / 3);
      const a = pick(
        entrywise(samples.definite(n), (v, i, j) => (i < free || j < free ? v : 0)),
        samples.permutation(n),
      );
      const factor = ldl(a);
      const b = samples.normalMatrix(n, 1 + (n % 3));
      expectSolves(a, factor.solve(samples.view(b)), b);
      expect(factor.inertia()).toEqual({ positive: free, negative: n - free, zero: 0 });
    }
  });

  it("counts the zero eigenvalues of a singular matrix", () => {
    const samples = new Samples(8);
    for (const n of SIZES.slice(2))
      expect(ldl(samples.semidefinite(n, n - 2)).inertia()).toEqual({ positive: n - 2, negative: 0, zero: 2 });
  });

  it("names a zero pivot and an entry that is not finite", () => {
    const factor = ldl(DenseMatrix.fromDiagonal([1, 0, -2]));
    expect(factor.inertia()).toEqual({ positive: 1, negative: 1, zero: 1 });
    expect(() => factor.solve(new Float64Array(3))).toThrow("pivot 1 is zero");
    const rounded = ldl(DenseMatrix.fromFunction(3, 3, (i, j) => (i + j + 1) / 10));
    expect(rounded.inertia()).toEqual({ positive: 1, negative: 1, zero: 1 });
    expect(() => ldl(DenseMatrix.fromDiagonal([1, Number.NaN]))).toThrow("entry (1, 1) is NaN");
  });
});
