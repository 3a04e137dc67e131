import { runSteps } from "@minorant/core";
import {
  type ConicProblem,
  checkDualRay,
  checkRay,
  checkSolution,
  createProblem,
  type ProblemInput,
  type Solution,
} from "@minorant/problem";
import { expect } from "vitest";
import { type InteriorPointOptions, interiorPoint } from "../src/index.js";

/** Solves, and checks whatever proof comes back. */
export function solve(input: ProblemInput | ConicProblem, options: InteriorPointOptions = {}): Solution {
  const problem = createProblem(input);
  const solution = runSteps(interiorPoint(problem, options), options);
  const { status, x, duals, ray, dualRay } = solution;
  if (status === "optimal") expect(x && duals && checkSolution(problem, { x, duals }).failures).toEqual([]);
  if (status === "infeasible") expect(dualRay && checkDualRay(problem, dualRay).failures).toEqual([]);
  if (status === "unbounded") {
    expect(ray && checkRay(problem, ray).failures).toEqual([]);
    expect(x && checkSolution(problem, { x }).failures).toEqual([]);
  }
  return solution;
}

export function expectOptimum({ status, objective }: Solution, optimum: number, tolerance = 3e-8): void {
  expect(status).toBe("optimal");
  expect(Math.abs(objective - optimum) / (1 + Math.abs(optimum))).toBeLessThan(tolerance);
}

export function expectClose(actual: ArrayLike<number> | undefined, expected: readonly number[], digits = 6): void {
  expect(Array.from(actual ?? [])).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}
