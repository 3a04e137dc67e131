import { InputError, LimitError } from "@minorant/core";
import { createProblem, NonconvexError } from "@minorant/problem";
import { describe, expect, it } from "vitest";
import { estimateAugmentedLagrangian } from "../src/index.js";
import { paleyEdges, randomEdges, solve, thetaInequality, thetaVariable } from "./solve.js";

describe("Lovász's number", () => {
  it.each([thetaInequality, thetaVariable])("is √q for a Paley graph, in form %#", (form) => {
    const { status, objective } = solve(form(29, paleyEdges(29)), { maxIterations: 200 });
    expect(status).toBe("optimal");
    expect(objective).toBeCloseTo(Math.sqrt(29), 4);
  });

  it("is the same in both forms, and no larger with nonnegative entries", () => {
    const edges = randomEdges(24, 1);
    const results = [thetaInequality(24, edges), thetaVariable(24, edges), thetaVariable(24, edges, 0)].map((problem) =>
      solve(problem, { maxIterations: 3000 }),
    );
    expect(results.map(({ status }) => status)).toEqual(["optimal", "optimal", "optimal"]);
    expect(results[1].objective).toBeCloseTo(results[0].objective, 4);
    expect(results[2].objective).toBeLessThan(results[1].objective + 1e-4);
  });
});

describe("a run", () => {
  const problem = thetaInequality(24, randomEdges(24, 2));

  it("returns its best point at a limit, and is shorter from a good start", () => {
    const stopped = solve(problem, { maxIterations: 12 });
    expect(stopped).toMatchObject({ status: "iteration_limit", method: "augmented" });
    expect(stopped.x).toHaveLength(problem.costs.length);
    const cold = solve(problem);
    const warm = solve(problem, { start: cold });
    expect(warm.status).toBe("optimal");
    expect(warm.iterations).toBeLessThan(cold.iterations / 2);
  });

  it("hears a stop before its set-up", () => {
    expect(solve(problem, { timeLimit: 0 })).toMatchObject({ status: "time_limit", iterations: 0 });
    expect(solve(problem, { signal: AbortSignal.abort() }).status).toBe("interrupted");
  });

  it("ends by itself, without a claim of optimal, at a tolerance that doubles cannot reach", () => {
    const { status, objective, reason } = solve(thetaInequality(7, randomEdges(7, 3)), { tolerance: 1e-30 });
    expect(status).toBe("near_optimal");
    expect(objective).toBeGreaterThan(1);
    expect(reason).toMatch(/stopped falling/);
  });

  it("takes a quadratic row", () => {
    const rows = { matrix: [[0, 0]], lower: [-Infinity], upper: [1] };
    const linear = createProblem({ sense: "maximize", costs: [1, 1], rows });
    const indices = Int32Array.of(0, 1);
    const quadratic = [{ row: 0, first: indices, second: indices, values: Float64Array.of(2, 2) }];
    const { status, objective, duals } = solve({ ...linear, rows: { ...linear.rows, quadratic } });
    expect(status).toBe("optimal");
    expect(objective).toBeCloseTo(Math.SQRT2, 5);
    expect(duals?.rows[0]).toBeCloseTo(Math.SQRT1_2, 4);
  });

  it("takes problems without constraints, and with crossed bounds", () => {
    expect(solve(createProblem({ costs: [-2], quadratic: [[1]] })).objective).toBeCloseTo(-2, 5);
    expect(solve(createProblem({ costs: [1] })).status).toBe("unbounded");
    expect(solve(createProblem({ costs: [1], lower: [1], upper: [0] })).status).toBe("infeasible");
  });

  it("refuses what it cannot take", () => {
    expect(() => solve(problem, { memoryLimit: 1000 })).toThrow(LimitError);
    expect(() => solve(problem, { tolerance: 0 })).toThrow(InputError);
    expect(() => solve(problem, { start: { x: new Float64Array(2) } })).toThrow(/start's x/);
    expect(() => solve(createProblem({ costs: [1], integers: [0] }))).toThrow(/integer/);
    expect(() => solve(createProblem({ costs: [1], quadratic: [[-1]] }))).toThrow(NonconvexError);
  });

  it("needs memory in proportion to the block, and not to the square of the constraints", () => {
    const [small, large] = [29, 61].map((q) => estimateAugmentedLagrangian(thetaInequality(q, paleyEdges(q))).bytes);
    expect(large / small).toBeLessThan((61 / 29) ** 2 * 1.1);
  });
});
