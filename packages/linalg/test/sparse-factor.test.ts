import { DimensionError, InputError, PivotError } from "@minorant/core";
import { setSimdEnabled } from "@minorant/kernels";
import { Random, SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { analyzeSparse, SparseCholesky, SparseLdl, sparseCholesky, sparseLdl } from "../src/index.js";
import { dominantMatrix, gridEdges, ones, randomEdges, residual } from "./sparse-fixtures.js";

function lowerTriangle(rows: number[][]): SparseMatrix {
  const builder = new SparseBuilder();
  for (const [i, row] of rows.entries())
    for (const [j, value] of row.entries()) if (value !== 0) builder.add(i, j, value);
  return builder.build(rows.length, rows.length);
}

/** tridiag(−1, 2, −1), whose determinant is n + 1 and whose least eigenvalue is 2 − 2 cos(π / (n + 1)). */
function secondDifferences(order: number): SparseMatrix {
  const builder = new SparseBuilder();
  for (let i = 0; i < order; i++) builder.add(i, i, 2);
  for (let i = 1; i < order; i++) builder.add(i, i - 1, -1);
  return builder.build(order, order);
}

describe.each([true, false])("sparse factors with SIMD = %s", (simd) => {
  beforeAll(() => setSimdEnabled(simd));
  afterAll(() => setSimdEnabled(true));

  it("solves with a dense block of every order from 0 to 64, behind narrow and wide supernodes", () => {
    const random = new Random(1);
    for (let block = 0; block <= 64; block++) {
      for (const rest of [0, 60]) {
        const edges = [...randomEdges(block, 1, random), ...randomEdges(block + rest, 0.06, random)];
        const signs = ones(block + rest).map(() => (random.uniform() < 0.4 ? -1 : 1));
        const b = random.normalVector(signs.length);
        const definite = dominantMatrix(ones(signs.length), edges, random);
        expect(residual(definite, sparseCholesky(definite).solve(b), b)).toBeLessThan(1e-13);
        const indefinite = dominantMatrix(signs, edges, random);
        expect(residual(indefinite, sparseLdl(indefinite, { signs }).solve(b), b)).toBeLessThan(1e-13);
      }
    }
  });

  it("finds the inertia and the solution in any order of pivots", () => {
    const cases = fc.record({ seed: fc.nat(), order: fc.nat(120), degree: fc.nat(12) });
    const holds = fc.property(cases, ({ seed, order, degree }) => {
      const random = new Random(seed);
      const signs = ones(order).map(() => (random.uniform() < 0.5 ? -1 : 1));
      const matrix = dominantMatrix(signs, randomEdges(order, degree / order, random), random);
      const factor = new SparseLdl(analyzeSparse(matrix, { ordering: random.permutation(order) }));
      const b = random.normalVector(order);
      expect(residual(matrix, factor.factorize(matrix.values).solve(b), b)).toBeLessThan(1e-13);
      expect(factor.inertia().negative).toBe(signs.filter((sign) => sign < 0).length);
    });
    fc.assert(holds, { seed: 1, numRuns: 60 });
  });

  it("refactorises a supernode of several panels, also after a failure", () => {
    const random = new Random(2);
    const signs = ones(625).map((_, i) => (i % 3 === 0 ? -1 : 1));
    const edges = [...gridEdges(25), ...randomEdges(351, 0.3, random)];
    const [first, second] = [0, 1].map(() => dominantMatrix(signs, edges, random));
    const factor = new SparseLdl(analyzeSparse(first), { signs }).factorize(first.values);
    expect(factor.tryFactorize(first.values.with(0, 1e3))).toBe(false);
    const b = random.normalVector(625);
    const x = b.slice();
    factor.factorize(second.values).solve(x, { into: x });
    expect(residual(second, x, b)).toBeLessThan(1e-12);
  });

  it("tells definite from indefinite at the least eigenvalue", () => {
    const matrix = secondDifferences(500);
    const factor = sparseCholesky(matrix);
    expect(factor.logDeterminant()).toBeCloseTo(Math.log(501), 10);
    const least = 2 - 2 * Math.cos(Math.PI / 501);
    expect(factor.tryFactorize(matrix.values, { shift: -least - 1e-12 })).toBe(false);
    expect(() => factor.solve(new Float64Array(500))).toThrow(/no factor/);
    expect(factor.tryFactorize(matrix.values, { shift: -least + 1e-12 })).toBe(true);
    expect(factor.failedPivot).toBe(-1);
  });

  it.each([1e-280, 1, 1e280])("is accurate at the scale %s, where fill decays past the least double", (scale) => {
    const cycle = new SparseBuilder();
    for (let i = 0; i < 500; i++) cycle.add(i, i, 100 * scale);
    for (let i = 1; i < 500; i++) cycle.add(i, i - 1, scale);
    cycle.add(499, 0, scale);
    const matrix = cycle.build(500, 500);
    const factor = new SparseCholesky(analyzeSparse(matrix, { ordering: "natural" })).factorize(matrix.values);
    for (const entry of factor.solve(new Float64Array(500).fill(102 * scale))) expect(entry).toBeCloseTo(1, 13);
  });

  it.each([-1, 0, NaN, Infinity])("names the pivot that is %s", (value) => {
    const matrix = secondDifferences(500);
    matrix.values[matrix.columnStarts[123]] = value;
    expect(() => sparseCholesky(matrix)).toThrow(expect.objectContaining({ name: "PivotError", pivot: 123 }));
  });

  it("replaces the pivots of dependent rows, and only those", () => {
    // [I A'; A 0], where each row of A is there twice.
    const builder = new SparseBuilder();
    for (let j = 0; j < 100; j++) for (const i of [j, 100 + j, 200 + j]) builder.add(i, j, 1);
    const kkt = builder.build(300, 300);
    const signs = ones(300).fill(-1, 100);
    const factor = new SparseLdl(analyzeSparse(kkt, { ordering: "natural" }), { signs });
    expect(() => factor.factorize(kkt.values)).toThrow(PivotError);
    factor.factorize(kkt.values, { dynamicRegularization: { threshold: 1e-13, replacement: 1e-7 } });
    expect(factor.regularizedPivots).toBe(100);
    const b = new Float64Array(300).fill(3);
    expect(residual(kkt, factor.solve(b), b)).toBeLessThan(1e-12);
  });
});

describe("a sparse factor", () => {
  it("adds the static regularisation with the expected signs, also where no diagonal is stored", () => {
    const matrix = lowerTriangle([[0], [1, 0]]);
    const b = Float64Array.of(1, 2);
    for (const [size, diagonal] of [
      [2, [2, -2]],
      [Float64Array.of(1, 3), [1, -3]],
    ] as const) {
      const x = sparseLdl(matrix, { signs: [1, -1], staticRegularization: size }).solve(b);
      expect(residual(lowerTriangle([[diagonal[0]], [1, diagonal[1]]]), x, b)).toBeLessThan(1e-14);
    }
  });

  it("gives a factor that rebuilds the matrix", () => {
    const random = new Random(4);
    const matrix = dominantMatrix(ones(60), randomEdges(60, 0.1, random), random);
    const factor = sparseCholesky(matrix).toMatrix().toDense();
    for (let i = 0; i < 60; i++) {
      for (let j = 0; j <= i; j++) {
        const product = ones(60).reduce((sum, _, k) => sum + factor.get(i, k) * factor.get(j, k), 0);
        expect(product).toBeCloseTo(matrix.get(i, j), 12);
      }
    }
  });

  it("runs in steps, which a later factorisation may cut short", () => {
    const random = new Random(3);
    const matrix = dominantMatrix(ones(1200), randomEdges(1200, 0.05, random), random);
    const factor = new SparseCholesky(analyzeSparse(matrix));
    const abandoned = factor.factorizeSteps(matrix.values);
    expect(abandoned.next().done).toBe(false);
    const shares = [...factor.factorizeSteps(matrix.values)];
    expect(shares.length).toBeGreaterThan(0);
    expect(shares.every((share) => share > 0 && share < 1)).toBe(true);
    expect(() => abandoned.next()).toThrow(/later one/);
    const b = random.normalVector(1200);
    expect(residual(matrix, factor.solve(b), b)).toBeLessThan(1e-12);
  });

  it("refuses bad arguments and keeps its factor", () => {
    const matrix = lowerTriangle([[4], [2, 5]]);
    const factor = sparseLdl(matrix);
    expect(() => factor.factorize(new Float64Array(2))).toThrow(DimensionError);
    expect(() => factor.factorize(matrix.values, { staticRegularization: -1 })).toThrow(InputError);
    expect(() => factor.solve(new Float64Array(3))).toThrow(DimensionError);
    expect(() => sparseLdl(matrix, { signs: [1, 2] })).toThrow(/Sign 1/);
    expect(() => sparseCholesky(matrix, { shift: NaN })).toThrow(/shift/);
    expect([...factor.solve(Float64Array.of(6, 7))]).toEqual([expect.closeTo(1, 14), expect.closeTo(1, 14)]);
  });
});
