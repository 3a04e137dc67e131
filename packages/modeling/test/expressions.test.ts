import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix, Random, SparseMatrix } from "@minorant/matrix";
import { NonconvexError } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  add,
  atMost,
  constant,
  dot,
  type Expression,
  equalTo,
  hstack,
  Model,
  multiply,
  stack,
  vstack,
} from "../src/index.js";
import { expectNear } from "./near.js";

const GRID = [
  [1, 2, 3],
  [4, 5, 6],
  [7, 8, 9],
];

function solvedGrid() {
  const model = new Model();
  const x = model.variable([3, 3], equalTo(GRID));
  model.solve();
  return x;
}

describe("views", () => {
  it.each<[string, (x: Expression) => Expression, number[], number[]]>([
    ["an entry", (x) => x.index(1, 2), [], [6]],
    ["a row", (x) => x.index(2), [3], [7, 8, 9]],
    ["a slice of rows", (x) => x.slice(1), [2, 3], [4, 5, 6, 7, 8, 9]],
    ["a block", (x) => x.slice([0, 1], [2, 3]), [2, 2], [2, 3, 5, 6]],
    [
      "picks",
      (x) =>
        x
          .pick([
            [2, 0],
            [0, 1],
          ])
          .pick([1, 1, 0]),
      [3],
      [2, 2, 7],
    ],
    ["a transpose", (x) => x.slice(0, 2).transpose(), [3, 2], [1, 4, 2, 5, 3, 6]],
    ["a reshape", (x) => x.slice(0, 2).reshape([3, 1, 2]).index(1), [1, 2], [3, 4]],
    ["diagonals", (x) => stack([x.diag(), x.diag(1), x.diag(-2)]), [6], [1, 5, 9, 2, 6, 7]],
    ["antidiagonals", (x) => stack([x.antidiag(), x.antidiag(1), x.antidiag(-1)]), [7], [3, 5, 7, 2, 4, 6, 8]],
    ["the triangle", (x) => x.tril(), [6], [1, 4, 5, 7, 8, 9]],
    ["a matrix from a triangle", (x) => x.index(0).fromTril(), [2, 2], [1, 2, 2, 3]],
    ["columns", (x) => hstack([x.index(0), 0, x.slice([0, 2])]), [3, 3], [1, 0, 3, 2, 0, 6, 3, 0, 9]],
    ["rows", (x) => vstack([x.diag(), [0, 1, 0]]), [2, 3], [1, 5, 9, 0, 1, 0]],
    ["scalars", (x) => vstack([hstack([x.trace(), 1]), hstack([2, x.sum()])]), [2, 2], [15, 1, 2, 45]],
    ["a column of scalars", (x) => vstack([x.trace(), 1]), [2, 1], [15, 1]],
    ["sums along axes", (x) => stack([x.sum(0), x.sum(1)]), [6], [12, 15, 18, 6, 15, 24]],
    ["a row added to each row", (x) => x.slice(0, 2).plus([10, 20, 30]), [2, 3], [11, 22, 33, 14, 25, 36]],
    ["a column times a row", (x) => x.slice([0, 0], [2, 1]).times([1, 2]), [2, 2], [1, 2, 4, 8]],
    [
      "quotients and means",
      (x) => stack([x.index(0).dividedBy([2, 4, 1]), x.mean(1), x.mean()]),
      [7],
      [0.5, 0.5, 3, 2, 5, 8, 5],
    ],
    ["a diagonal matrix", (x) => x.index(0).slice(1).diag(), [2, 2], [2, 0, 0, 3]],
    ["a shifted diagonal matrix", (x) => x.index(0).slice(1).diag(-1), [3, 3], [0, 0, 0, 2, 0, 0, 0, 3, 0]],
    ["permuted axes", (x) => x.slice(0, 2).reshape([2, 1, 3]).permute([2, 0, 1]), [3, 2, 1], [1, 4, 2, 5, 3, 6]],
    ["triangles of a stack", (x) => x.reshape(9).slice(0, 8).reshape([2, 2, 2]).tril(), [2, 3], [1, 3, 4, 5, 7, 8]],
    [
      "triangles on outer axes",
      (x) => x.reshape(9).slice(0, 8).reshape([2, 2, 2]).tril(0, 2),
      [3, 2],
      [1, 3, 5, 7, 6, 8],
    ],
    ["matrices from rows", (x) => x.slice(0, 2).fromTril(), [2, 2, 2], [1, 2, 2, 3, 4, 5, 5, 6]],
    ["matrices from columns", (x) => x.slice([0, 1]).fromTril(0), [2, 2, 2], [2, 3, 5, 6, 5, 6, 8, 9]],
    ["an empty sum", (x) => x.slice(0, 0).sum(0), [3], [0, 0, 0]],
    ["arithmetic", (x) => x.index(0).times([1, 0, 2]).minus(x.index(1, 1)).plus(1).negate(), [3], [3, 4, -2]],
  ])("give %s", (_, view, shape, values) => {
    for (const source of [solvedGrid(), constant(GRID)]) {
      expect(view(source).shape).toEqual(shape);
      expectNear(view(source).level(), values);
    }
  });

  it("reads a matrix back", () => {
    expectNear(solvedGrid().slice(0, 2).matrix().toRows()[1], [4, 5, 6]);
  });
});

