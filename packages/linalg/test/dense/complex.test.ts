import { InputError } from "@minorant/core";
import { add, ComplexMatrix, concatenate, DenseMatrix, scale } from "@minorant/matrix";
import { expect, it } from "vitest";
import { complexCholesky, complexMultiply, eigen, eigenvalues, hermitianEigen } from "../../src/index.js";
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

/** Re z above Im z. */
const stacked = (z: ComplexMatrix) => concatenate([[z.real], [z.imaginary]]);
/** The real matrix that acts on `stacked` columns as z does on complex ones. */
const embedded = (z: ComplexMatrix) =>
  concatenate([
    [z.real, scale(z.imaginary, -1)],
    [z.imaginary, z.real],
  ]);
const times = (a: ComplexMatrix, b: ComplexMatrix) => product(embedded(a), stacked(b));

function random(samples: Samples, rows: number, columns: number): ComplexMatrix {
  return new ComplexMatrix(samples.normalMatrix(rows, columns), samples.normalMatrix(rows, columns));
}

function gram(samples: Samples, order: number, rank: number): ComplexMatrix {
  const factor = random(samples, order, rank);
  return complexMultiply(factor, factor.adjoint());
}

function scaleColumns(z: ComplexMatrix, factors: ComplexMatrix): ComplexMatrix {
  const by = (part: DenseMatrix, factor: DenseMatrix) => entrywise(part, (value, _, j) => value * factor.get(j, 0));
  return new ComplexMatrix(
    add(by(z.real, factors.real), by(z.imaginary, factors.imaginary), -1),
    add(by(z.real, factors.imaginary), by(z.imaginary, factors.real)),
  );
}

function checkEigen(a: DenseMatrix | ComplexMatrix): ComplexMatrix {
  const { values, right, left } = eigen(a);
  const z = a instanceof DenseMatrix ? new ComplexMatrix(a) : a;
  const size = 2 * largest(stacked(z));
  expectClose(times(z, right), stacked(scaleColumns(right, values)), size);
  expectClose(times(z.adjoint(), left), stacked(scaleColumns(left, values.conjugate())), size);
  const lengths = [right, left]
    .map(stacked)
    .flatMap((v) => Array.from({ length: z.rows }, (_, j) => Math.hypot(...v.column(j).data)));
  expect(lengths.every((length) => Math.abs(length - 1) < 1e-13)).toBe(true);
  // The trace shows an eigenvalue that was found twice in place of another.
  const sum = (x: DenseMatrix) => x.clone().data.reduce((total, entry) => total + entry, 0);
  expect(Math.abs(sum(values.real) - sum(z.real.diagonal()))).toBeLessThanOrEqual(1e-13 * z.rows * size);
  return values;
}

onBothPaths("complex matrices", () => {
  it("are multiplied, factorised and solved at every size", () => {
    const samples = new Samples(1);
    for (const n of [...SIZES, 70]) {
      // A rank near the order makes the matrix ill-conditioned.
      const a = add(gram(samples, n, Math.max(0, n - 2)), new ComplexMatrix(DenseMatrix.identity(n)), 1e-8);
      const b = random(samples, n, n % 4);
      expectClose(stacked(complexMultiply(a, b)), times(a, b));
      const factor = complexCholesky(a.mapParts((part) => samples.view(lowerOnly(part))));
      expectClose(times(factor.lower, factor.lower.adjoint()), stacked(a));
      expectSolves(embedded(a), stacked(factor.solve(b)), stacked(b));
    }
    const indefinite = new ComplexMatrix(
      DenseMatrix.identity(2),
      DenseMatrix.fromRows([
        [0, -2],
        [2, 0],
      ]),
    );
    expect(() => complexCholesky(indefinite)).toThrow("pivot 1");
  });

  it("have a unitary eigenbasis if Hermitian, at every size, rank and scale", () => {
    const samples = new Samples(2);
    for (const n of SIZES) {
      const [z, scales] = [random(samples, n, n), samples.scales(n, 30)];
      const plain = add(z, z.adjoint());
      const graded = plain.mapParts((part) =>
        entrywise(part, (value, i, j) => 1e200 * value * (scales[i] * scales[j])),
      );
      const a = [plain, gram(samples, n, n >> 1), graded][n % 3];
      const { values, vectors } = hermitianEigen(a.mapParts((part) => samples.view(lowerOnly(part))));
      expect(values).toEqual(values.slice().sort());
      expectClose(times(vectors.adjoint(), vectors), stacked(new ComplexMatrix(DenseMatrix.identity(n))));
      expectClose(times(scaleColumns(vectors, new ComplexMatrix(column(values))), vectors.adjoint()), stacked(a));
    }
  });
});

