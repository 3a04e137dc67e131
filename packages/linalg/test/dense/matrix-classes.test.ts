// Every operation on every class of matrix, and on every pair of classes, against its formula entry by entry.
import * as m from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { eigen, eigenvalues, multiply, multiplyTransposed } from "../../src/index.js";

type Pair = readonly [real: number, imaginary: number];
type Entries = (i: number, j: number) => Pair;

const ORDER = 3;
const RANGE = [0, 1, 2];
const ZERO: Pair = [0, 0];
const plus = (p: Pair, q: Pair, factor = 1): Pair => [p[0] + factor * q[0], p[1] + factor * q[1]];
const times = (p: Pair, q: Pair): Pair => [p[0] * q[0] - p[1] * q[1], p[0] * q[1] + p[1] * q[0]];
const sum = (term: (k: number) => Pair) => RANGE.map(term).reduce((total, value) => plus(total, value), ZERO);
const pairOf = (value: number | m.Complex): Pair =>
  typeof value === "number" ? [value + 0, 0] : [value.real + 0, value.imaginary + 0];

const dense = (seed: number) =>
  m.DenseMatrix.fromFunction(ORDER, ORDER, (i, j) => ((seed + 2 * i + 3 * j * j) % 5) - 2);
const CLASSES = {
  dense: (seed: number) => dense(seed).transpose(),
  sparse: (seed: number) => m.SparseMatrix.fromDense(dense(seed)),
  symmetric: (seed: number) => m.SymmetricMatrix.fromLower(dense(seed)),
  complex: (seed: number) => new m.ComplexMatrix(dense(seed), dense(seed + 1)),
};
const NAMES = Object.keys(CLASSES) as (keyof typeof CLASSES)[];

/** The overloads take no union of classes, so the operand passes for a dense one. */
function operand(name: keyof typeof CLASSES, seed: number): [m.DenseMatrix, Entries] {
  const [matrix, original] = [CLASSES[name](seed), CLASSES[name](seed)];
  return [matrix as m.DenseMatrix, (i, j) => pairOf(original.get(i, j))];
}

function expectEntries(result: m.DenseMatrix, rows: number, columns: number, entry: Entries): void {
  expect([result.rows, result.columns]).toEqual([rows, columns]);
  const grid = (at: Entries) =>
    Array.from({ length: rows * columns }, (_, k) => plus(ZERO, at(k % rows, Math.floor(k / rows))));
  expect(grid((i, j) => pairOf(result.get(i, j)))).toEqual(grid(entry));
}

describe.each(NAMES)("a %s matrix", (first) => {
  const [a, p] = operand(first, 1);

  it("is scaled, rearranged and reduced", () => {
    expectEntries(m.scale(a, 2), 3, 3, (i, j) => times(p(i, j), [2, 0]));
    expect(m.scale(a, 2)).toBeInstanceOf(a.constructor);
    expectEntries(m.pickLines(a, { rows: [2, 0] }), 2, 3, (i, j) => p(2 - 2 * i, j));
    expectEntries(m.removeLines(a, { columns: [0] }), 3, 2, (i, j) => p(i, j + 1));
    expectEntries(m.lowerTriangle(a), 3, 3, (i, j) => (i >= j ? p(i, j) : ZERO));
    expectEntries(m.upperTriangle(a, 1), 3, 3, (i, j) => (i < j ? p(i, j) : ZERO));
    expectEntries(m.mirrorLower(a), 3, 3, (i, j) => p(Math.max(i, j), Math.min(i, j)));
    expectEntries(a.transpose(), 3, 3, (i, j) => p(j, i));
    expect(pairOf(m.trace(a))).toEqual(sum((k) => p(k, k)));
    expect(pairOf(m.sumEntries(a))).toEqual(sum((i) => sum((j) => p(i, j))));
    expect(m.matrixNorm(a)).toBeCloseTo(Math.hypot(...RANGE.flatMap((i) => RANGE.flatMap((j) => p(i, j)))), 12);
  });

  it("goes through the real operations, or is refused as complex", () => {
    const reals = RANGE.map((i) => RANGE.map((j) => p(i, j)[0]));
    for (const [operation, expected] of [
      [() => Array.from(m.rowSums(a)), RANGE.map((i) => sum((j) => p(i, j))[0])],
      [() => Array.from(m.columnSums(a)), RANGE.map((j) => sum((i) => p(i, j))[0])],
      [() => m.entryRange(a), { lower: Math.min(...reals.flat()), upper: Math.max(...reals.flat()) }],
      [() => m.mapEntries(a, (value, i) => value * (i + 1)).get(1, 0), 2 * reals[1][0]],
      [() => m.svec(a)[1], Math.SQRT2 * reals[1][0]],
      [() => m.symmetricKronecker(a, a).get(0, 0), expect.closeTo(reals[0][0] ** 2, 12)],
      [() => m.toMlMatrix(a).to2DArray(), reals],
    ] as const) {
      if (first === "complex") expect(operation).toThrow(m.InputError);
      else expect(operation()).toEqual(expected);
    }
  });

  it.each(NAMES)("meets a %s one", (second) => {
    const [b, q] = operand(second, 3);
    expectEntries(m.add(a, b, 2), 3, 3, (i, j) => plus(p(i, j), q(i, j), 2));
    expectEntries(m.subtract(a, b), 3, 3, (i, j) => plus(p(i, j), q(i, j), -1));
    expectEntries(m.multiplyEntries(a, b), 3, 3, (i, j) => times(p(i, j), q(i, j)));
    expectEntries(multiply(a, b, { alpha: 2 }), 3, 3, (i, j) =>
      times(
        [2, 0],
        sum((k) => times(p(i, k), q(k, j))),
      ),
    );
    expectEntries(multiplyTransposed(a, b), 3, 3, (i, j) => sum((k) => times(p(k, i), q(k, j))));
    expectEntries(m.kronecker(a, b), 9, 9, (i, j) => times(p(Math.floor(i / 3), Math.floor(j / 3)), q(i % 3, j % 3)));
    expectEntries(m.concatenate([[a, b]]), 3, 6, (i, j) => (j < 3 ? p(i, j) : q(i, j - 3)));
    expectEntries(m.insertRows(a, 0, b), 6, 3, (i, j) => (i < 3 ? q(i, j) : p(i - 3, j)));
    expectEntries(m.insertColumns(a, 3, b), 3, 6, (i, j) => (j < 3 ? p(i, j) : q(i, j - 3)));
    const conjugate = ([real, imaginary]: Pair): Pair => [real, -imaginary];
    expect(pairOf(m.innerProduct(a, b))).toEqual(sum((i) => sum((j) => times(conjugate(p(i, j)), q(i, j)))));
    const mixed = [first, second].includes("complex") ? m.ComplexMatrix : m.DenseMatrix;
    expect(m.add(a, b)).toBeInstanceOf(first === second ? a.constructor : mixed);
  });
});

it.each(["sparse", "symmetric"] as const)("the general eigensolver names a %s matrix as the fault", (name) => {
  for (const routine of [eigen, eigenvalues])
    expect(() => routine(operand(name, 1)[0])).toThrow(/Expected a DenseMatrix/);
});
