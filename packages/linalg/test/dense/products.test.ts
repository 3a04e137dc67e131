import { DimensionError, PivotError } from "@minorant/core";
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  addScaled,
  dot,
  multiply,
  multiplySymmetric,
  multiplyTransposed,
  norm,
  rankUpdate,
  solveTriangular,
} from "../../src/index.js";
import {
  column,
  entrywise,
  expectClose,
  expectSolves,
  lowerOnly,
  onBothPaths,
  product,
  Samples,
  SIZES,
} from "./support.js";

function checkProduct(samples: Samples, m: number, n: number, k: number): void {
  const [a, b, c] = [samples.normalMatrix(m, k), samples.normalMatrix(k, n), samples.normalMatrix(m, n)];
  const expected = product(a, b);
  expectClose(multiply(samples.view(a), samples.view(b), { into: samples.view(c).fill(Number.NaN) }), expected, k);
  const sum = multiply(samples.view(a), samples.view(b), { into: samples.view(c), alpha: -2, beta: 3 });
  expectClose(
    sum,
    entrywise(expected, (value, i, j) => 3 * c.get(i, j) - 2 * value),
    k + 4,
  );
}

function checkTriangular(samples: Samples, order: number, count: number): void {
  for (const triangle of ["lower", "upper"] as const) {
    const unitDiagonal = samples.integer(2) === 0;
    const inside = (i: number, j: number) => (triangle === "lower" ? i >= j : i <= j);
    const t = DenseMatrix.fromFunction(order, order, (i, j) => {
      if (i === j) return unitDiagonal ? 1 : samples.uniform(1, 2);
      return inside(i, j) ? samples.normal() / 4 : 0;
    });
    const stored = samples.view(
      entrywise(t, (v, i, j) => (inside(i, j) && !(unitDiagonal && i === j) ? v : Number.NaN)),
    );
    const b = samples.normalMatrix(order, count);
    expectSolves(t, solveTriangular(stored, samples.view(b), { triangle, unitDiagonal }), b);
    const into = samples.view(b.transpose());
    solveTriangular(stored, into, { triangle, unitDiagonal, side: "right", into });
    expectSolves(t.transpose(), into.transpose(), b);
  }
}

onBothPaths("products", () => {
  it("match the definition at every size, through views", () => {
    const samples = new Samples(1);
    for (const n of SIZES) {
      checkProduct(samples, n, n, n);
      checkProduct(samples, n, 1, samples.integer(20));
    }
  });

  it("match the definition for any shape", () => {
    const size = fc.nat(24);
    fc.assert(
      fc.property(size, size, size, fc.nat(), (m, n, k, seed) => checkProduct(new Samples(seed), m, n, k)),
      { seed: 2 },
    );
  });

  it("cross the edges of the cache blocks", () => {
    const samples = new Samples(3);
    checkProduct(samples, 261, 6, 517);
    checkProduct(samples, 7, 1031, 9);
    for (let layout = 0; layout < 8; layout++) checkProduct(samples, 101, 1, 203);
    const tall = samples.normalMatrix(1030, 2);
    expectClose(rankUpdate(tall), product(tall, tall.transpose()), 0.01);
  });

  it("are right where bands of zeros are skipped", () => {
    const samples = new Samples(4);
    const band = (below: number, above: number) =>
      DenseMatrix.fromFunction(45, 45, (i, j) => (i - j <= below && j - i <= above ? samples.normal() : 0));
    const shapes = [band(45, 0), band(0, 45), band(2, 7), band(0, 0), band(-20, 45)];
    for (const a of shapes) for (const b of shapes) expectClose(multiply(a, b), product(a, b));
  });

  it("may be written over an operand", () => {
    const samples = new Samples(5);
    const [a, x] = [samples.normalMatrix(9, 9), samples.normalVector(9)];
    const [square, image] = [product(a, a), product(a, column(x))];
    expectClose(column(multiply(a, x, { into: x })), image);
    expectClose(multiply(a, a, { into: a }), square);
  });

  it("update a symmetric matrix from its lower triangle", () => {
    const samples = new Samples(6);
    for (const n of SIZES) {
      const [a, c] = [samples.normalMatrix(n, samples.integer(12)), samples.symmetric(n)];
      const result = rankUpdate(samples.view(a), { into: samples.view(lowerOnly(c)), alpha: -1, beta: 2 });
      expectClose(
        result,
        entrywise(product(a, a.transpose()), (value, i, j) => 2 * c.get(i, j) - value),
        10,
      );
      expectClose(result.transpose(), result, 0);
    }
  });

  it("solve triangular systems from either side, reading one triangle", () => {
    const samples = new Samples(7);
    for (const n of [...SIZES, 131, 270]) {
      checkTriangular(samples, n, 1);
      checkTriangular(samples, n, samples.integer(38));
    }
  });
});

