import { InputError, runSteps } from "@minorant/core";
import { setSimdEnabled } from "@minorant/kernels";
import { Random } from "@minorant/matrix";
import { createProblem } from "@minorant/problem";
import fc from "fast-check";
import { afterEach, describe, expect, it } from "vitest";
import { type LowRankSnapshot, lowRank, planLowRank } from "../src/index.js";
import {
  allOnes,
  bisectionProblem,
  blockOf,
  cutEntries,
  cutProblem,
  cycle,
  type Entry,
  expectBound,
  expectOptimal,
  leastEigenvalue,
  randomEdges,
  randomProblem,
  range,
  solveLowRank,
  thetaProblem,
} from "./low-rank-fixtures.js";

const RUNS = { seed: 1, numRuns: 25 };
const cycleCut = (n: number) => (n / 2) * (1 + Math.cos(Math.PI / n));
const cycleTheta = (n: number) => (n * Math.cos(Math.PI / n)) / (1 + Math.cos(Math.PI / n));

afterEach(() => setSimdEnabled(true));

describe("a fixed diagonal", () => {
  it.each([1e-3, 1e-6, 1e-10])("gives the value of an odd cycle to %d", (tolerance) => {
    const problem = cutProblem(41, cycle(41));
    const solution = solveLowRank(problem, { tolerance });
    expectOptimal(problem, solution, tolerance);
    expectBound(solution, cycleCut(41), tolerance);
    expect(solution.iterations).toBeLessThan(400);
  });

  it("solves graphs with isolated nodes and weights of both signs and of all sizes", () => {
    const property = fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 50 }),
      fc.nat(150),
      fc.nat(6),
      (seed, nodes, count, spread) => {
        const problem = cutProblem(
          nodes,
          randomEdges(nodes, count, seed, (r) => r.normal() * 10 ** r.uniform(-spread, spread)),
        );
        expectOptimal(problem, solveLowRank(problem, { seed }));
      },
    );
    fc.assert(property, RUNS);
  });

  it("closes the gap on a geometric graph, whose many triangles make it degenerate", () => {
    const random = new Random(1);
    const points = range(400).map(() => [random.uniform(0, 1), random.uniform(0, 1)]);
    const edges = points.flatMap(([x, y], i) =>
      range(i).flatMap((j) => (Math.hypot(x - points[j][0], y - points[j][1]) < 0.065 ? [[i, j, 1]] : [])),
    );
    const problem = cutProblem(400, edges);
    expectOptimal(problem, solveLowRank(problem, { tolerance: 1e-5, maxIterations: 2000 }), 1e-5);
  });

  it("takes any positive diagonal, coefficients of either sign, and a maximisation", () => {
    const entries = cutEntries(30, randomEdges(30, 90, 3)).map(
      ([v, i, j, a]): Entry => [v, i, j, v < 0 ? a : (-2) ** (v % 4)],
    );
    const costs = range(30).map((v) => -((-2) ** (v % 4)) * (1 + v));
    const problem = createProblem({ sense: "maximize", costs, offset: 7, semidefinite: [blockOf(30, entries)] });
    expectOptimal(problem, solveLowRank(problem));
  });

  it("raises a rank that is too low", () => {
    const problem = cutProblem(400, randomEdges(400, 6000, 1));
    const solution = solveLowRank(problem, { rank: 8 });
    expect(solution).toMatchObject({ status: "optimal", method: "lowrank", duals: { semidefinite: [{ rank: 16 }] } });
    expect(Math.abs(solution.objective / solveLowRank(problem).objective - 1)).toBeLessThan(1e-6);
    expect(solution.iterations).toBeLessThan(300);
  });

  it.each([1, -1])("reads slack indices as Xᵢᵢ ≤ 1, with %d on the diagonal of C", (own) => {
    const slacks = range(12).map((i): Entry => [i, 12 + i, 12 + i, 1]);
    const diagonal = range(12).map((i): Entry => [-1, i, i, own * (i % 3)]);
    const problem = createProblem({
      costs: Array(12).fill(1),
      semidefinite: [blockOf(24, [...cutEntries(12, cycle(12)), ...slacks, ...diagonal])],
    });
    expectOptimal(problem, solveLowRank(problem));
  });
});

