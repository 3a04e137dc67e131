import { DimensionError, InputError } from "@minorant/core";
import { dot, multiply, multiplyTransposed, norm, symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix, Random, SparseMatrix, smat, svec, svecLength } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  ActiveSetSolver,
  addVector,
  InteriorPointSolver,
  type ModelBlock,
  ProjectedGradientSolver,
  type Subproblem,
  type SubproblemSolution,
  type Vector,
  vectorDot,
} from "../src/index.js";

const BASE = { weight: 1, metric: {}, centerValue: 0, tolerance: { absolute: 1e-8, relative: 0 } };
const unit = (index: number, value: number) => ({ indices: Int32Array.of(index), values: Float64Array.of(value) });

function randomBlock(random: Random, dimension: number, isConic: boolean): ModelBlock {
  const sizes = () => Array.from({ length: isConic ? random.integer(3) : 0 }, () => 1 + random.integer(4));
  const [secondOrder, semidefinite] = [sizes(), sizes()];
  const conic = [...secondOrder, ...semidefinite.map(svecLength)].reduce((sum, length) => sum + length, 0);
  const columns: Vector[] = Array.from({ length: conic + random.integer(5) + +(conic === 0) }, () =>
    random.integer(4) === 0 ? unit(random.integer(dimension), random.normal()) : random.normalVector(dimension),
  );
  return {
    columns,
    values: random.normalVector(columns.length),
    trace: random.uniform(0.5, 3),
    secondOrder,
    semidefinite,
  };
}

/** Ranges around 0 of every kind: free, one-sided, two-sided and fixed. */
function randomRanges(random: Random, count: number): { lower: Float64Array; upper: Float64Array } {
  const side = (sign: number) =>
    new Float64Array(count).map(() => sign * [Infinity, Infinity, 0, random.uniform(0, 1)][random.integer(4)]);
  return { lower: side(-1), upper: side(1) };
}

function randomSubproblem(seed: number, isConic = true): Subproblem {
  const random = new Random(seed);
  const dimension = 1 + random.integer(random.integer(2) ? 6 : 40);
  const maybe = <Value>(value: Value) => (random.integer(2) ? value : undefined);
  const rowCount = random.integer(Math.min(4, dimension / 3) | 1);
  const blocks = Array.from({ length: 1 + random.integer(3) }, () => randomBlock(random, dimension, isConic));
  const box = Array.from({ length: dimension }, (_, i) => ({
    columns: [unit(i, -0.3), unit(i, 0.2)],
    values: [0.1, 0],
    trace: 1,
  }));
  return {
    ...BASE,
    dimension,
    blocks: [...blocks, ...(maybe(box) ?? [])],
    costs: maybe(random.normalVector(dimension)),
    weight: 10 ** random.uniform(-2, 2),
    metric: {
      diagonal: maybe(new Float64Array(dimension).map(() => 10 ** random.uniform(-1, 1))),
      factor: maybe(Array.from({ length: random.integer(2) ? 2 : dimension }, () => random.normalVector(dimension))),
    },
    bounds: maybe(randomRanges(random, dimension)),
    rows: maybe({
      matrix: SparseMatrix.fromDense(random.normalMatrix(rowCount, dimension)),
      ...randomRanges(random, rowCount),
    }),
  };
}

/** The least and the greatest eigenvalue of a vector in a block's cones, and its trace. */
function spectrum({ secondOrder = [], semidefinite = [] }: ModelBlock, v: Float64Array) {
  const eigenvalues: number[] = [];
  let [end, trace] = [v.length, 0];
  for (const order of semidefinite.toReversed()) {
    const own = symmetricEigenvalues(smat(v.subarray(end - svecLength(order), end)));
    eigenvalues.push(...own);
    trace += own.reduce((sum, value) => sum + value, 0);
    end -= svecLength(order);
  }
  for (const dimension of secondOrder.toReversed()) {
    const [head, tail] = [v[end - dimension], norm(v.subarray(end - dimension + 1, end))];
    eigenvalues.push(head - tail, head + tail);
    trace += head;
    end -= dimension;
  }
  eigenvalues.push(...v.subarray(0, end));
  return {
    least: Math.min(...eigenvalues),
    most: Math.max(...eigenvalues),
    trace: v.subarray(0, end).reduce((sum, x) => sum + x, trace),
  };
}

