import { InputError, type Progress, runStepsAsync } from "@minorant/core";
import { createProblem, NonconvexError } from "@minorant/problem";
import { describe, expect, it } from "vitest";
import { interiorPoint } from "../src/index.js";
import { cycleBound, cycleMatrixVariable } from "./graphs.js";
import { expectOptimum, solve } from "./solve.js";

describe("a run", () => {
  const problem = cycleMatrixVariable(15);

  it("reports progress in the problem's own sense, and leaves the problem alone", async () => {
    const before = structuredClone(problem);
    const reports: Progress[] = [];
    const solution = await runStepsAsync(interiorPoint(problem), { onProgress: (progress) => reports.push(progress) });
    expectOptimum(solution, cycleBound(15));
    expect(reports.at(-1)).toMatchObject({
      method: "interior",
      iterations: solution.iterations - 1,
      objective: expect.closeTo(cycleBound(15), 3),
      bound: expect.closeTo(cycleBound(15), 3),
    });
    expect(structuredClone(problem)).toEqual(before);
  });

  it("returns its best point at a limit", () => {
    const stopped = solve(problem, { maxIterations: 8 });
    expect(stopped).toMatchObject({
      status: "iteration_limit",
      iterations: 8,
      objective: expect.closeTo(cycleBound(15), 0),
    });
    expect(stopped.x).toHaveLength(problem.costs.length);
    expect(solve(problem, { timeLimit: 0 }).status).toBe("time_limit");
    expect(solve(problem, { signal: AbortSignal.abort() }).status).toBe("interrupted");
    expect(solve(problem, { onProgress: ({ iterations }) => iterations === 2 && "stop" })).toMatchObject({
      status: "interrupted",
      iterations: 2,
    });
  });

  it("says near_optimal where the tolerance is out of reach", () => {
    expect(solve(problem, { tolerance: 1e-17 })).toMatchObject({
      status: "near_optimal",
      objective: expect.closeTo(cycleBound(15), 7),
    });
  });

  it("refuses bad input before its first step", () => {
    expect(() => interiorPoint(createProblem({ costs: [1], integers: [0] }))).toThrow(/integer/);
    expect(() => interiorPoint(createProblem({ costs: [1], quadratic: [[-1]] }))).toThrow(NonconvexError);
    expect(() => interiorPoint({ ...problem, offset: Number.NaN })).toThrow(InputError);
    expect(() => interiorPoint(problem, { tolerance: 0 })).toThrow(/tolerance/);
    expect(() => interiorPoint(problem, { memoryLimit: -1 })).toThrow(/memory limit/);
  });
});
