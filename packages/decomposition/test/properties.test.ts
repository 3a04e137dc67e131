import { loadHighs, optimize } from "@minorant/integer";
import { checkSolution, deterministicEquivalent, listScenarios } from "@minorant/problem";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { type BlockOptions, type DecomposeInput, decompose, verifyDecomposition } from "../src/index.js";
import {
  bruteForce,
  dantzigWolfe,
  type Model,
  problemOf,
  randomIntegerProgram,
  randomLinearProgram,
  randomModel,
} from "./random-models.js";

beforeAll(() => loadHighs());

const forSeeds = (numRuns: number, check: (seed: number) => Promise<void>) =>
  fc.assert(fc.asyncProperty(fc.noBias(fc.nat()), check), { numRuns, seed: 1, endOnFailure: true });

const expectNear = (value: number, expected: number) =>
  expect(Math.abs(value - expected)).toBeLessThanOrEqual(2e-6 * (1 + Math.abs(expected)));

async function expectBounds(model: Model, input: DecomposeInput, options: BlockOptions = {}) {
  const result = decompose(input, options);
  const hull = dantzigWolfe(model);
  expect(result.status).toBe(hull.status);
  if (hull.status === "infeasible") return;
  const problem = problemOf(model);
  const sign = model.sense === "minimize" ? 1 : -1;
  const optimum = sign * bruteForce(model);
  const relaxed = sign * optimize(problem, { relax: true, method: "simplex" }).objective;
  expectNear(result.objective, hull.objective);
  expect(sign * result.objective).toBeGreaterThanOrEqual(relaxed - 2e-6 * (1 + Math.abs(relaxed)));
  expect(sign * result.objective).toBeLessThanOrEqual(optimum + 1e-9);
  expect(result.x !== undefined).toBe(optimum < Infinity);
  if (result.x) {
    expect(checkSolution(problem, { x: result.x }).holds).toBe(true);
    expect(sign * result.incumbent).toBeGreaterThanOrEqual(optimum - 1e-9);
  }
  expect((await verifyDecomposition(input, result, options)).failures).toEqual([]);
}

test("the bound of a model is its Dantzig–Wolfe LP, between the LP relaxation and the optimum", () =>
  forSeeds(40, (seed) => {
    const model = randomModel(seed);
    return expectBounds(model, problemOf(model), { blocks: model.blocks.map((rows) => ({ rows })) });
  }));

test("so is the bound of an integer stochastic program", () =>
  forSeeds(40, (seed) => {
    const { program, model } = randomIntegerProgram(seed);
    return expectBounds(model, program);
  }));

test("a linear stochastic program ends as HiGHS does on its deterministic equivalent", () =>
  forSeeds(50, async (seed) => {
    const program = randomLinearProgram(seed);
    const whole = deterministicEquivalent(program, listScenarios(program));
    const expected = optimize(whole, { method: "simplex" });
    const result = decompose(program);
    if (expected.status === "infeasible") expect(["infeasible", "dual_infeasible"]).toContain(result.status);
    else if (expected.status !== "optimal") expect(["unbounded", "dual_infeasible"]).toContain(result.status);
    else {
      expect(result).toMatchObject({ status: "optimal", method: "benders" });
      expectNear(result.objective, expected.objective);
      expectNear(checkSolution(whole, { x: result.x as Float64Array }).objective, expected.objective);
      expect((await verifyDecomposition(program, result)).failures).toEqual([]);
    }
  }));

test("a continuous model with blocks that may be unbounded ends as HiGHS does", () =>
  forSeeds(50, async (seed) => {
    const model = randomModel(seed);
    const upper = model.upper.map((most, j) => ((seed >> j) % 2 === 0 ? Infinity : most));
    const problem = { ...problemOf({ ...model, upper }), integers: new Int32Array(0) };
    const options = { blocks: model.blocks.map((rows) => ({ rows })) };
    const expected = optimize(problem, { method: "simplex" });
    const result = decompose(problem, options);
    if (expected.status === "infeasible") expect(["infeasible", "dual_infeasible"]).toContain(result.status);
    else if (expected.status !== "optimal") expect(["unbounded", "dual_infeasible"]).toContain(result.status);
    else {
      expect(result.status).toBe("optimal");
      expectNear(result.objective, expected.objective);
      expectNear(result.incumbent, expected.objective);
      expect((await verifyDecomposition(problem, result, options)).failures).toEqual([]);
    }
  }));