/** Checks the optimality conditions from their definition. */
function expectOptimal(problem: Subproblem, solution: SubproblemSolution, accuracy = 1e-6): void {
  const { step, multipliers, boundMultipliers, rowMultipliers } = solution;
  const { dimension, metric, weight, rows, bounds } = problem;
  expect(solution.status).toBe("solved");
  const pull = step.map((entry, i) => weight * (metric.diagonal?.[i] ?? 1) * entry);
  for (const v of metric.factor ?? []) addVector(weight * dot(v, step), v, pull);
  const gradient = pull.map((entry, i) => entry + (problem.costs?.[i] ?? 0) - boundMultipliers[i]);
  if (rows) addVector(-1, multiplyTransposed(rows.matrix, rowMultipliers), gradient);
  let gap = 0;
  problem.blocks.forEach((block, b) => {
    const heights = Float64Array.from(block.columns, (column, j) => block.values[j] + vectorDot(column, step));
    const { least, trace } = spectrum(block, multipliers[b]);
    expect(least).toBeGreaterThan(-1e-12);
    expect(trace).toBeCloseTo(block.trace, 12);
    expect(Math.abs(solution.blockValues[b] - dot(multipliers[b], heights))).toBeLessThan(accuracy);
    gap += block.trace * spectrum(block, heights).most - solution.blockValues[b];
    for (const [j, column] of block.columns.entries()) addVector(multipliers[b][j], column, gradient);
  });
  const addRanges = (ranges: Subproblem["bounds"], activities: Float64Array, duals: Float64Array, slack: number) => {
    for (let i = 0; ranges && i < activities.length; i++) {
      expect(Math.max(ranges.lower[i] - activities[i], activities[i] - ranges.upper[i])).toBeLessThanOrEqual(slack);
      if (duals[i] !== 0) gap += duals[i] * (activities[i] - (duals[i] > 0 ? ranges.lower : ranges.upper)[i]);
    }
  };
  addRanges(bounds, step, boundMultipliers, 0);
  if (rows) addRanges(rows, multiply(rows.matrix, step), rowMultipliers, 1e-7);
  expect(gap).toBeLessThan(accuracy);
  expect(norm(gradient)).toBeLessThan(1e-3 * norm(pull) + accuracy * dimension);
}

describe.each(["direct", "iterative"] as const)("the interior-point solver with the %s KKT solver", (kkt) => {
  const solver = new InteriorPointSolver({ kkt });

  test("meets the optimality conditions with every kind of cone, range and metric", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const problem = { ...randomSubproblem(seed), tolerance: { absolute: 1e-6, relative: 0 } };
      const solution = solver.solve(problem);
      expectOptimal(problem, solution, 2e-6);
      expect(solution.iterations).toBeLessThan(30);
    });
    fc.assert(property, { seed: 3, numRuns: 80, endOnFailure: true });
  });

  test("agrees with the active-set method on polyhedral models", () => {
    for (let seed = 0; seed < 20; seed++) {
      const problem = randomSubproblem(seed, false);
      const { step } = new ActiveSetSolver().solve(problem);
      for (const [i, entry] of solver.solve(problem).step.entries()) expect(entry).toBeCloseTo(step[i], 3);
    }
  });

  test("gives the proximal point of the largest eigenvalue", () => {
    // The step lowers the eigenvalues 3 and 2.5 of the matrix to a common level, by a total of 1.
    const matrix = DenseMatrix.fromRows([
      [2.75, 0.25, 0],
      [0.25, 2.75, 0],
      [0, 0, 1],
    ]);
    const columns = Array.from({ length: 6 }, (_, j) => unit(j, 1));
    const { step } = solver.solve({
      ...BASE,
      dimension: 6,
      blocks: [{ columns, values: svec(matrix), trace: 1, semidefinite: [3] }],
    });
    for (const [j, entry] of [-0.5, -0.25 * Math.SQRT2, 0, -0.5, 0, 0].entries()) expect(step[j]).toBeCloseTo(entry, 4);
  });

  test.each([1e-6, 1e6])("does not mind values scaled by %d", (scale) => {
    const plain = { ...randomSubproblem(11), costs: undefined };
    const blocks = plain.blocks.map((block) => ({ ...block, trace: scale * block.trace }));
    const scaled = solver.solve({
      ...plain,
      blocks,
      weight: scale * plain.weight,
      tolerance: { absolute: 1e-8 * scale, relative: 0 },
    });
    for (const [i, entry] of solver.solve(plain).step.entries()) expect(scaled.step[i]).toBeCloseTo(entry, 4);
  });
});

