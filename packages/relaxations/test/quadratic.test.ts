import { interiorPoint } from "@minorant/conic";
import { DimensionError, InputError, runSteps } from "@minorant/core";
import { DenseMatrix, Random } from "@minorant/matrix";
import { type ConicProblem, createProblem, objectiveAt, type ProblemInput } from "@minorant/problem";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateQuadratic, type QuadraticResult, relaxQuadratic, relaxQuadraticAsync } from "../src/index.js";

/** Entries are linked within groups of `block` variables. */
function randomSymmetric(order: number, random: Random, block = order): DenseMatrix {
  const half = random.normalMatrix(order, order);
  return DenseMatrix.fromFunction(order, order, (i, j) =>
    Math.floor(i / block) === Math.floor(j / block) ? half.get(i, j) + half.get(j, i) : 0,
  );
}

function solved(input: ProblemInput): QuadraticResult {
  const problem = createProblem(input);
  const result = relaxQuadratic(problem);
  expect(evaluateQuadratic(problem, result)).toEqual({
    bound: result.bound,
    certificate: result.certificate,
    incumbent: result.incumbent,
  });
  return result;
}

/** Shor's relaxation of the maximum of x'Qx/2 + c'x on the unit box, in the original variables. */
function shorBound(q: DenseMatrix, costs: Float64Array): number {
  const order = costs.length + 1;
  const constant = DenseMatrix.fromFunction(
    order,
    order,
    (i, j) => (i * j > 0 ? q.get(i - 1, j - 1) : (costs[i + j - 1] ?? 0)) / 2,
  );
  const matrices = Array.from({ length: order }, (_, k) =>
    DenseMatrix.fromFunction(order, order, (i, j) => (i === k && j === k ? 1 : i * j === 0 && i + j === k ? -0.5 : 0)),
  );
  const dual = { costs: matrices.map((_, k) => +(k === 0)), lower: 0, semidefinite: [{ matrices, constant }] };
  return runSteps(interiorPoint(createProblem(dual), {})).objective;
}

function bestBinary(problem: ConicProblem, isAllowed: (x: Float64Array) => boolean): number {
  const points = Array.from({ length: 2 ** problem.costs.length }, (_, mask) =>
    problem.costs.map((_, j) => (mask >> j) & 1),
  );
  return Math.min(...points.filter(isAllowed).map((x) => objectiveAt(problem, x)));
}

test.each([
  [12, 12],
  [12, 3],
])("the bound of a box QP of %i variables in blocks of %i is Shor's", (order, block) => {
  const random = new Random(order + block);
  const [quadratic, costs] = [randomSymmetric(order, random, block), random.normalVector(order)];
  const result = solved({ sense: "maximize", quadratic, costs, lower: 0, upper: 1 });
  expect(result).toMatchObject({ status: "optimal", certificate: "proven" });
  expect(result.bound / shorBound(quadratic, costs)).toBeCloseTo(1, 5);
  expect(result.incumbent).toBeGreaterThan(0.9 * result.bound);
});

test("small blocks are modelled exactly, so that many of them take only a few steps", () => {
  const random = new Random(1);
  const [quadratic, costs] = [randomSymmetric(80, random, 10), random.normalVector(80)];
  const result = solved({ sense: "maximize", quadratic, costs, lower: 0, upper: 1 });
  expect(result.status).toBe("optimal");
  expect(result.bound / shorBound(quadratic, costs)).toBeCloseTo(1, 5);
  expect(result.iterations).toBeLessThan(12);
});

test("binary programs with rows get a valid bound and a feasible point", () => {
  const property = fc.property(
    fc.integer({ min: 2, max: 8 }),
    fc.integer({ min: 2, max: 8 }),
    fc.nat(),
    (order, block, seed) => {
      const random = new Random(seed);
      const ones = Array(order).fill(1);
      const input = {
        quadratic: randomSymmetric(order, random, block),
        costs: random.normalVector(order),
        lower: 0,
        upper: 1,
        integers: [...ones.keys()],
      };
      const rows = { matrix: [ones], lower: order >> 1, upper: order >> 1 };
      const best = bestBinary(createProblem(input), (x) => x.reduce((sum, entry) => sum + entry) === order >> 1);
      const { bound, incumbent } = solved({ ...input, rows });
      expect(bound).toBeLessThanOrEqual(best);
      expect(incumbent).toBeCloseTo(best, 9);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 8, endOnFailure: true });
});

