import { type BundleSettings, BundleSolver, type FunctionOptions, OracleError } from "@minorant/bundle";
import { DimensionError, InputError } from "@minorant/core";
import {
  addVector,
  BlockLanczos,
  dot,
  matrixOperator,
  multiply,
  symmetricEigenvalues,
  vectorDot,
} from "@minorant/linalg";
import { DenseMatrix, Random, SparseMatrix } from "@minorant/matrix";
import { IndexChange } from "@minorant/modifications";
import { InteriorPointSolver, type Subproblem } from "@minorant/qp";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  type CoefficientMatrix,
  type MatrixBlock,
  type MaxEigenvalueOptions,
  maxEigenvalue,
  type PrimalMatrix,
  type SpectralOracle,
} from "../src/index.js";

const entry = (row: number, column: number, value: number): CoefficientMatrix => ({
  kind: "entry",
  row,
  column,
  value,
});
const full = (matrix: DenseMatrix | SparseMatrix) => (matrix instanceof SparseMatrix ? matrix.toDense() : matrix);

/** The matrix from its definition. */
function expand(
  order: number,
  matrix: CoefficientMatrix | undefined,
  into = new DenseMatrix(order, order),
  scale = 1,
): DenseMatrix {
  const add = (i: number, j: number, value: number) => {
    into.set(i, j, into.get(i, j) + scale * value);
    into.set(j, i, into.get(i, j));
  };
  const product = (a: DenseMatrix | SparseMatrix, b: DenseMatrix | SparseMatrix, weight = 1) =>
    multiply(full(a), full(b).transpose(), { into, alpha: scale * weight, beta: 1 });
  if (matrix?.kind === "entry") add(matrix.row, matrix.column, matrix.value);
  if (matrix?.kind === "sparse")
    for (let k = 0; k < matrix.values.length; k++) add(matrix.rows[k], matrix.columns[k], matrix.values[k]);
  if (matrix?.kind === "dense")
    for (let i = 0; i < order; i++) for (let j = 0; j <= i; j++) add(i, j, matrix.matrix.get(i, j));
  if (matrix?.kind === "gram") product(matrix.factor, matrix.factor, matrix.weight);
  if (matrix?.kind === "lowRank")
    for (const [a, b] of [
      [matrix.left, matrix.right],
      [matrix.right, matrix.left],
    ])
      product(a, b);
  if (matrix?.kind === "sum") for (const term of matrix.terms) expand(order, term, into, scale);
  return into;
}

function matrixAt({ order, constant, coefficients }: MatrixBlock, y: ArrayLike<number>): DenseMatrix {
  const sum = expand(order, constant);
  for (const [i, matrix] of coefficients.entries()) expand(order, matrix, sum, y[i]);
  return sum;
}

const largest = (blocks: readonly MatrixBlock[], y: ArrayLike<number>) =>
  Math.max(...blocks.flatMap((block) => [...symmetricEigenvalues(matrixAt(block, y))]));

function randomMatrix(order: number, random: Random, kind = random.integer(7)): CoefficientMatrix {
  const indices = () => [0, 1, 2].map(() => random.integer(order));
  const thin = () => SparseMatrix.fromTriplets(order, 2, indices(), [0, 1, 1], random.normalVector(3));
  const wide = () => DenseMatrix.fromFunction(order, 2, () => random.normal() / Math.sqrt(order));
  const makers: (() => CoefficientMatrix)[] = [
    () => ({ kind: "sparse", rows: indices(), columns: indices(), values: random.normalVector(3) }),
    () => ({ kind: "dense", matrix: DenseMatrix.fromFunction(order, order, () => random.normal() / Math.sqrt(order)) }),
    () => entry(random.integer(order), random.integer(order), random.normal()),
    () => ({ kind: "gram", factor: wide(), weight: random.normal() }),
    () => ({ kind: "gram", factor: thin() }),
    () => ({ kind: "lowRank", left: wide(), right: random.integer(2) ? wide() : thin() }),
    () => ({ kind: "sum", terms: [{ kind: "lowRank", left: thin(), right: thin() }, randomMatrix(order, random, 3)] }),
  ];
  return makers[kind]();
}

