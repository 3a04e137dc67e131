import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { KINDS, type Kind, plantedInfeasibility, plantedOptimum, plantedRay } from "./planted.js";
import { expectOptimum, solve } from "./solve.js";

const TOLERANCE = 1e-7;

describe.each(KINDS)("with the cone %s and up to three others, in either form", (kind) => {
  const forProblems = (test: (random: Random, kinds: Kind[], dualize: boolean) => void) =>
    fc.assert(
      fc.property(
        fc.nat(),
        fc.array(fc.constantFrom(...KINDS), { maxLength: 3 }),
        fc.boolean(),
        (seed, others, dualize) => test(new Random(seed), [kind, ...others], dualize),
      ),
      { seed: 1 + KINDS.indexOf(kind), numRuns: 20 },
    );

  it("finds a planted optimum", () =>
    forProblems((random, kinds, dualize) => {
      const { problem, optimum } = plantedOptimum(random, kinds);
      const solution = solve(problem, { dualize, tolerance: TOLERANCE });
      expectOptimum(solution, optimum, 3 * TOLERANCE);
      expect(solution.iterations).toBeLessThan(25);
    }));

  it("proves planted infeasibility", () =>
    forProblems((random, kinds, dualize) => {
      expect(solve(plantedInfeasibility(random, kinds), { dualize }).status).toBe("infeasible");
    }));

  it("finds a planted ray", () =>
    forProblems((random, kinds, dualize) => {
      expect(solve(plantedRay(random, kinds), { dualize }).status).toBe("unbounded");
    }));
});