test("a trust-region problem has no gap", () => {
  // On the unit disc, −x² + y²/2 − x is least at (1, 0).
  const disc = {
    matrix: [[0, 0]],
    upper: 1,
    quadratic: [
      {
        row: 0,
        matrix: [
          [2, 0],
          [0, 2],
        ],
      },
    ],
  };
  const result = solved({
    quadratic: [
      [-2, 0],
      [0, 1],
    ],
    costs: [-1, 0],
    lower: -3,
    upper: 2,
    rows: disc,
  });
  expect(result.status).toBe("optimal");
  expect(result.bound).toBeCloseTo(-2, 4);
  expect(result.incumbent).toBeCloseTo(-2, 5);
});

test("linear variables may be boxed, half-bounded, free or fixed", () => {
  // Minimise t − s + 2r with t ≥ (x − 1)², s ≤ x and r = x·f for f = 1/2, which is (x − 1)² for x ≤ 1/2.
  const zeros = () => Array.from({ length: 5 }, () => Array(5).fill(0));
  const [square, product] = [zeros(), zeros()];
  square[0][0] = -2;
  product[4][0] = -1;
  const result = solved({
    costs: [0, 1, -1, 2, 0],
    lower: [-1, 0, -5, -Infinity, 0.5],
    upper: [0.5, Infinity, 5, Infinity, 0.5],
    rows: {
      matrix: [
        [2, 1, 0, 0, 0],
        [1, 0, -1, 0, 0],
        [0, 0, 0, 1, 0],
      ],
      lower: [1, 0, 0],
      upper: [Infinity, Infinity, 0],
      quadratic: [
        { row: 0, matrix: square },
        { row: 2, matrix: product },
      ],
    },
  });
  expect(result).toMatchObject({ status: "optimal", certificate: "none" });
  expect(result.bound).toBeCloseTo(0.25, 5);
  expect(result.incumbent).toBeCloseTo(0.25, 5);
});

test("bounds that the rows imply are enough, and a missing one is named", () => {
  const input = {
    sense: "maximize",
    quadratic: [
      [2, 0],
      [0, 2],
    ],
    costs: [0, 0],
    lower: 0,
    variableNames: ["u", "v"],
  } as const;
  const result = solved({ ...input, rows: { matrix: [[1, 1]], upper: 3 } });
  expect(result.bound).toBeCloseTo(9, 4);
  expect(result.incumbent).toBeCloseTo(9, 5);
  expect(() => solved({ ...input, rows: { matrix: [[1, 0]], upper: 3 } })).toThrow(/variable v .* finite bounds/);
});

test("an empty feasible set is proven, and an objective without a bound is reported", () => {
  const ring = {
    matrix: [[0, 0]],
    lower: 3,
    quadratic: [
      {
        row: 0,
        matrix: [
          [2, 0],
          [0, 2],
        ],
      },
    ],
  };
  expect(solved({ costs: [1, 1], lower: -1, upper: 1, rows: ring })).toMatchObject({
    status: "infeasible",
    bound: Infinity,
  });
  expect(solved({ costs: [1], lower: 0.2, upper: 0.8, integers: [0] }).status).toBe("infeasible");
  const open = {
    costs: [0, 1],
    quadratic: [
      [-1, 0],
      [0, 0],
    ],
    lower: [0, -Infinity],
    upper: 1,
  };
  expect(solved(open)).toMatchObject({ status: "dual_infeasible", bound: -Infinity });
  expect(solved({ costs: [1, -1], lower: 0, upper: 2 })).toMatchObject({ status: "optimal", incumbent: -2 });
});

test("a stopped run has a proven bound, and a resumed one needs fewer calls", async () => {
  const random = new Random(5);
  const integers = Array.from({ length: 40 }, (_, j) => j);
  const problem = createProblem({
    quadratic: randomSymmetric(40, random),
    costs: random.normalVector(40),
    lower: 0,
    upper: 1,
    integers,
  });
  const early = relaxQuadratic(problem, { maxIterations: 2 });
  const full = await relaxQuadraticAsync(problem, { tolerance: 1e-4 });
  expect(early).toMatchObject({ status: "iteration_limit", certificate: "proven" });
  expect(early.bound).toBeLessThan(full.bound);
  const again = relaxQuadratic(problem, { resume: full, maxIterations: 0 });
  expect(again.bound / full.bound).toBeCloseTo(1, 4);
  expect(again.incumbent).toBeLessThanOrEqual(full.incumbent);

  expect(evaluateQuadratic(problem, { multipliers: full.multipliers.map((y) => y - 0.01) }).bound).toBe(-Infinity);
  expect(evaluateQuadratic(problem, { ...full, solution: new Float64Array(40).fill(0.5) }).incumbent).toBe(Infinity);
  expect(() => evaluateQuadratic(problem, { multipliers: new Float64Array(3) })).toThrow(DimensionError);
  expect(() => solved({ costs: [1], semidefinite: [{ matrices: [[[1]]] }] })).toThrow(InputError);
});
