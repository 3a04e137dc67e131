import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  ComplexMatrix,
  DenseMatrix,
  DimensionError,
  GrowableArray,
  InputError,
  LimitError,
  Random,
  SparseBuilder,
  SparseMatrix,
  SymmetricMatrix,
} from "../src/index.js";

const numbered = (rows: number, columns: number) => DenseMatrix.fromFunction(rows, columns, (i, j) => 10 * i + j);

describe("DenseMatrix", () => {
  it("is column-major, and wraps data without copying it", () => {
    const data = Float64Array.of(1, 2, 3, 4, 5, 6);
    const a = new DenseMatrix(2, 3, data);
    expect(a.toRows()).toEqual([
      [1, 3, 5],
      [2, 4, 6],
    ]);
    a.set(1, 1, 9);
    expect(data[3]).toBe(9);
  });

  it("has views of views that share its storage", () => {
    const a = numbered(4, 5);
    const view = a.submatrix(1, 2, 3, 2).transpose();
    expect(view.toRows()).toEqual([
      [12, 22, 32],
      [13, 23, 33],
    ]);
    expect(view.row(1).toRows()).toEqual([[13, 23, 33]]);
    expect(view.diagonal(1).toRows()).toEqual([[22], [33]]);
    expect(a.diagonal(-2).toRows()).toEqual([[20], [31]]);
    expect([...a.column(3).data]).toEqual([3, 13, 23, 33]);
    const copy = view.clone();
    view.diagonal().fill(-1);
    expect([a.get(1, 2), a.get(2, 3), a.get(2, 2), copy.get(0, 0)]).toEqual([-1, -1, 22, 12]);
    expect(a.submatrix(4, 5, 0, 0).toRows()).toEqual([]);
  });

  it("copies from a view that overlaps it", () => {
    const a = numbered(40, 40);
    expect(a.copyFrom(a.transpose()).toRows()).toEqual(numbered(40, 40).transpose().toRows());
    const b = numbered(3, 2);
    b.submatrix(1, 0, 2, 2).copyFrom(b.submatrix(0, 0, 2, 2));
    expect(b.toRows()).toEqual([
      [0, 1],
      [0, 1],
      [10, 11],
    ]);
  });

  it("refuses bad shapes and indices", () => {
    const a = numbered(2, 3);
    expect(() => a.get(2, 0)).toThrow("There is no row 2");
    expect(() => a.set(0, 0.5, 1)).toThrow("There is no column 0.5");
    expect(() => a.submatrix(1, 1, 2, 1)).toThrow(DimensionError);
    expect(() => new DenseMatrix(-1, 2)).toThrow(DimensionError);
    expect(() => new DenseMatrix(2, 2, new Float64Array(3))).toThrow("needs 4 numbers");
    expect(() => new DenseMatrix(1e8, 1e8)).toThrow(LimitError);
    expect(() => DenseMatrix.fromRows([[1, 2], [3]])).toThrow("Row 1 has 1 entries");
  });
});

describe("SparseMatrix", () => {
  it("sums triplets in any order, as a dense matrix would", () => {
    const triplets = fc.array(fc.tuple(fc.nat(4), fc.nat(6), fc.integer({ min: -9, max: 9 })), { maxLength: 60 });
    const property = fc.property(triplets, (entries) => {
      const builder = new SparseBuilder();
      const dense = new DenseMatrix(5, 7);
      for (const [i, j, value] of entries) {
        builder.add(i, j, value);
        dense.set(i, j, dense.get(i, j) + value);
      }
      const sparse = builder.build(5, 7);
      sparse.validate();
      expect(sparse.nonzeros).toBe(new Set(entries.map(([i, j]) => `${i} ${j}`)).size);
      expect(DenseMatrix.fromFunction(5, 7, (i, j) => sparse.get(i, j))).toEqual(dense);
      expect(sparse.transpose().toDense()).toEqual(dense.transpose().clone());
      expect(SparseMatrix.fromDense(dense).toDense()).toEqual(dense);
    });
    fc.assert(property, { seed: 1 });
  });

  it("is built from blocks", () => {
    const builder = new SparseBuilder();
    builder.addMatrix(0, 1, SparseMatrix.identity(2), -3);
    expect(builder.build(2, 3).toDense().toRows()).toEqual([
      [0, -3, 0],
      [0, 0, -3],
    ]);
    expect(() => builder.build(2, 2)).toThrow("There is no column 2");
    expect(() => builder.add(-1, 0, 1)).toThrow(DimensionError);
  });

  it("finds faults in arrays that it wraps", () => {
    const wrap = (starts: number[], rows: number[]) => () =>
      new SparseMatrix(3, 2, Int32Array.from(starts), Int32Array.from(rows), new Float64Array(rows.length)).validate();
    expect(wrap([0, 2, 2], [1, 1])).toThrow("must ascend");
    expect(wrap([0, 1, 2], [0, 3])).toThrow("There is no row 3");
    expect(wrap([0, 1, 0], [0])).toThrow("ends before it starts");
    expect(wrap([0, 1, 3], [0, 1])).toThrow("There are 3 entries");
    expect(wrap([0, 1], [0])).toThrow("needs 3 column starts");
  });
});

