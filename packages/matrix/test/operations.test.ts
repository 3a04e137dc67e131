import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import * as m from "../src/index.js";

const { ComplexMatrix, DenseMatrix, SparseMatrix } = m;

/** Small whole numbers, a third of them zero, so that every result is exact. */
function sample(random: m.Random, rows: number, columns: number): Matrix {
  return Matrix.rand(rows, columns, { random: () => (random.integer(3) ? random.integer(19) - 9 : 0) });
}

function expectSame(actual: m.RealMatrix, expected: Matrix): void {
  if (actual instanceof SparseMatrix) actual.validate();
  expect(Matrix.sub(m.toMlMatrix(actual), expected).norm()).toBe(0);
}

const KINDS: [string, (a: Matrix) => m.RealMatrix][] = [
  ["dense", m.fromMlMatrix],
  ["transposed view", (a) => m.fromMlMatrix(a.transpose()).transpose()],
  ["sparse", (a) => SparseMatrix.fromDense(m.fromMlMatrix(a))],
];

describe.each(KINDS)("operations on a %s matrix agree with ml-matrix", (_, convert) => {
  function forAll(check: (a: Matrix, b: Matrix, random: m.Random) => void): void {
    const size = fc.integer({ min: 2, max: 7 });
    const property = fc.property(size, size, fc.nat(), (rows, columns, seed) => {
      const random = new m.Random(seed);
      check(sample(random, rows, columns), sample(random, rows, columns), random);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  }

  it("in arithmetic", () => {
    forAll((a, b) => {
      const [x, y] = [convert(a), convert(b)];
      expectSame(m.add(x, y, 3), Matrix.add(a, Matrix.mul(b, 3)));
      expectSame(m.subtract(x, y), Matrix.sub(a, b));
      expectSame(m.scale(x, -2), Matrix.mul(a, -2));
      expectSame(m.multiplyEntries(x, y), Matrix.mul(a, b));
      expectSame(m.mapEntries(x, Math.abs), Matrix.abs(a));
      expectSame(m.kronecker(x, y), a.kroneckerProduct(b));
      expectSame(x, a);
    });
  });

  it("in reductions and norms", () => {
    forAll((a, b) => {
      const x = convert(a);
      expect([m.sumEntries(x), [...m.rowSums(x)], [...m.columnSums(x)]]).toEqual([
        a.sum(),
        a.sum("row"),
        a.sum("column"),
      ]);
      expect(m.entryRange(convert(Matrix.abs(a)))).toEqual({ lower: Matrix.abs(a).min(), upper: Matrix.abs(a).max() });
      expect(m.innerProduct(x, convert(b))).toBe(m.trace(convert(a.transpose().mmul(b))));
      expect(m.matrixNorm(m.scale(x, 1e200)) / 1e200).toBeCloseTo(a.norm(), 12);
      expect(m.matrixNorm(x, "one")).toBe(Math.max(...Matrix.abs(a).sum("column")));
      expect(m.matrixNorm(x, "infinity")).toBe(Math.max(...Matrix.abs(a).sum("row")));
      expect(m.matrixNorm(x, "max")).toBe(Matrix.abs(a).max());
    });
  });

  it("in picking, removing, inserting and joining", () => {
    forAll((a, b, random) => {
      const [x, y] = [convert(a), convert(b)];
      const draw = (count: number) => Array.from({ length: 5 }, () => random.integer(count));
      const [rows, columns] = [draw(a.rows), draw(a.columns)];
      expectSame(m.pickLines(x, { rows, columns }), a.selection(rows, columns));
      expectSame(m.removeLines(x, { rows: [rows[0]], columns: [1, 1] }), a.clone().removeRow(rows[0]).removeColumn(1));
      expectSame(m.insertRows(x, rows[0] + 1, convert(b.getRowVector(0))), a.clone().addRow(rows[0] + 1, b.getRow(0)));
      expectSame(
        m.insertColumns(x, columns[0], convert(b.getColumnVector(0))),
        a.clone().addColumn(columns[0], b.getColumn(0)),
      );
      const pattern = new Matrix([
        [1, 0],
        [0, 1],
      ])
        .kroneckerProduct(a)
        .add(
          new Matrix([
            [0, 1],
            [1, 0],
          ]).kroneckerProduct(b),
        );
      expectSame(
        m.concatenate([
          [x, y],
          [y, x],
        ]),
        pattern,
      );
    });
  });

  it("in triangles", () => {
    const x = convert(
      new Matrix([
        [1, 2],
        [3, 4],
      ]),
    );
    expectSame(
      m.lowerTriangle(x),
      new Matrix([
        [1, 0],
        [3, 4],
      ]),
    );
    expectSame(
      m.upperTriangle(x, 1),
      new Matrix([
        [0, 2],
        [0, 0],
      ]),
    );
    expectSame(
      m.mirrorLower(x),
      new Matrix([
        [1, 3],
        [3, 4],
      ]),
    );
  });

  it("or refuse what does not fit", () => {
    const [x, y] = [convert(Matrix.ones(2, 3)), convert(Matrix.ones(3, 2))];
    expect(() => m.add(x, y)).toThrow("they are 2×3 and 3×2");
    expect(() => m.concatenate([[x, y]])).toThrow("The blocks 2×3, 3×2");
    expect(() => m.pickLines(x, { rows: [2] })).toThrow("There is no row 2");
    expect(() => m.insertRows(x, 3, x)).toThrow("There is no row 3");
    expect(() => m.scale([[1]] as never, 2 as never)).toThrow("Expected a real matrix, but got Array");
  });
});

describe("svec", () => {
  it("keeps inner products, and has smat as its inverse", () => {
    const random = new m.Random(2);
    for (let n = 0; n < 7; n++) {
      const [a, b] = [m.mirrorLower(random.normalMatrix(n, n)), m.mirrorLower(random.normalMatrix(n, n))];
      const [x, y] = [m.svec(a), m.svec(b)];
      expect(x.reduce((sum, value, i) => sum + value * y[i], 0)).toBeCloseTo(m.innerProduct(a, b), 12);
      expect(m.matrixNorm(m.subtract(m.smat(x), a))).toBeLessThan(1e-14);
    }
    expect(() => m.smat(new Float64Array(4))).toThrow(m.DimensionError);
  });

  it("turns a congruence into the symmetric Kronecker product", () => {
    const random = new m.Random(3);
    const [a, b, x] = [sample(random, 4, 3), sample(random, 4, 3), m.mirrorLower(random.normalMatrix(3, 3))];
    const half = a.mmul(m.toMlMatrix(x)).mmul(b.transpose()).div(2);
    const expected = m.svec(m.fromMlMatrix(half.transpose().add(half)));
    const map = m.toMlMatrix(m.symmetricKronecker(m.fromMlMatrix(a), m.fromMlMatrix(b)));
    expect(
      map
        .mmul(Matrix.columnVector(m.svec(x)))
        .sub(Matrix.columnVector(expected))
        .norm(),
    ).toBeLessThan(1e-12);
  });
});

describe("complex arithmetic", () => {
  it("scales, adds and conjugates the first factor of an inner product", () => {
    const z = ComplexMatrix.fromVector([
      { real: 3, imaginary: 4 },
      { real: 0, imaginary: 12 },
    ]);
    const turned = m.scale(z, { real: 0, imaginary: 1 });
    expect(m.subtract(m.scale(z, 2), turned).get(0, 0)).toEqual({ real: 10, imaginary: 5 });
    expect(m.innerProduct(z, turned)).toEqual({ real: 0, imaginary: 169 });
    expect(m.matrixNorm(z)).toBeCloseTo(13, 14);
  });
});

describe("sortTogether", () => {
  it("is stable, puts NaN last and leaves its input alone", () => {
    const keys = Float64Array.of(Infinity, Number.NaN, 1, Infinity, -2);
    const [sorted, names, places] = m.sortTogether(keys, ["a", "b", "c", "d", "e"], Int32Array.of(0, 1, 2, 3, 4));
    expect([[...sorted], names.join(""), places]).toEqual([
      [-2, 1, Infinity, Infinity, Number.NaN],
      "ecadb",
      Int32Array.of(4, 2, 0, 3, 1),
    ]);
    expect(keys[0]).toBe(Infinity);
    expect(() => m.sortTogether(keys, [1])).toThrow(m.DimensionError);
  });
});

describe("formatMatrix", () => {
  it("aligns columns, and leaves out the middle of a large matrix", () => {
    const a = DenseMatrix.fromFunction(30, 30, (i, j) => i - j / 3);
    expect(m.formatMatrix(a, { digits: 3, maxRows: 2, maxColumns: 3 }).split("\n")).toEqual([
      "30×30",
      " 0  -0.333  …  -9.67",
      " ⋮       ⋮  ⋮      ⋮",
      "29    28.7  …   19.3",
    ]);
    expect(m.formatMatrix(ComplexMatrix.fromVector([{ real: 1, imaginary: -0.5 }]))).toBe("1×1\n1-0.5i");
    expect(() => m.formatMatrix(a, { digits: 0 })).toThrow(m.InputError);
  });
});