function randomBlock(
  order: number,
  dimension: number,
  random: Random,
): MatrixBlock & { coefficients: CoefficientMatrix[] } {
  return {
    order,
    constant: randomMatrix(order, random, 1),
    coefficients: Array.from({ length: dimension }, () => randomMatrix(order, random)),
  };
}

function setUp(
  blocks: readonly (MatrixBlock | SpectralOracle)[],
  dimension: number,
  options: MaxEigenvalueOptions & BundleSettings & Pick<FunctionOptions, "task"> = {},
) {
  const solver = new BundleSolver({ dimension, lower: -1, upper: 1, ...options });
  return { solver, handle: solver.addFunction(maxEigenvalue(blocks, options), { dynamic: true }) };
}

/** n·λmax(C − Diag(y)) + Σ y for a sparse random C, whose rows are scaled by up to `spread`. */
function cutProblem(order: number, spread = 1) {
  const random = new Random(order);
  const scales = Array.from({ length: order }, () => spread ** random.uniform(-0.5, 0.5));
  const rows = Array.from({ length: 3 * order }, (_, k) => k % order);
  const constant = {
    kind: "sparse",
    rows,
    columns: rows.map(() => random.integer(order)),
    values: random.normalVector(rows.length),
  } as const;
  return {
    block: { order, constant, coefficients: scales.map((scale, i) => entry(i, i, -scale)) },
    costs: scales.map((scale) => scale / order),
  };
}

function toDense(primal: PrimalMatrix): DenseMatrix {
  if (primal.kind === "dense") return primal.matrix;
  const lower = primal.matrix.toDense();
  const sum = DenseMatrix.fromFunction(lower.rows, lower.rows, (i, j) => lower.get(Math.max(i, j), Math.min(i, j)));
  return primal.kind === "sparse" ? sum : multiply(primal.factor, primal.factor.transpose(), { into: sum, beta: 1 });
}