onBothPaths("eigen", () => {
  it("gives right and left vectors of real and complex matrices at every size, rank and scale", () => {
    const samples = new Samples(3);
    for (const n of SIZES) {
      const kind = (n >> 1) % 4;
      const [real, imaginary] = [0, 1].map(() => samples.view(samples.generalKinds(n, n)[kind]));
      const values = checkEigen(real);
      expect([...values.imaginary.data].sort()).toEqual([...values.conjugate().imaginary.data].sort());
      checkEigen(new ComplexMatrix(real, imaginary));
    }
  });

  it("finds the roots of unity of a cyclic shift, on which the usual shifts make no progress", () => {
    const shift = DenseMatrix.fromFunction(4, 4, (i, j) => (i === (j + 1) % 4 ? 1 : 0));
    expectClose(stacked(checkEigen(shift)), column(Float64Array.of(-1, 0, 0, 1, 0, -1, 1, 0)));
    expectClose(checkEigen(new ComplexMatrix(shift)).modulus(), new DenseMatrix(4, 1).fill(1));
  });

  it("ends on small integer matrices, which are often defective", () => {
    const samples = new Samples(4);
    checkEigen(
      DenseMatrix.fromRows([
        [0, 0, -1],
        [0, 0, -1],
        [1, 1, 0],
      ]),
    );
    checkEigen(DenseMatrix.fromFunction(40, 40, (i, j) => (j === i + 1 ? 1 : 0)));
    for (let trial = 0; trial < 150; trial++) {
      const n = 2 + (trial % 5);
      const a = DenseMatrix.fromFunction(n, n, () => (samples.integer(2) ? samples.integer(3) - 1 : 0));
      checkEigen(a);
      checkEigen(new ComplexMatrix(a));
    }
  });

  it("keeps the eigenvalues of a matrix that a diagonal similarity has scaled badly", () => {
    const samples = new Samples(5);
    const [a, scales] = [samples.normalMatrix(12, 12), samples.scales(12, 60)];
    const scaled = entrywise(a, (value, i, j) => (value * scales[i]) / scales[j]);
    expectClose(stacked(eigenvalues(scaled)), stacked(checkEigen(a)), 30);
    expectClose(stacked(checkEigen(scaled)), stacked(eigenvalues(a)), 30);
    const z = new ComplexMatrix(a, samples.normalMatrix(12, 12));
    expectClose(stacked(eigenvalues(z)), stacked(checkEigen(z)), 30);
  });

  it("keeps its vectors right where balancing would ruin them", () => {
    const samples = new Samples(6);
    for (let trial = 0; trial < 40; trial++) {
      checkEigen(DenseMatrix.fromFunction(6, 6, () => samples.integer(2) * 10 ** samples.uniform(-30, 0)));
    }
  });

  it("refuses entries that are not finite", () => {
    const bad = DenseMatrix.fromDiagonal([1, Number.NaN, 2]);
    expect(() => eigen(bad)).toThrow(InputError);
    expect(() => eigenvalues(new ComplexMatrix(DenseMatrix.identity(3), bad))).toThrow(InputError);
    expect(() => hermitianEigen(new ComplexMatrix(bad))).toThrow(InputError);
  });
});
