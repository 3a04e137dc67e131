import { DimensionError, InputError, NumericalError } from "@minorant/core";
import { DenseMatrix, Random, SparseBuilder, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  BlockLanczos,
  type Eigenpairs,
  largestEigenpairs,
  multiply,
  SparseLowRankOperator,
  type SymmetricOperator,
  symmetricEigenvalues,
} from "../src/index.js";

/** The adjacency matrix of a cycle, whose eigenvalues 2·cos(2πk/n) come in tight pairs. */
function cycle(order: number): SparseMatrix {
  const builder = new SparseBuilder();
  for (let i = 1; i < order; i++) builder.add(i, i - 1, 1);
  builder.add(order - 1, 0, 1);
  return builder.build(order, order);
}

/** Hides the operator's kind, so that no filter is used. */
const opaque = (operator: SymmetricOperator): SymmetricOperator => ({
  order: operator.order,
  apply: (block, into) => operator.apply(block, into),
});

function expectPairs({ status, values, vectors }: Eigenpairs, expected: number[]): void {
  expect(status).toBe("converged");
  for (const [j, value] of expected.entries()) expect(values[j]).toBeCloseTo(value, 8);
  const gram = multiply(vectors.transpose(), vectors);
  for (let i = 0; i < gram.rows; i++) for (let j = 0; j <= i; j++) expect(gram.get(i, j)).toBeCloseTo(+(i === j), 11);
}

describe.each([
  ["with the filter", (operator: SymmetricOperator) => operator],
  ["without the filter", opaque],
])("block Lanczos %s", (_, wrap) => {
  const diagonal = (order: number, entry: (i: number) => number) =>
    wrap(new SparseLowRankOperator(SparseMatrix.fromDiagonal(Array.from({ length: order }, (_, i) => entry(i)))));

  test("finds the double eigenvalues of a cycle", () => {
    const pairs = largestEigenpairs(wrap(new SparseLowRankOperator(cycle(300))), { count: 5 });
    expectPairs(
      pairs,
      [0, 1, 1, 2, 2].map((k) => 2 * Math.cos((2 * Math.PI * k) / 300)),
    );
  });

  test("finds every copy of a repeated eigenvalue, and splits a cluster", () => {
    expectPairs(
      largestEigenpairs(
        diagonal(200, (i) => (i < 6 ? 3 : Math.cos(i))),
        { count: 6 },
      ),
      Array(6).fill(3),
    );
    const cluster = diagonal(200, (i) => (i < 4 ? 3 - 1e-7 * i : Math.cos(i)));
    expectPairs(largestEigenpairs(cluster, { count: 4 }), [3, 3 - 1e-7, 3 - 2e-7, 3 - 3e-7]);
  });

  test("copes with a multiplicity above the block size, and with multiples of the identity", () => {
    expectPairs(
      largestEigenpairs(
        diagonal(200, (i) => (i < 50 ? 1 : -i)),
        { count: 3 },
      ),
      [1, 1, 1],
    );
    for (const value of [0, -2])
      expectPairs(
        largestEigenpairs(
          diagonal(90, () => value),
          { count: 2 },
        ),
        [value, value],
      );
  });

  test("leaves a start that is invariant and misses the top", () => {
    const start = DenseMatrix.fromFunction(100, 5, (i, j) => +(i === 90 + (j >> 1)));
    expectPairs(
      largestEigenpairs(
        diagonal(100, (i) => (i === 7 ? 150 : i)),
        { start },
      ),
      [150],
    );
  });

  test("agrees with the dense solver on random matrices with a low-rank term", () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 90 }),
      fc.integer({ min: 1, max: 6 }),
      fc.nat(),
      (order, most, seed) => {
        const random = new Random(seed);
        const builder = new SparseBuilder();
        const vectors = random.normalMatrix(order, 2);
        const weights = [0.1, -3];
        const dense = DenseMatrix.fromFunction(order, order, (i, j) =>
          weights.reduce((sum, w, k) => sum + w * vectors.get(i, k) * vectors.get(j, k), 0),
        );
        for (let k = 0; k < 3 * order; k++) {
          const [i, value] = [random.integer(order), random.normal()];
          const j = random.integer(i + 1);
          builder.add(i, j, value);
          dense.set(i, j, dense.get(i, j) + value);
          dense.set(j, i, dense.get(i, j));
        }
        const count = Math.min(most, order);
        const operator = wrap(new SparseLowRankOperator(builder.build(order, order), { vectors, weights }));
        expectPairs(
          largestEigenpairs(operator, { count, seed }),
          [...symmetricEigenvalues(dense)].reverse().slice(0, count),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe("the work of block Lanczos", () => {
  const matrix = cycle(2000);
  const cold = largestEigenpairs(new SparseLowRankOperator(matrix), { tolerance: 1e-8 });

  test("falls with a warm start, a threshold or a tolerance on the value", () => {
    const lanczos = new BlockLanczos(new SparseLowRankOperator(matrix));
    expect(lanczos.solve({ tolerance: 1e-8, start: cold.vectors }).products).toBeLessThan(cold.products / 5);
    const early = lanczos.solve({ threshold: 1.99 });
    expect(early.status).toBe("threshold");
    expect(early.values[0]).toBeGreaterThan(1.99);
    expect(early.products).toBeLessThan(cold.products / 5);
    const rough = lanczos.solve({ valueTolerance: 1e-4 });
    expect(rough.values[0]).toBeGreaterThan(2 - 1e-4);
    expect(rough.products).toBeLessThan(0.8 * cold.products);
    expect(lanczos.solve({ maxIterations: 1 }).status).toBe("iteration_limit");
  });

  test("does not grow with an eigenvalue far below the others", () => {
    const vectors = DenseMatrix.fromFunction(2000, 1, (i) => (-1) ** i);
    const pairs = largestEigenpairs(new SparseLowRankOperator(matrix, { vectors, weights: [-5] }), {
      tolerance: 1e-11,
    });
    expect(pairs.values[0]).toBeCloseTo(2, 8);
    expect(pairs.products).toBeLessThan(2 * cold.products);
  });
});

test("bad input is refused, and the solver stays usable", () => {
  const operator = new SparseLowRankOperator(cycle(50));
  const lanczos = new BlockLanczos(operator);
  expect(() => lanczos.solve({ count: 51 })).toThrow(DimensionError);
  expect(() => lanczos.solve({ count: 3, blockSize: 2 })).toThrow(InputError);
  expect(() => lanczos.solve({ start: new DenseMatrix(3, 1) })).toThrow(DimensionError);
  expect(() => new SparseLowRankOperator(cycle(5).transpose())).toThrow(/lower triangle/);
  operator.setValues(new Float64Array(50).fill(Number.NaN));
  expect(() => lanczos.solve()).toThrow(NumericalError);
  operator.setValues(new Float64Array(50).fill(2));
  expectPairs(lanczos.solve(), [4]);
});
