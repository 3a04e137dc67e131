import { InputError } from "@minorant/core";
import { setSimdEnabled } from "@minorant/kernels";
import { Random, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { afterEach, describe, expect, it } from "vitest";
import { ActiveSetSolver, addVector, vectorDot } from "../src/index.js";

const exact = { absolute: 1e-11, relative: 0 };
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Small integers, so that dependent and duplicate columns are common. */
function column(random, dimension) {
  if (random.uniform() < 0.7) return Float64Array.from(times(dimension, () => random.integer(3) - 1));
  return { indices: Int32Array.of(random.integer(dimension)), values: Float64Array.of(random.normal()) };
}

function randomProblem(random) {
  const dimension = 1 + random.integer(14);
  const maybe = (make) => (random.uniform() < 0.5 ? make() : undefined);
  const side = (count, sign) =>
    Float64Array.from(times(count, () => [0, sign * random.uniform(), sign * Infinity][random.integer(3)]));
  const rows = 1 + random.integer(5);
  return {
    dimension,
    blocks: times(random.integer(4), () => ({ columns: [], values: [], trace: random.uniform(0.5, 3) })),
    costs: maybe(() => random.normalVector(dimension)),
    metric: {
      diagonal: maybe(() => random.normalVector(dimension).map(Math.exp)),
      factor: maybe(() => times(2, () => random.normalVector(dimension))),
    },
    bounds: maybe(() => ({ lower: side(dimension, -1), upper: side(dimension, 1) })),
    rows: maybe(() => ({
      matrix: SparseMatrix.fromDense(random.normalMatrix(rows, dimension)),
      lower: side(rows, -1),
      upper: side(rows, 1),
    })),
    centerValue: 0,
    tolerance: exact,
  };
}

/** The largest violation of the optimality conditions. */
function kktError({ dimension, blocks, costs, weight, metric, bounds, rows }, solution) {
  const { step } = solution;
  const errors = [];
  const gradient = step.map(
    (d, i) => (costs?.[i] ?? 0) + weight * (metric.diagonal?.[i] ?? 1) * d - solution.boundMultipliers[i],
  );
  for (const v of metric.factor ?? []) addVector(weight * vectorDot(v, step), v, gradient);
  blocks.forEach(({ columns, values, trace }, b) => {
    const x = solution.multipliers[b];
    const top = Math.max(...columns.map((g, j) => values[j] + vectorDot(g, step)));
    for (const [j, g] of columns.entries()) addVector(x[j], g, gradient);
    errors.push(
      -Math.min(...x),
      Math.abs(x.reduce((a, e) => a + e) - trace),
      Math.abs(trace * top - solution.blockValues[b]),
    );
  });
  const sides = (value, lower, upper, multiplier) => {
    errors.push(
      lower - value,
      value - upper,
      Math.min(Math.abs(multiplier), multiplier > 0 ? value - lower : upper - value),
    );
  };
  for (let i = 0; i < dimension; i++)
    sides(step[i], bounds?.lower[i] ?? -Infinity, bounds?.upper[i] ?? Infinity, solution.boundMultipliers[i]);
  rows?.matrix
    .toDense()
    .toRows()
    .forEach((row, r) => {
      sides(vectorDot(Float64Array.from(row), step), rows.lower[r], rows.upper[r], solution.rowMultipliers[r]);
      addVector(-solution.rowMultipliers[r], Float64Array.from(row), gradient);
    });
  return Math.max(...errors, ...gradient.map(Math.abs));
}

afterEach(() => setSimdEnabled(true));

describe("the active-set solver", () => {
  it.each([true, false])("satisfies the optimality conditions along changing subproblems (SIMD %s)", (simd) => {
    setSimdEnabled(simd);
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const base = randomProblem(random);
      const solver = new ActiveSetSolver();
      let { blocks } = base;
      for (let round = 0; round < 12; round++) {
        blocks = blocks.map((block) => {
          const kept = block.columns.map((_, j) => j).filter(() => random.uniform() < 0.9);
          const fresh = times(1 + random.integer(4), () => column(random, base.dimension));
          const columns = [...kept.map((j) => block.columns[j]), ...fresh];
          const start = columns.map((_, k) => block.start?.[kept[k]] ?? 0);
          return { ...block, columns, start, values: columns.map(() => -random.integer(3)) };
        });
        const problem = { ...base, blocks, weight: 10 ** random.uniform(-2, 2) };
        const solution = solver.solve(problem);
        expect(kktError(problem, solution)).toBeLessThan(1e-6);
        blocks = blocks.map((block, b) => ({ ...block, start: solution.multipliers[b] }));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150, examples: [[45], [552], [682], [2288], [3639]] });
  });

  it("changes thousands of bounds in a few steps", () => {
    const random = new Random(2);
    const dimension = 5000;
    const columns = times(5, () => random.normalVector(dimension));
    const bounds = { lower: new Float64Array(dimension), upper: new Float64Array(dimension).fill(0.5) };
    const blocks = [{ columns, values: [0, -1, -2, -3, -4], trace: 1 }];
    const problem = { dimension, blocks, weight: 1, metric: {}, bounds, centerValue: 0, tolerance: exact };
    const solution = new ActiveSetSolver().solve(problem);
    expect(kktError(problem, solution)).toBeLessThan(1e-8);
    expect(solution.iterations).toBeLessThan(40);
  });

  it("keeps the step true to the multipliers after starting from a huge column", () => {
    const columns = [Float64Array.of(1e18, 3e17), Float64Array.of(1, 1), Float64Array.of(-1, 1)];
    const blocks = [{ columns, values: [-1e20, 0, 0], trace: 1, start: [0.7, 0.3, 0] }];
    const { step } = new ActiveSetSolver().solve({
      dimension: 2,
      blocks,
      weight: 1,
      metric: {},
      centerValue: 0,
      tolerance: exact,
    });
    expect(step[0]).toBeCloseTo(0, 10);
    expect(step[1]).toBeCloseTo(-1, 10);
  });

  it("refuses a conic model", () => {
    const blocks = [{ columns: [Float64Array.of(1), Float64Array.of(2)], values: [0, 0], trace: 1, secondOrder: [2] }];
    const problem = { dimension: 1, blocks, weight: 1, metric: {}, centerValue: 0, tolerance: exact };
    expect(() => new ActiveSetSolver().solve(problem)).toThrow(InputError);
  });
});
