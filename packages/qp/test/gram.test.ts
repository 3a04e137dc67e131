import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GramSolver } from "../src/gram-solver.js";
import { ActiveSetSolver, addVector, vectorDot } from "../src/index.js";

const tolerance = { absolute: 1e-9, relative: 0 };
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Zero, duplicate and dependent columns are common. */
function column(random, dimension, others) {
  const kind = random.integer(8);
  if (kind === 0) return new Float64Array(dimension);
  if (kind === 1 && others.length > 0) return structuredClone(others[random.integer(others.length)]);
  if (kind === 2)
    return { indices: Int32Array.of(random.integer(dimension)), values: Float64Array.of(random.normal()) };
  if (kind <= 4) return Float64Array.from(times(dimension, () => random.integer(3) - 1));
  return random.normalVector(dimension);
}

/** The next subproblem of a run: some columns go, others come, and now and then anything else changes too. */
function changed(random, problem, retired, growth) {
  const { dimension } = problem;
  const sometimes = (old, make) => (random.uniform() < 0.25 ? (random.uniform() < 0.3 ? undefined : make()) : old);
  const side = (sign) =>
    Float64Array.from(times(dimension, () => [0, sign * random.uniform(), sign * Infinity][random.integer(3)]));
  let blocks = problem.blocks.filter(() => random.uniform() < 0.95);
  if (blocks.length === 0 || random.uniform() < 0.2) blocks.push({ columns: [], trace: random.uniform(0.5, 3) });
  if (random.uniform() < 0.1) blocks.reverse();
  blocks = blocks.map((block) => {
    const kept = [...block.columns.keys()].filter(() => random.uniform() < 0.9);
    retired.push(...block.columns.filter((_, j) => !kept.includes(j)));
    const next = () => (random.uniform() < 0.2 && retired.pop()) || column(random, dimension, block.columns);
    const fresh = times(1 + random.integer(growth), next);
    const columns = [...kept.map((j) => block.columns[j]), ...fresh];
    const values = columns.map((_, k) => (random.uniform() < 0.8 && block.values?.[kept[k]]) || -random.integer(3));
    const start = random.uniform() < 0.9 ? columns.map((_, k) => block.start?.[kept[k]] ?? 0) : undefined;
    return { ...block, columns, values, start };
  });
  return {
    ...problem,
    blocks,
    weight: sometimes(problem.weight, () => 10 ** random.uniform(-2, 2)) ?? 1,
    costs: sometimes(problem.costs, () => random.normalVector(dimension)),
    bounds: sometimes(problem.bounds, () => ({ lower: side(-1), upper: side(1) })),
    metric: { diagonal: sometimes(problem.metric.diagonal, () => random.normalVector(dimension).map(Math.exp)) },
  };
}

function objective({ blocks, costs, weight, metric }, step) {
  let value = step.reduce(
    (sum, d, i) => sum + d * ((costs?.[i] ?? 0) + (weight * (metric.diagonal?.[i] ?? 1) * d) / 2),
    0,
  );
  for (const { columns, values, trace } of blocks)
    value += trace * Math.max(...columns.map((g, j) => values[j] + vectorDot(g, step)));
  return value;
}

/** The largest violation of what `SubproblemSolution` promises, apart from optimality. */
function inconsistency(
  { blocks, costs, weight, metric, bounds },
  { step, multipliers, blockValues, boundMultipliers },
) {
  const errors = [];
  const gradient = step.map(
    (d, i) => (costs?.[i] ?? 0) + weight * (metric.diagonal?.[i] ?? 1) * d - boundMultipliers[i],
  );
  blocks.forEach(({ columns, values, trace }, b) => {
    const x = multipliers[b];
    for (const [j, g] of columns.entries()) addVector(x[j], g, gradient);
    const value = columns.reduce((sum, g, j) => sum + x[j] * (values[j] + vectorDot(g, step)), 0);
    errors.push(Math.min(...x, 0), x.reduce((sum, entry) => sum + entry) - trace, value - blockValues[b]);
  });
  step.forEach((d, i) => {
    const [lower, upper] = [bounds?.lower[i] ?? -Infinity, bounds?.upper[i] ?? Infinity];
    if (d < lower || d > upper) errors.push(Infinity);
    if (d !== (boundMultipliers[i] > 0 ? lower : upper)) errors.push(boundMultipliers[i]);
  });
  return Math.max(...[...errors, ...gradient].map(Math.abs));
}

describe("the Gram method", () => {
  it.each([
    { most: 6, growth: 4, rounds: 20, numRuns: 60 },
    { most: 70, growth: 4, rounds: 20, numRuns: 20 },
    { most: 40, growth: 40, rounds: 10, numRuns: 8 },
  ])("agrees with the active-set method along changing subproblems (%o)", ({ most, growth, rounds, numRuns }) => {
    let [asked, declined] = [0, 0];
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      let problem = {
        dimension: 1 + random.integer(most),
        blocks: [],
        weight: 1,
        metric: {},
        centerValue: 0,
        tolerance,
      };
      const solver = new GramSolver(problem.dimension);
      const retired = [];
      for (let round = 0; round < rounds; round++) {
        problem = changed(random, problem, retired, growth);
        const reference = new ActiveSetSolver().solve(problem);
        const solution = solver.solve(problem);
        asked++;
        if (solution) {
          expect(inconsistency(problem, solution)).toBeLessThan(1e-9);
          expect(objective(problem, solution.step)).toBeCloseTo(objective(problem, reference.step), 7);
        } else declined++;
        const { multipliers } = solution ?? reference;
        problem.blocks = problem.blocks.map((block, b) => ({ ...block, start: multipliers[b] }));
      }
    });
    fc.assert(property, { seed: 1, numRuns });
    expect(declined).toBeLessThan(0.02 * asked);
  });
});
