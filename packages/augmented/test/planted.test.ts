import { Random } from "@minorant/matrix";
import { checkDualRay, checkRay, checkSolution, type Duals } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { KINDS, plantedInfeasibility, plantedOptimum, plantedRay } from "../../conic/test/planted.js";
import { estimateAugmentedLagrangian } from "../src/index.js";
import { solve } from "./solve.js";

const seeds = fc.integer({ min: 1, max: 1e6 });
const mixtures = fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 4 });
const runs = (numRuns: number) => ({ seed: 15, numRuns, endOnFailure: true });

describe("planted problems of every cone, with bounds, ranges and quadratic objectives", () => {
  it.each([
    ["a sparse factor", 40, false],
    ["no room for a factor", 10, true],
  ])("reaches the optimum with %s", (_, count, isTight) => {
    const property = fc.property(seeds, mixtures, (seed, kinds) => {
      const { problem, optimum } = plantedOptimum(new Random(seed), kinds);
      const memoryLimit = isTight ? estimateAugmentedLagrangian(problem).bytes : undefined;
      const { status, objective, x, duals } = solve(problem, { memoryLimit, maxIterations: 3000 });
      expect(status).toBe("optimal");
      expect(Math.abs(objective - optimum)).toBeLessThan(1e-5 * (1 + Math.abs(optimum)));
      expect(checkSolution(problem, { x: x as Float64Array, duals }).failures).toEqual([]);
    });
    fc.assert(property, runs(count));
  });

  it("proves infeasibility", () => {
    const property = fc.property(seeds, mixtures, (seed, kinds) => {
      const problem = plantedInfeasibility(new Random(seed), kinds);
      const { status, dualRay } = solve(problem, { maxIterations: 3000 });
      expect(status).toBe("infeasible");
      expect(checkDualRay(problem, dualRay as Duals).failures).toEqual([]);
    });
    fc.assert(property, runs(25));
  });

  it("proves unboundedness, with a feasible point", () => {
    const property = fc.property(seeds, mixtures, (seed, kinds) => {
      const problem = plantedRay(new Random(seed), kinds);
      const { status, ray, x } = solve(problem, { maxIterations: 3000 });
      expect(status).toBe("unbounded");
      expect(checkRay(problem, ray as Float64Array).failures).toEqual([]);
      expect(checkSolution(problem, { x: x as Float64Array }).failures).toEqual([]);
    });
    fc.assert(property, runs(25));
  });
});