describe("sparse products", () => {
  it("match the dense ones", () => {
    const property = fc.property(fc.nat(12), fc.nat(12), fc.nat(4), fc.nat(), (m, n, count, seed) => {
      const samples = new Samples(seed);
      const thin = (a: DenseMatrix) => entrywise(a, (value) => (Math.abs(value) > 1 ? value : 0));
      const [a, s] = [thin(samples.normalMatrix(m, n)), thin(samples.symmetric(n))];
      const [x, y] = [samples.normalMatrix(n, count), samples.normalMatrix(m, count)];
      const sum = multiply(SparseMatrix.fromDense(a), samples.view(x), { into: samples.view(y), alpha: 2, beta: -1 });
      expectClose(
        sum,
        entrywise(product(a, x), (value, i, j) => 2 * value - y.get(i, j)),
        10,
      );
      expectClose(multiplyTransposed(SparseMatrix.fromDense(a), samples.view(y)), product(a.transpose(), y), 10);
      const into = x.clone();
      expectClose(multiplySymmetric(SparseMatrix.fromDense(lowerOnly(s)), into, { into }), product(s, x), 10);
    });
    fc.assert(property, { seed: 8 });
  });
});

describe("vectors", () => {
  it("have norms beyond the range of their squares", () => {
    for (const scale of [1, 2 ** 700, 2 ** -700, 2 ** -1070])
      expect(norm(Float64Array.of(3 * scale, -4 * scale))).toBe(5 * scale);
    expect(norm(Float64Array.of(1, Number.NaN))).toBeNaN();
    expect(norm(new Float64Array(0))).toBe(0);
  });

  it("are multiplied and added", () => {
    const x = Float64Array.of(1, 2, 3, 4, 5);
    expect(dot(x, x)).toBe(55);
    expect([...addScaled(-2, x, x.slice())]).toEqual([-1, -2, -3, -4, -5]);
  });
});

describe("bad operands", () => {
  it("are refused if they are of the wrong kind", () => {
    const a = DenseMatrix.identity(2);
    expect(() => multiply(a, [1, 2] as never)).toThrow("but got Array");
    expect(() => multiply({ rows: 2, columns: 2 } as never, new Float64Array(2))).toThrow("but got Object");
    expect(() => solveTriangular(SparseMatrix.identity(2) as never, a)).toThrow("but got SparseMatrix");
    expect(() => new DenseMatrix(1, 1, [1] as never)).toThrow("must be a Float64Array");
  });

  it("are refused with their sizes or their pivot", () => {
    const a = new DenseMatrix(2, 3);
    expect(() => multiply(a, a)).toThrow("Cannot multiply a 2×3 matrix by a 2×3 matrix.");
    expect(() => multiply(a, a.transpose(), { into: a })).toThrow("The result must be 2×2, but it is 2×3.");
    expect(() => dot(new Float64Array(2), new Float64Array(3))).toThrow(DimensionError);
    const solve = () => solveTriangular(DenseMatrix.fromDiagonal([1, 0]), new Float64Array(2));
    expect(solve).toThrow(PivotError);
    expect(solve).toThrow("pivot 1 is 0");
  });
});