describe("SymmetricMatrix", () => {
  it("stores each pair of entries once", () => {
    const a = SymmetricMatrix.fromLower(numbered(3, 3));
    a.set(0, 2, 7);
    expect([...a.data]).toEqual([0, 10, 7, 11, 21, 22]);
    expect(a.toDense().toRows()).toEqual([
      [0, 10, 7],
      [10, 11, 21],
      [7, 21, 22],
    ]);
  });
});

describe("ComplexMatrix", () => {
  it("has views, a conjugate and an adjoint", () => {
    const z = ComplexMatrix.fromFunction(2, 3, (i, j) => ({ real: i + 2, imaginary: j + 2 }));
    expect(z.adjoint().get(2, 1)).toEqual({ real: 3, imaginary: -4 });
    expect(z.modulus().get(1, 2)).toBe(5);
    z.transpose().row(2).set(0, 1, { real: 8, imaginary: 9 });
    expect(z.diagonal(1).conjugate().get(1, 0)).toEqual({ real: 8, imaginary: -9 });
    expect(() => new ComplexMatrix(numbered(1, 2), numbered(2, 1))).toThrow(DimensionError);
  });
});

describe("GrowableArray", () => {
  it("keeps its entries as it grows, and clears those that return", () => {
    const array = new GrowableArray(Int32Array, 0);
    for (let i = 1; i <= 40; i++) array.push(i);
    array.append([41, 42]);
    expect(array.view().reduce((sum, value) => sum + value)).toBe(21 * 43);
    array.resize(2);
    array.resize(4);
    expect(array.toArray()).toEqual(Int32Array.of(1, 2, 0, 0));
  });
});

describe("Random", () => {
  it("repeats for a seed, and differs between seeds", () => {
    expect(new Random(7).normalMatrix(3, 3)).toEqual(new Random(7).normalMatrix(3, 3));
    expect(new Set([0, 1, -1, 2 ** 32, 2 ** 32 + 1].map((seed) => new Random(seed).uniform())).size).toBe(5);
    expect(() => new Random(0.5)).toThrow(InputError);
  });

  it("has the moments of its distributions", () => {
    const random = new Random(1);
    const moment = (x: Float64Array, power: number) => x.reduce((sum, value) => sum + value ** power, 0) / x.length;
    const normal = random.normalVector(100_000);
    expect(moment(normal, 1)).toBeCloseTo(0, 1);
    expect(moment(normal, 2)).toBeCloseTo(1, 1);
    expect(moment(normal, 4) / 3).toBeCloseTo(1, 1);
    expect(moment(random.uniformMatrix(300, 300, 1, 3).data, 2)).toBeCloseTo(13 / 3, 1);
    expect(random.sparseMatrix(1e5, 1e5, 1e-6).nonzeros / 1e4).toBeCloseTo(1, 1);
    expect([0, 1].map((density) => random.sparseMatrix(4, 5, density).nonzeros)).toEqual([0, 20]);
  });

  it("draws every permutation", () => {
    const random = new Random(2);
    const drawn = new Set(Array.from({ length: 100 }, () => random.permutation(3).join("")));
    expect([...drawn].sort()).toEqual(["012", "021", "102", "120", "201", "210"]);
  });
});