it("multiplies by dense, sparse and parameter matrices on either side", () => {
  const size = fc.integer({ min: 1, max: 4 });
  const property = fc.property(size, size, size, fc.nat(), (rows, inner, columns, seed) => {
    const random = new Random(seed);
    const entry = () => (random.uniform() < 0.3 ? 0 : random.uniform() - 0.5);
    const [a, b] = [DenseMatrix.fromFunction(rows, inner, entry), DenseMatrix.fromFunction(inner, columns, entry)];
    const product = a.toRows().map((row) =>
      b
        .transpose()
        .toRows()
        .map((column) => column.reduce((sum, value, k) => sum + value * row[k], 0)),
    );
    const model = new Model();
    const [x, y] = [model.variable([rows, inner], equalTo(a)), model.variable([inner, columns], equalTo(b))];
    const forms = (m: DenseMatrix) => [
      m,
      m.toRows(),
      SparseMatrix.fromDense(m),
      model.parameter([m.rows, m.columns], m),
    ];
    const [lefts, rights] = [forms(a), forms(b)];
    model.solve();
    for (const left of lefts) {
      expectNear(multiply(left, y).level(), product.flat());
      expectNear(
        multiply(left, y.transpose().index(0)).level(),
        product.map(([first]) => first),
      );
    }
    for (const right of rights) {
      expectNear(multiply(x, right).level(), product.flat());
      expectNear(multiply(x.index(0), right).level(), product[0]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

it("merges like terms, and forms a long chain of sums once", () => {
  const model = new Model();
  const x = model.variable(3);
  const terms = Array.from({ length: 60_000 }, (_, k) => x.index(k % 3).times(k % 3));
  model.constrain(add(terms), atMost(1));
  expect([...model.toProblem().rows.matrix.values]).toEqual([20_000, 40_000]);
});

describe("bad input", () => {
  const model = new Model();
  const [x, y] = [model.variable([2, 3]), model.variable(4)];

  it.each<[string, () => unknown]>([
    ["a sum", () => x.plus(y)],
    ["a difference", () => x.minus([1, 2, 3, 4])],
    ["an entrywise product", () => x.times([1, 2, 3, 4])],
    ["a dot product", () => dot(x, [1, 2, 3, 4])],
    ["a matrix product", () => multiply(SparseMatrix.zeros(2, 3), y)],
    ["a stack", () => stack([x, y])],
    ["a reshape", () => x.reshape(4)],
    ["a bound", () => model.constrain(x, atMost(y))],
    ["a domain", () => model.variable([2, 3], atMost([1, 2, 3, 4]))],
  ])("names both shapes in %s", (_, build) => {
    expect(build).toThrow(DimensionError);
    expect(build).toThrow(/\[2, 3\] and \[4\]/);
  });

  it("refuses indices outside, products that are not affine, NaN and strangers", () => {
    for (const view of [
      () => x.index(2),
      () => x.index(0, 0, 0),
      () => y.slice(3, 2),
      () => x.tril(),
      () => y.fromTril(),
      () => x.diag(3),
      () => x.pick([0]),
    ]) {
      expect(view).toThrow(DimensionError);
    }
    expect(() => y.dot(y)).toThrow(NonconvexError);
    expect(() => y.dividedBy(y)).toThrow(NonconvexError);
    expect(() => y.dividedBy([1, 0, 1, 1])).toThrow(/Entry 1 of the divisor is zero/);
    expect(() => y.plus(NaN)).toThrow(InputError);
    expect(() => y.plus([[1], [1, 2]])).toThrow(/\[1\] and \[2\]/);
    expect(() => y.plus(new Model().variable(4))).toThrow(/different models/);
    expect(() => y.level()).toThrow(/not been solved/);
  });
});
