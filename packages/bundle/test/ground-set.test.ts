import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createBundleSolver, minimize } from "../src/index.js";
import { distanceTo, expectClose, randomKnapsack, sparse, sum, times } from "./functions.js";

const dot = (a, b) => sum(a.map((entry, i) => entry * b[i]));

describe("linear rows", () => {
  it.each(["activeSet", "interiorPoint"])(
    "project the start, keep every point feasible, and have multipliers (%s)",
    (subproblemSolver) => {
      const oracle = distanceTo([3, 3, -4], 2);
      const evaluate = (y) => {
        expect(Math.abs(sum(y) - 1)).toBeLessThan(1e-8);
        expect(y[2]).toBeGreaterThanOrEqual(0);
        return oracle.evaluate(y);
      };
      const rows = {
        matrix: sparse([
          [1, 1, 1],
          [2, 2, 2],
          [1, -1, 0],
        ]),
        lower: [1, -Infinity, 0.2],
        upper: [1, 5, 9],
      };
      const solver = createBundleSolver(
        { dimension: 3, lower: [-Infinity, -Infinity, 0], start: 7, rows, evaluate },
        { subproblemSolver },
      );
      expectClose(solver.solve({ tolerance: 1e-8 }).point, [0.6, 0.4, 0], 1e-3);
      expectClose(solver.report().rowMultipliers, [-5, 0, 0.2], 1e-2);
      expectClose(solver.report().boundMultipliers, [0, 0, 13], 1e-2);
    },
  );

  it("reach a planted optimum, also with dependent equations", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const dimension = 2 + random.integer(8);
      const best = times(dimension, () => Math.max(0, 5 * random.normal()));
      const normals = times(1 + random.integer(8), () => times(dimension, () => random.integer(5) - 2));
      normals.push(normals[0].map((entry) => entry / 3));
      const multipliers = normals.map(() => Math.max(0, random.normal()));
      const lower = normals.map((row, r) => dot(row, best) - (multipliers[r] > 0 || r % 2 ? 0 : 1));
      const upper = normals.map((row) => (random.uniform() < 0.5 ? dot(row, best) : Infinity));
      const costs = best.map(
        (y, i) =>
          dot(
            normals.map((row) => row[i]),
            multipliers,
          ) + (y > 0 ? 0 : random.uniform()),
      );
      const rows = { matrix: sparse(normals), lower, upper };
      const { status, value } = minimize({
        dimension,
        lower: 0,
        start: random.normalVector(dimension),
        costs,
        rows,
        functions: [],
      });
      expect(status).toBe("optimal");
      expect(Math.abs(value - dot(costs, best))).toBeLessThan(2e-6 * (1 + Math.abs(value)));
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it("give infeasible for a planted contradiction, without calling the oracle", () => {
    const property = fc.property(fc.nat(), fc.boolean(), (seed, usesBounds) => {
      const random = new Random(seed);
      const dimension = 1 + random.integer(8);
      const normals = times(random.integer(6), () => Array.from(random.normalVector(dimension)));
      const lower = normals.map(() => random.normal());
      normals.push(times(dimension, (i) => -sum(normals.map((row) => row[i])) - (usesBounds ? random.uniform() : 0)));
      lower.push(10 ** random.uniform(-4, 1) - sum(lower));
      const problem = { dimension, lower: usesBounds ? 0 : undefined, rows: { matrix: sparse(normals), lower } };
      expect(minimize({ ...problem, ...distanceTo(times(dimension, () => 0)) })).toMatchObject({
        status: "infeasible",
        oracleCalls: 0,
      });
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

it("fixes strongly active bounds on the way, and still reaches the optimum", () => {
  const problem = { dimension: 30, lower: 0, ...randomKnapsack(60, 30).oracle };
  const solver = createBundleSolver(problem, { fixActiveBounds: true });
  let most = 0;
  const onProgress = () => {
    const { fixedVariables, center } = solver.report();
    expect(fixedVariables.every((i) => center[i] === 0)).toBe(true);
    most = Math.max(most, fixedVariables.length);
  };
  expect(solver.solve({ onProgress }).value).toBeCloseTo(minimize(problem).value, 4);
  expect(most).toBeGreaterThan(10);
});
