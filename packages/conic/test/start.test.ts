import { InputError, runSteps } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { type ConicProblem, createProblem } from "@minorant/problem";
import { describe, expect, it } from "vitest";
import { interiorPoint } from "../src/index.js";
import { cycleBound, cycleInequality, cycleMatrixVariable } from "./graphs.js";
import { KINDS, plantedInfeasibility, plantedOptimum } from "./planted.js";
import { expectOptimum, solve } from "./solve.js";

const TOLERANCE = 1e-7;
const roughly = (problem: ConicProblem) => runSteps(interiorPoint(problem, { tolerance: 1e-4 }));

describe("a start", () => {
  it.each([false, true])("from a rough solution saves iterations with every cone (dualize: %s)", (dualize) => {
    let cold = 0;
    let warm = 0;
    KINDS.forEach((kind, seed) => {
      const { problem, optimum } = plantedOptimum(new Random(seed), [kind, "nonnegative"]);
      const start = roughly(problem);
      const solution = solve(problem, { dualize, start, tolerance: TOLERANCE });
      expectOptimum(solution, optimum, 3 * TOLERANCE);
      warm += solution.iterations;
      cold += solve(problem, { dualize, tolerance: TOLERANCE }).iterations;
    });
    expect(warm).toBeLessThan(0.75 * cold);
  });

  it.each([
    ["a split block", cycleInequality(201), cycleBound(201)],
    ["a matrix variable", cycleMatrixVariable(41), cycleBound(41)],
  ])("passes through the reductions of %s", (_, problem, optimum) => {
    const cold = solve(problem, { tolerance: TOLERANCE });
    const warm = solve(problem, { tolerance: TOLERANCE, start: roughly(problem) });
    expectOptimum(warm, optimum, 3 * TOLERANCE);
    expect(warm.iterations).toBeLessThan(0.75 * cold.iterations);
  });

  it("that is far off, or partly unknown, does not change the outcome", () => {
    const { problem, optimum } = plantedOptimum(new Random(3), ["secondOrder", "semidefinite"]);
    for (const value of [1e12, Number.NaN, 0]) {
      const start = { x: problem.costs.map(() => value) };
      expectOptimum(solve(problem, { start, tolerance: TOLERANCE }), optimum, 3 * TOLERANCE);
    }
    const infeasible = plantedInfeasibility(new Random(3), ["secondOrder", "nonnegative"]);
    expect(solve(infeasible, { start: { x: infeasible.costs.map(() => 1) } }).status).toBe("infeasible");
  });

  it("of the wrong size is refused", () => {
    expect(() => solve(createProblem({ costs: [1, 1] }), { start: { x: [1] } })).toThrow(InputError);
  });
});