describe("the largest eigenvalue in a bundle solver", () => {
  test("is minimised for all kinds of coefficients, as a dense block primal proves", () => {
    const orders = fc.array(fc.integer({ min: 1, max: 14 }), { minLength: 1, maxLength: 3 });
    const property = fc.property(orders, fc.integer({ min: 1, max: 7 }), fc.nat(), (sizes, dimension, seed) => {
      const random = new Random(seed);
      const blocks = sizes.map((order) => randomBlock(order, dimension, random));
      const { solver, handle } = setUp(blocks, dimension, { primal: "dense" });
      const { status, value, point } = solver.solve();
      expect(status).toBe("optimal");
      expect(value).toBeCloseTo(largest(blocks, point), 9);
      // For any X ⪰ 0 of trace 1, the minimum over the box is at least ⟨C, X⟩ − Σ |⟨Aᵢ, X⟩|.
      const primal = (handle.approximatePrimal() ?? []).map(toDense);
      const spectrum = primal.flatMap((matrix) => [...symmetricEigenvalues(matrix)]);
      expect(Math.min(...spectrum)).toBeGreaterThan(-1e-12);
      expect(spectrum.reduce((sum, eigenvalue) => sum + eigenvalue)).toBeCloseTo(1, 10);
      const inner = (pick: (block: (typeof blocks)[0]) => CoefficientMatrix | undefined) =>
        blocks.reduce((sum, block, b) => sum + dot(expand(block.order, pick(block)).data, primal[b].data), 0);
      const lower = point.reduce(
        (sum, _, i) => sum - Math.abs(inner((block) => block.coefficients[i])),
        inner((block) => block.constant),
      );
      expect(value - lower).toBeLessThan(1e-4);
    });
    fc.assert(property, { seed: 1, numRuns: 20, endOnFailure: true });
  });

  test("keeps rank-one terms apart in a block that Lanczos evaluates", () => {
    const block = randomBlock(120, 8, new Random(3));
    const { value, point } = setUp([block], 8).solver.solve();
    expect(value).toBeCloseTo(largest([block], point), 6);
    const dense = block.coefficients.map((matrix) => ({ kind: "dense", matrix: expand(120, matrix) }) as const);
    expect(setUp([{ ...block, coefficients: dense }], 8).solver.solve().value).toBeCloseTo(value, 4);
  });

  test("returns the same primal in each form, also where the aggregate holds much of it", () => {
    const { block, costs } = cutProblem(30);
    const [dense, sparse, gram] = (["dense", "sparse", "gramSparse"] as const).map((primal) => {
      const solver = new BundleSolver({ dimension: 30, costs });
      const handle = solver.addFunction(maxEigenvalue([block], { primal, maxSubspaceSize: 2 }));
      solver.solve({ maxIterations: 15 });
      expect(handle.centerPrimal()?.[0].kind).toBe(primal);
      return (handle.approximatePrimal() ?? [])[0];
    });
    if (sparse.kind !== "sparse" || gram.kind !== "gramSparse") throw new Error("The primals have the wrong kinds.");
    expect(sparse.matrix.nonzeros).toBeLessThanOrEqual(4 * 30);
    expect(dot(gram.factor.data, gram.factor.data)).toBeLessThan(0.9);
    sparse.matrix.forEach((value, i, j) => {
      expect(value).toBeCloseTo(toDense(dense).get(i, j), 12);
      expect(value).toBeCloseTo(toDense(gram).get(i, j), 12);
    });
  });

  test("needs far fewer calls with an adaptive subspace, and with the curvature as the metric", () => {
    const calls = (spread: number, options: MaxEigenvalueOptions, settings: BundleSettings = {}) => {
      const { block, costs } = cutProblem(30, spread);
      const f = maxEigenvalue([block], options);
      const solver = new BundleSolver({ dimension: 30, costs, ...f.solverSettings(), ...settings });
      solver.addFunction(f);
      const values: number[] = [];
      solver.solve({ maxIterations: 120, onProgress: ({ objective }) => values.push(objective) });
      return values;
    };
    const adaptive = calls(1, {});
    const until = (values: number[]) => values.findIndex((value) => value < Math.min(...adaptive) + 1e-4) >>> 0;
    expect(until(calls(1, { maxSubspaceSize: 2 }))).toBeGreaterThan(3 * until(adaptive));
    expect(until(calls(1e3, {}, { proximalTerm: "identity" }))).toBeGreaterThan(3 * until(calls(1e3, {})));
  });

  test("offers products that agree with its columns, for all kinds of coefficients and through a transform", () => {
    const random = new Random(7);
    const inner = new InteriorPointSolver();
    let checks = 0;
    const solve = (subproblem: Subproblem) => {
      const { operator } = subproblem.blocks[0];
      const columns = operator?.columns() ?? [];
      const [x, d, image] = [random.normalVector(columns.length), random.normalVector(9), new Float64Array(9)];
      operator?.addTimes(x, image);
      operator?.transposedTimes(d).forEach((product, j) => {
        expect(product).toBeCloseTo(vectorDot(columns[j], d), 10);
        addVector(-x[j], columns[j], image);
        checks++;
      });
      expect(dot(image, image)).toBeLessThan(1e-20);
      return inner.solve(subproblem);
    };
    const solver = new BundleSolver({ dimension: 9, lower: -1, upper: 1, subproblemSolver: { solve } });
    const transform = { matrix: SparseMatrix.fromDense(random.normalMatrix(14, 9)), offset: 0.5 };
    solver.addFunction(maxEigenvalue([30, 3].map((order) => randomBlock(order, 14, random))), { transform });
    solver.solve({ maxIterations: 3 });
    expect(checks).toBeGreaterThan(50);
  });

  test("serves as a matrix inequality through an adaptive penalty, with either KKT solver", () => {
    // λmax([[y₀, y₁], [y₁, −y₀]] − I) ≤ 0 is the unit disc.
    const coefficients = [{ kind: "sum", terms: [entry(0, 0, 1), entry(1, 1, -1)] } as const, entry(1, 0, 1)];
    for (const subproblemSolver of ["interiorPoint", "iterativeInteriorPoint"] as const) {
      const solver = new BundleSolver({ dimension: 2, costs: [30, 40], subproblemSolver });
      const disc = maxEigenvalue([
        { order: 2, constant: { kind: "gram", factor: DenseMatrix.identity(2), weight: -1 }, coefficients },
      ]);
      const handle = solver.addFunction(disc, { task: "adaptivePenalty" });
      expect(solver.solve().value).toBeCloseTo(-50, 3);
      expect(handle.multiplier).toBeCloseTo(50, 2);
    }
  });

  test("goes on from a snapshot", () => {
    const block = randomBlock(14, 12, new Random(8));
    const [first, second] = [setUp([block], 12).solver, setUp([block], 12).solver];
    const cold = first.solve();
    second.restore(structuredClone(first.snapshot()));
    expect(second.solve({ maxIterations: 1 }).gap).toBeLessThan(1e-5);
    expect(second.best().value).toBeCloseTo(cold.value, 5);
    expect(() => setUp([randomBlock(5, 12, new Random(8))], 12).solver.restore(first.snapshot())).toThrow(
      DimensionError,
    );
  });
});

