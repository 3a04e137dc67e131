import { DenseMatrix } from "@minorant/matrix";
import { expect, it } from "vitest";
import { qr } from "../../src/index.js";
import {
  entrywise,
  expectClose,
  expectOrthonormal,
  expectSolves,
  onBothPaths,
  product,
  Samples,
  SIZES,
} from "./support.js";

onBothPaths("qr", () => {
  it("rebuilds matrices of every size, shape, rank and scale", () => {
    const samples = new Samples(1);
    for (const m of [...SIZES, 120]) {
      for (const a of samples.generalKinds(m, m % 2 ? m : samples.integer(m + 40))) {
        const factor = qr(samples.view(a));
        const [q, r] = [factor.orthogonal(), factor.upper()];
        expectOrthonormal(q);
        expectClose(
          product(
            q,
            entrywise(r, (value, i, j) => (i <= j ? value : 0)),
          ),
          a,
        );
      }
    }
  });

  it("applies the full orthogonal factor, and solves least-squares problems", () => {
    const samples = new Samples(2);
    for (const m of SIZES) {
      const [a, b] = [samples.normalMatrix(m, m >> 1), samples.normalMatrix(m, m % 17)];
      const factor = qr(a);
      const q = factor.orthogonal({ full: true });
      expectOrthonormal(q);
      expectClose(factor.applyOrthogonal(b, { transposed: true }), product(q.transpose(), b));
      expectSolves(product(a.transpose(), a), factor.solve(b), product(a.transpose(), b));
    }
  });

  it("names a dependent column", () => {
    const a = DenseMatrix.fromFunction(5, 3, (i, j) => i + j / 3);
    expect(() => qr(a).solve(new Float64Array(5))).toThrow("pivot 2");
  });
});