describe("other constraints", () => {
  it.each([1e-4, 1e-6, 1e-9])("gives the Lovász number of an odd cycle to %d", (tolerance) => {
    const problem = thetaProblem(21, cycle(21));
    const solution = solveLowRank(problem, { tolerance });
    expectOptimal(problem, solution, tolerance);
    expectBound(solution, cycleTheta(21), tolerance);
    expect(solution.iterations).toBeLessThan(1000);
  });

  it("bisects a cycle, although X has no interior", () => {
    const problem = bisectionProblem(40, cycle(40));
    const solution = solveLowRank(problem);
    expectOptimal(problem, solution);
    expectBound(solution, -20 * (1 - Math.cos(Math.PI / 20)));
  });

  it("gives up soon on a bisection whose proof is beyond rounding", () => {
    const solution = solveLowRank(bisectionProblem(120, randomEdges(120, 150, 1)), { tolerance: 1e-10 });
    expect(solution.certificate).toBe("proven");
    expect(solution.iterations).toBeLessThan(15000);
  });

  it("bisects random graphs", () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 40 }), (seed, nodes) => {
      const problem = bisectionProblem(nodes, randomEdges(nodes, 2 * nodes, seed));
      expectOptimal(problem, solveLowRank(problem, { tolerance: 1e-5 }), 1e-5);
    });
    fc.assert(property, RUNS);
  });

  it("solves several blocks with bounded variables", () => {
    const orders = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 4 });
    const property = fc.property(fc.nat(), orders, fc.integer({ min: 1, max: 14 }), (seed, sizes, count) => {
      const problem = randomProblem(seed, [6, ...sizes], count);
      expectOptimal(problem, solveLowRank(problem, { seed }));
    });
    fc.assert(property, RUNS);
  });

  it.each([1e-6, 1e6])("does not mind costs or a constant scaled by %d", (scale) => {
    const problem = randomProblem(5, [9, 4], 8);
    const semidefinite = problem.semidefinite.map((block) => ({
      ...block,
      values: block.values.map((a, k) => (block.variables[k] < 0 ? a * scale : a)),
    }));
    for (const scaled of [
      { ...problem, costs: problem.costs.map((cost) => cost * scale) },
      { ...problem, semidefinite },
    ]) {
      expectOptimal(scaled, solveLowRank(scaled));
    }
  });

  it("gives multipliers to ranged rows and conic rows", () => {
    const problem = createProblem({
      costs: [1, 1, 1, 1, 1],
      rows: {
        matrix: [
          [1, -1, 0, 0, 0],
          [0, 0, -3, 0, 0],
          [0, 0, -1, -1, 0],
        ],
        lower: [-5, -Infinity, -Infinity],
        upper: [Infinity, -4, -3],
      },
      conic: { matrix: [[1, 0, 0, 0, 2]], offset: -4, cones: [{ kind: "nonnegative", dimension: 1 }] },
      semidefinite: [blockOf(5, cutEntries(5, cycle(5)))],
    });
    const solution = solveLowRank(problem, { traceBound: 50 });
    expectOptimal(problem, solution);
    expect(solution.duals?.rows[2]).toBeLessThan(-0.01);
    expect(solution.duals?.conic[0]).toBeGreaterThan(0.01);
  });

  it("finds the trace bound of xᵢ² ≤ xᵢ, and the maximum of a concave function on the box", () => {
    // max Σ cᵢxᵢ − xᵢ², at xᵢ = cᵢ/2 clamped to [0, 1].
    const linear = [1, -1, 3, 0.5, 4, 1, 1, 1, 1];
    const entries = linear.flatMap((c, i): Entry[] => [
      [-1, i, i, -1],
      [-1, 9, i, c / 2],
      [i, i, i, 1],
      [i, 9, i, -0.5],
    ]);
    const problem = createProblem({
      costs: [...linear.map(() => 0), 1],
      lower: [...linear.map(() => 0), -Infinity],
      semidefinite: [blockOf(10, [...entries, [9, 9, 9, 1]])],
    });
    const solution = solveLowRank(problem);
    expectOptimal(problem, solution);
    expectBound(solution, 5 * 0.25 + 2 + 0.0625 + 3);
  });

  it("takes rank-one terms that are never multiplied out", () => {
    const whole = thetaProblem(15, cycle(15));
    const entries = [
      ...range(15).map((i): Entry => [0, i, i, 1]),
      ...cycle(15).map(([i, j], e): Entry => [1 + e, i, j, 1]),
    ];
    const rankOneTerms = [{ variable: -1, weight: 0.25, vector: new Float64Array(15).fill(2) }];
    expectOptimal(whole, solveLowRank({ ...whole, semidefinite: [blockOf(15, entries)] }, { rankOneTerms }));
  });

  it("gives the same answers without SIMD", () => {
    setSimdEnabled(false);
    expectBound(solveLowRank(cutProblem(41, cycle(41))), cycleCut(41));
    expectBound(solveLowRank(thetaProblem(41, cycle(41))), cycleTheta(41));
  });
});