describe("a user's spectral oracle", () => {
  const block = randomBlock(40, 5, new Random(6));
  const congruence = (basis: DenseMatrix, matrix?: CoefficientMatrix) =>
    multiply(basis.transpose(), multiply(expand(40, matrix), basis));
  const oracle: SpectralOracle = {
    order: 40,
    eigenpairs: (point, request) => new BlockLanczos(matrixOperator(matrixAt(block, point))).solve(request),
    project: (basis) => ({
      constant: congruence(basis, block.constant),
      coefficients: block.coefficients.map((matrix) => congruence(basis, matrix)),
    }),
  };

  test("gives the optimum of the same data, also when it is asynchronous", async () => {
    const { value } = setUp([block], 5).solver.solve();
    expect(setUp([oracle], 5).solver.solve().value).toBeCloseTo(value, 5);
    const slow = {
      ...oracle,
      eigenpairs: async (...given: Parameters<SpectralOracle["eigenpairs"]>) => oracle.eigenpairs(...given),
    };
    expect((await setUp([slow], 5).solver.solveAsync()).value).toBeCloseTo(value, 5);
  });

  test("is blamed for a wrong answer", () => {
    const solve = (changes: Partial<SpectralOracle>) => () => setUp([{ ...oracle, ...changes }], 5).solver.solve();
    expect(solve({ eigenpairs: () => ({ values: [1], vectors: new DenseMatrix(3, 1) }) })).toThrow(OracleError);
    expect(solve({ eigenpairs: () => ({ values: [1], vectors: new DenseMatrix(40, 1).fill(1) }) })).toThrow(/length/);
    expect(solve({ project: (basis) => ({ ...oracle.project(basis), coefficients: [] }) })).toThrow(
      /0 coefficient matrices/,
    );
  });
});