describe("the projected-gradient solver", () => {
  /** A subproblem whose semidefinite columns are also given as a cheap operator that counts how often it is written out. */
  function withOperator(seed: number) {
    const random = new Random(seed);
    const [dimension, semidefinite] = [800, [18, 7]];
    const matrix = random.normalMatrix(dimension, svecLength(18) + svecLength(7));
    const listed = Array.from({ length: matrix.columns }, (_, j) => matrix.column(j).data);
    const cuts = [random.normalVector(dimension), unit(3, 1)];
    const block = { values: random.normalVector(listed.length + 2), trace: 2, semidefinite };
    const counts = { columns: 0 };
    const operator = {
      work: 1,
      addTimes: (x: Float64Array, into: Float64Array) => void multiply(matrix, x, { into, beta: 1 }),
      transposedTimes: (d: Float64Array) => multiplyTransposed(matrix, d),
      columns() {
        counts.columns++;
        return listed;
      },
    };
    const rest = {
      ...BASE,
      dimension,
      costs: random.normalVector(dimension),
      weight: 10 ** random.uniform(0, 2),
      metric: { diagonal: new Float64Array(dimension).map(() => random.uniform(0.5, 2)) },
      bounds: seed % 2 ? randomRanges(random, dimension) : undefined,
      tolerance: { absolute: 1e-3, relative: 0 },
    };
    const implicit = { ...rest, blocks: [{ ...block, columns: cuts, operator }] };
    return { implicit, explicit: { ...rest, blocks: [{ ...block, columns: [...cuts, ...listed] }] }, counts };
  }

  test.each([0, 1, 2, 3])("meets the optimality conditions by products alone (seed %i)", (seed) => {
    const { implicit, explicit, counts } = withOperator(seed);
    expectOptimal(explicit, new ProjectedGradientSolver().solve(implicit), 1e-3);
    expect(counts.columns).toBe(0);
  });

  test("leaves a metric with a factor to the interior-point method", () => {
    const { implicit, explicit, counts } = withOperator(0);
    const metric = { factor: [new Random(5).normalVector(implicit.dimension)] };
    expectOptimal({ ...explicit, metric }, new ProjectedGradientSolver().solve({ ...implicit, metric }), 1e-3);
    expect(counts.columns).toBe(1);
  });
});

test("an active bound is met exactly, and rows that exclude each other are reported", () => {
  const blocks = [{ columns: [Float64Array.of(1, 1)], values: [0], trace: 1 }];
  const bounds = { lower: Float64Array.of(-0.25, -5), upper: Float64Array.of(1, 1) };
  const solver = new InteriorPointSolver();
  const { step, boundMultipliers } = solver.solve({ ...BASE, dimension: 2, blocks, bounds });
  expect(step[0]).toBe(-0.25);
  expect(boundMultipliers[0]).toBeCloseTo(0.75, 6);
  const rows = {
    matrix: SparseMatrix.fromDense(DenseMatrix.fromRows([[1, 1]])),
    lower: Float64Array.of(3),
    upper: Float64Array.of(Infinity),
  };
  expect(solver.solve({ ...BASE, dimension: 2, blocks, bounds, rows }).status).toBe("infeasible");
});

test("a box of 5,000 sides, too large to factorise on either side, is solved by iteration", () => {
  const dimension = 5000;
  const random = new Random(1);
  const box = Array.from({ length: dimension }, (_, i) => ({
    columns: [unit(i, -1), unit(i, 1)],
    values: [0, 0],
    trace: 1,
  }));
  const ball = {
    columns: [0, 1, 2].map(() => random.normalVector(dimension)),
    values: [0, 0, 0],
    trace: 1,
    secondOrder: [3],
  };
  const problem = { ...BASE, dimension, blocks: [ball, ...box], tolerance: { absolute: 1e-4, relative: 0 } };
  expectOptimal(problem, new InteriorPointSolver().solve(problem), 2e-4);
});

test("bad input is refused", () => {
  expect(() => new InteriorPointSolver({ kkt: "fast" as "direct" })).toThrow(InputError);
  const blocks = [{ columns: [unit(0, 1)], values: [0], trace: 1, semidefinite: [2] }];
  expect(() => new InteriorPointSolver().solve({ ...BASE, dimension: 1, blocks })).toThrow(DimensionError);
});