describe("a stated trace bound", () => {
  it("must be positive", () => {
    expect(() => lowRank(cutProblem(3, cycle(3)), { traceBound: -1 })).toThrow(InputError);
  });

  it("gives a proven optimum if it is generous", () => {
    const property = fc.property(fc.nat(), fc.constantFrom(1e3, 1e5), (seed, traceBound) => {
      const problem = randomProblem(seed, [8, 5], 6, false);
      const solution = solveLowRank(problem, { traceBound });
      expectOptimal(problem, solution);
      expect(solution.warnings).toBeUndefined();
    });
    fc.assert(property, RUNS);
  });

  it("brings a warning and no claim if it is active", () => {
    const solution = solveLowRank(randomProblem(2, [8], 5, false), { traceBound: 0.1 });
    expect(solution).toMatchObject({ status: "numerical_failure", certificate: "none" });
    expect(solution.warnings?.[0]).toMatch(/trace bound 0.1 is active/);
  });

  it("serves equations on the variables, which leave no room for a proof", () => {
    const problem = createProblem({
      ...cutProblem(5, cycle(5)),
      rows: { matrix: [[1, -2, 0, 0, 0]], lower: 0.3, upper: 0.3 },
    });
    const { status, x = [], residuals, warnings } = solveLowRank(problem, { traceBound: 30 });
    expect([status, warnings]).toEqual(["optimal", undefined]);
    expect(x[0] - 2 * x[1]).toBeCloseTo(0.3, 5);
    expect(residuals?.primal).toBeLessThan(1e-6);
  });
});

describe("limits and snapshots", () => {
  const problems = {
    sweeps: cutProblem(60, randomEdges(60, 200, 1)),
    lagrangian: thetaProblem(40, randomEdges(40, 120, 1)),
  };

  it.each(Object.entries(problems))("returns a proven bound at any limit: %s", (_, problem) => {
    const optimum = solveLowRank(problem).bound;
    for (const limits of [
      { timeLimit: 0 },
      { maxIterations: 0 },
      { maxIterations: 7 },
      { signal: AbortSignal.abort() },
    ]) {
      const { status, certificate, x = new Float64Array(0), objective, iterations } = solveLowRank(problem, limits);
      expect(status).toBe(limits.signal ? "interrupted" : "timeLimit" in limits ? "time_limit" : "iteration_limit");
      expect(iterations).toBeLessThanOrEqual(limits.maxIterations ?? Infinity);
      expect(certificate).toBe("proven");
      expect(leastEigenvalue(problem, x)).toBeGreaterThanOrEqual(0);
      expect(objective).toBeGreaterThan(optimum);
    }
  });

  it.each(Object.entries(problems))("resumes from plain data without starting again: %s", (method, problem) => {
    const snapshots: LowRankSnapshot[] = [];
    const whole = solveLowRank(problem, { onSnapshot: (capture) => snapshots.push(structuredClone(capture())) });
    expect(snapshots[0].method).toBe(method);
    for (const resume of [snapshots[0], snapshots[snapshots.length - 1]]) {
      const before = structuredClone(resume);
      const resumed = solveLowRank(problem, { resume });
      expectOptimal(problem, resumed);
      expect(resume).toEqual(before);
      if (resume !== snapshots[0]) expect(resumed.iterations).toBeLessThan(whole.iterations / 2);
    }
    const [resume] = snapshots;
    expect(() => lowRank(cutProblem(9, cycle(9)), { resume })).toThrow(/cannot resume/);
    expect(() => lowRank(problem, { resume: { ...resume, rows: resume.rows.map(() => Number.NaN) } })).toThrow(
      /not finite/,
    );
  });

  it.each(Object.entries(problems))(
    "repeats a run with the same seed, and leaves the problem alone: %s",
    (_, problem) => {
      const before = structuredClone(problem.semidefinite);
      expect(solveLowRank(problem, { seed: 4 }).x).toEqual(solveLowRank(problem, { seed: 4 }).x);
      expect(problem.semidefinite).toEqual(before);
    },
  );

  it.each(Object.entries(problems))("ends without a claim at a tolerance below rounding: %s", (_, problem) => {
    const solution = solveLowRank(problem, { tolerance: 1e-16 });
    expect(solution).toMatchObject({ status: "near_optimal", certificate: "proven" });
    expect(solution.gap).toBeLessThan(1e-9);
  });

  it("claims no optimum where no X is feasible", () => {
    const entries = [...cutEntries(4, cycle(4)), [4, 1, 0, 0.5] as Entry];
    const problem = createProblem({ costs: [1, 1, 1, 1, 2], semidefinite: [blockOf(4, entries)] });
    expect(solveLowRank(problem).status).not.toMatch(/optimal/);
  });
});

describe("planLowRank", () => {
  it("gives a time and a run, or a reason", () => {
    const [small, large] = [11, 2001].map((n) => planLowRank(cutProblem(n, cycle(n))));
    if ("reason" in small || "reason" in large) throw new Error("Max-cut has a constant trace.");
    expect(large.seconds).toBeGreaterThan(small.seconds);
    expectBound(runSteps(small.steps()), cycleCut(11));
    expect(planLowRank(createProblem({ costs: [1] }))).toEqual({ reason: "it has no semidefinite block" });
    const unbounded = createProblem({
      costs: [1, 1],
      semidefinite: [blockOf(3, [...allOnes(-1, 3), ...range(3).map((i): Entry => [0, i, i, 1])])],
    });
    expect(planLowRank(unbounded)).toEqual({ reason: "variable 1 has a cost, but nothing holds it back" });
  });
});
