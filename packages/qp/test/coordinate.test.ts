import { Random, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { expect, it } from "vitest";
import { CoordinateMethod } from "../src/coordinate/method.js";
import { ScaledStep } from "../src/coordinate/scaled-step.js";
import { Simplices } from "../src/coordinate/simplices.js";
import { ActiveSetSolver } from "../src/index.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function randomProblem(random) {
  const dimension = 2 + random.integer(12);
  const maybe = (make) => (random.uniform() < 0.5 ? make() : undefined);
  const side = (count, sign) =>
    Float64Array.from(times(count, () => [0, sign * random.uniform(), sign * Infinity][random.integer(3)]));
  const column = () =>
    random.uniform() < 0.5
      ? Float64Array.from(times(dimension, () => random.integer(3) - 1))
      : { indices: Int32Array.of(random.integer(dimension)), values: Float64Array.of(random.normal()) };
  const block = (count) => ({
    columns: times(count, column),
    values: times(count, () => -random.uniform()),
    trace: random.uniform(0.5, 3),
    start: maybe(() => times(count, () => random.integer(3))),
  });
  return {
    dimension,
    blocks: times(1 + random.integer(8), () => block(1 + random.integer(9))),
    costs: maybe(() => random.normalVector(dimension)),
    weight: 10 ** random.uniform(-1, 1),
    metric: {
      diagonal: maybe(() => random.normalVector(dimension).map(Math.exp)),
      factor: maybe(() => times(2, () => random.normalVector(dimension))),
    },
    bounds: maybe(() => ({ lower: side(dimension, -1), upper: side(dimension, 1) })),
    rows: maybe(() => ({
      matrix: SparseMatrix.fromDense(random.normalMatrix(2, dimension)),
      lower: side(2, -1),
      upper: side(2, 1),
    })),
    centerValue: 0,
    tolerance: { absolute: 1e-11, relative: 0 },
  };
}

it("finds the step of the active-set method, with multipliers in the simplices", () => {
  const property = fc.property(fc.nat(), (seed) => {
    const problem = randomProblem(new Random(seed));
    const primal = new ScaledStep(problem.dimension, problem.bounds !== undefined);
    const workspace = { primal, simplices: new Simplices(primal), exact: new ActiveSetSolver() };
    const { step, multipliers } = new CoordinateMethod(problem, workspace).run(0, 5000);
    const exact = new ActiveSetSolver().solve(problem);
    expect(Math.max(...step.map((entry, i) => Math.abs(entry - exact.step[i])))).toBeLessThan(1e-4);
    multipliers.forEach((x, b) => {
      expect(Math.min(...x)).toBeGreaterThanOrEqual(0);
      expect(x.reduce((total, entry) => total + entry)).toBeCloseTo(problem.blocks[b].trace, 12);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