describe("changes of a largest eigenvalue", () => {
  test("lead to the optimum of a solver built afresh", () => {
    const property = fc.property(fc.constantFrom("dense" as const, "gramSparse" as const), fc.nat(), (primal, seed) => {
      const random = new Random(seed);
      const old = [12, 1, 4].map((order) => randomBlock(order, 4, random));
      const { solver, handle } = setUp(old, 4, { primal });
      solver.solve({ maxIterations: 6 });
      const coefficients = old.map(({ order }) => [randomMatrix(order, random), randomMatrix(order, random)]);
      const [order, deleted] = [random.permutation(5), random.integer(6)];
      const appendedBlocks = [randomBlock(3, 5, random)];
      const blocks = IndexChange.none(3)
        .append(1)
        .reassign(random.permutation(4).subarray(random.integer(2)));
      const { variables } = solver.modify((change) => {
        change.appendVariables({ count: 2, lower: -1, upper: 1 }).deleteVariables([deleted]).reassignVariables(order);
        change.changeFunction(handle, { data: { coefficients, appendedBlocks, blocks } });
      });
      const changed = blocks.apply(
        old.map((block, b) => ({ ...block, coefficients: variables.apply(block.coefficients, coefficients[b]) })),
        appendedBlocks,
      );
      const { value, point } = solver.solve();
      expect(value).toBeCloseTo(largest(changed, point), 9);
      expect(value).toBeCloseTo(setUp(changed, 5).solver.solve().value, 4);
    });
    fc.assert(property, { seed: 2, numRuns: 12, endOnFailure: true });
  });

  test("keep the aggregate where the primal covers the new matrices, and only there", () => {
    const { block, costs } = cutProblem(30);
    const gram = randomMatrix(30, new Random(1), 3);
    const onSupport = entry(block.constant.rows[0], block.constant.columns[0], 2);
    for (const [primal, matrix, isKept] of [
      ["sparse", onSupport, true],
      ["dense", gram, true],
      ["sparse", gram, false],
    ] as const) {
      const solver = new BundleSolver({ dimension: 30, costs });
      const handle = solver.addFunction(maxEigenvalue([block], { primal, maxSubspaceSize: 2 }), { dynamic: true });
      solver.solve({ maxIterations: 15 });
      const [before, x] = [handle.aggregate(), toDense((handle.approximatePrimal() ?? [])[0])];
      solver.modify(
        (change) =>
          change.appendVariables({ count: 1 }) && change.changeFunction(handle, { data: { coefficients: [[matrix]] } }),
      );
      const after = handle.aggregate();
      expect(Math.abs((after?.offset ?? 0) - (before?.offset ?? 0)) < 1e-12).toBe(isKept);
      if (isKept) expect(after?.subgradient[30]).toBeCloseTo(dot(expand(30, matrix).data, x.data), 12);
      expect(handle.centerValue).not.toBeNaN();
    }
  });

  test("are refused whole if any part is wrong", () => {
    const block = randomBlock(4, 2, new Random(1));
    const { solver, handle } = setUp([block], 2);
    const { value } = solver.solve();
    for (const data of [
      { coefficients: [[entry(4, 0, 1)]] },
      { coefficients: [[undefined, entry(0, 0, 1)]] },
      { coefficients: [[], []] },
      { blocks: IndexChange.none(1).delete([0]) },
    ]) {
      expect(() =>
        solver.modify((change) => change.appendVariables({ count: 1 }) && change.changeFunction(handle, { data })),
      ).toThrow(DimensionError);
    }
    expect(solver.dimension).toBe(2);
    expect(solver.solve().value).toBeCloseTo(value, 6);
  });
});

test("bad data are refused with their cause", () => {
  const add = (matrix: CoefficientMatrix) => () => setUp([{ order: 2, coefficients: [matrix] }], 1);
  expect(add(entry(0, 0, Number.NaN))).toThrow(/variable 0 has the value NaN/);
  expect(add({ kind: "gram", factor: new DenseMatrix(3, 1) })).toThrow(/needs a 2×1 matrix/);
  expect(add({ kind: "banded" } as unknown as CoefficientMatrix)).toThrow(/unknown kind banded/);
  expect(() => maxEigenvalue([])).toThrow(DimensionError);
  expect(() => maxEigenvalue([{ order: 1, coefficients: [] }], { maxSubspaceSize: 1 })).toThrow(InputError);
});
