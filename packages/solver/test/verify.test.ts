import fc from "fast-check";
import { expect, test } from "vitest";
import { type Claim, solve, verify } from "../src/index.js";
import { cycleRelaxation, INFEASIBLE, PLAN, UNBOUNDED } from "./problems.js";

const CYCLE = cycleRelaxation(7);

test.each([
  ["an optimum", PLAN, {}, "optimal"],
  ["a dual ray", INFEASIBLE, {}, "infeasible"],
  ["crossed bounds", { costs: [1], lower: 2, upper: 1 }, {}, "infeasible"],
  ["a ray", UNBOUNDED, {}, "unbounded"],
  ["a dense multiplier", CYCLE, {}, "optimal"],
  ["a factor", CYCLE, { method: "lowrank", tolerance: 1e-7 }, "optimal"],
  ["a bound at a limit", cycleRelaxation(41), { method: "lowrank", maxIterations: 1 }, "iteration_limit"],
] as const)("%s holds", (_, problem, options, status) => {
  const solution = solve(problem, options);
  expect(solution.status).toBe(status);
  expect(verify(problem, solution)).toMatchObject({ holds: true, failures: [] });
});

test("no other point passes for the optimum, even with its true objective", () => {
  const solution = solve(PLAN);
  const step = fc.integer({ min: -1000, max: 1000 }).map((count) => count / 1000);
  const property = fc.property(step, step, (dx, dy) => {
    fc.pre(dx !== 0 || dy !== 0);
    const x = Float64Array.of(3 + dx, 1 + dy);
    expect(verify(PLAN, { ...solution, x, objective: 3 * x[0] + 2 * x[1] }).holds).toBe(false);
  });
  fc.assert(property, { seed: 1 });
});

test.each<[Partial<Claim>, RegExp]>([
  [{ objective: 11.0001 }, /but the solution states 11.0001/],
  [{ objective: NaN }, /states NaN/],
  [{ bound: 12 }, /states 12/],
  [{ x: Float64Array.of(3, 2), objective: 13 }, /violates row wood/],
  [{ x: Float64Array.of(3, NaN) }, /violates|not finite/],
  [{ x: Float64Array.of(3) }, /does not fit/],
  [{ x: undefined }, /no point/],
  [{ duals: undefined }, /no multipliers/],
  [{ status: "infeasible" }, /no dual ray/],
  [{ status: "unbounded", ray: Float64Array.of(0, 1) }, /ray violates/],
  [{ certificate: "proven" }, /stated as proven/],
])("the alteration %o is found", (change, failure) => {
  const { holds, failures } = verify(PLAN, { ...solve(PLAN), ...change });
  expect([holds, failures[0]]).toEqual([false, expect.stringMatching(failure)]);
});

test("a ray proves nothing about a neighbouring problem that has a solution", () => {
  expect(verify({ ...INFEASIBLE, lower: -1 }, solve(INFEASIBLE)).holds).toBe(false);
  expect(verify({ ...UNBOUNDED, upper: 1e6 }, solve(UNBOUNDED)).holds).toBe(false);
});

test("a proven bound allows no tolerance", () => {
  const solution = solve(CYCLE, { method: "lowrank", tolerance: 1e-9 });
  const x = solution.x?.map((value) => value - 1e-8);
  const lowered = { ...solution, x, objective: solution.objective - 7e-8 };
  expect(verify(CYCLE, lowered).failures).toEqual([expect.stringContaining("stated as proven")]);
  expect(verify(CYCLE, { ...lowered, certificate: "none" }).holds).toBe(true);
});

test("an integer solution must be whole, and its optimality is left open", () => {
  const problem = { ...PLAN, integers: [0, 1] };
  const whole = verify(problem, { status: "optimal", x: Float64Array.of(3, 1), objective: 11 });
  expect(whole).toMatchObject({ holds: true, unchecked: [expect.stringContaining("Optimality")] });
  expect(verify(problem, { status: "optimal", x: Float64Array.of(3, 0.5) }).failures).toEqual([
    "The integer variable y is 0.5.",
  ]);
});
