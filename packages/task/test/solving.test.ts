import { optimize } from "@minorant/integer";
import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Task, type TaskEvent } from "../src/index.js";
import { expectNear, workshop } from "./tasks.js";

describe("a solution", () => {
  it.each(["auto", "simplex"] as const)("has activities, prices and reduced costs by the method %s", async (method) => {
    const task = workshop();
    task.parameters.set({ method });
    task.offset = 4;
    task.variables.append(1, { lower: 0, costs: 1 });
    task.matrix.set(2, 2, 3);
    const solution = await task.optimizeAsync();
    expect(solution).toMatchObject({ status: "optimal", problemStatus: "solvable", solutionStatus: "optimal" });
    expectNear([solution.objective, ...solution.x], [40, 2, 6, 0]);
    expectNear(solution.activities, [2, 12, 18]);
    expectNear(solution.duals, [0, 1.5, 1]);
    expectNear(solution.reducedCosts, [0, 0, -2]);
    expectNear(solution.violations().constraints, [0, 0, 0]);
    expect(solution.summary()).toMatch(/^Status +optimal.*\nObjective +(40|39.9999)/);
    expect(task.solution).toBe(solution);
    task.constraints.set(0, { upper: 1 });
    expect(task.solution).toBeUndefined();
  });

  it("finds the least eigenvalue with a matrix variable, beside a cone", () => {
    const task = new Task();
    task.constraints.append(1, { lower: 1, upper: 1 });
    task.matrixVariables.append({
      order: 2,
      cost: [
        [2, 1],
        [1, 2],
      ],
    });
    task.matrixVariables.setCoefficient(0, 0, [
      [1, 0],
      [0, 1],
    ]);
    task.variables.append(3, { costs: [1, 0, 0], lower: [0, 3, 4] });
    task.cones.append({ kind: "secondOrder", variables: {} });
    const { objective, matrices, matrixDuals, duals, coneDuals } = task.optimize();
    expectNear([objective, ...duals], [6, 1]);
    expectNear(matrices[0].data, [0.5, -0.5, -0.5, 0.5]);
    expectNear(matrixDuals[0].data, [1, 1, 1, 1], 4);
    expectNear(coneDuals[0], [1, -0.6, -0.8], 3);
  });

  it("carries a certificate, and NaN for what is not known", () => {
    const task = workshop();
    task.variables.set(0, { lower: 5 });
    const solution = task.optimize();
    expect(solution).toMatchObject({ problemStatus: "infeasible", solutionStatus: "certificate" });
    expect(solution.dualRay?.duals[0]).toBeLessThan(0);
    expect(solution.x.every(Number.isNaN)).toBe(true);
    task.constraints.remove({ start: 0 });
    expect(task.optimize().ray?.x.some((step) => step > 0)).toBe(true);
  });

  it("is stored, and refused by a task for which it does not hold", () => {
    const task = workshop();
    expect(() => task.writeSolution()).toThrow(/no solution/);
    task.optimize();
    const text = task.writeSolution();
    const other = workshop();
    expectNear(other.readSolution(text).duals, [0, 1.5, 1]);
    other.constraints.set(2, { upper: 17 });
    expect(() => other.readSolution(text)).toThrow(/does not hold/);
  });

  it("measures each kind of violation", () => {
    const task = new Task();
    task.variables.append(2, { lower: [1, -Infinity], integer: [false, true] });
    task.cones.append({ kind: "secondOrder", matrix: [[0], [0]], offset: [1, 3] });
    task.inequalities.append({
      order: 2,
      terms: [],
      constant: [
        [0, 2],
        [2, 0],
      ],
    });
    const { cones, inequalities } = task.optimize({ start: [1, 0] }).violations();
    expect([...cones, ...inequalities]).toEqual([Math.SQRT2, NaN]);
    task.cones.set(0, { kind: "secondOrder", matrix: [[0], [0]], offset: [1, 1 + 1e-7] });
    task.inequalities.set(0, {
      order: 2,
      terms: [],
      constant: [
        [-1, 1 + 1e-7],
        [1 + 1e-7, -1],
      ],
    });
    const stored = {
      formatVersion: 1,
      kind: "conic",
      status: "time_limit",
      method: "guess",
      objective: 0,
      x: [1 - 3e-7, 2e-7],
    };
    const violations = task.readSolution(JSON.stringify(stored)).violations();
    const all = [violations.variables[0], violations.integrality[1], ...violations.cones, ...violations.inequalities];
    expectNear(
      all.map((value) => value * 1e7),
      [3, 2, Math.SQRT1_2, 1],
    );
  });
});

describe("a run", () => {
  it.each(["mps", "lp", "cbf", "json"] as const)("gives the same optimum after a trip through %s", (format) => {
    expect(Task.read(workshop().write(format)).optimize().objective).toBeCloseTo(36, 5);
  });

  it.each(["onLog", "onProgress", "onData"])("is stopped by %s", (callback) => {
    expect(workshop().optimize({ [callback]: () => "stop" }).status).toBe("interrupted");
  });

  it("reports its stages, its incumbents and a log", async () => {
    const task = workshop();
    task.variables.set({}, { integer: true });
    task.constraints.set(2, { upper: 17 });
    const [events, lines]: [TaskEvent[], string[]] = [[], []];
    const { x } = await task.optimizeAsync({
      onData: (event) => events.push(event),
      onLog: (line) => lines.push(line),
    });
    expect([...x]).toEqual([1, 6]);
    expect([events[0].stage, events.at(-1)?.stage]).toEqual(["begin", "end"]);
    expect(events.findLast(({ stage }) => stage === "incumbent")).toMatchObject({ objective: 33, x });
    expect(lines.at(-1)).toMatch(/^Ended as optimal.*objective 33/);
    task.parameters.set({ relax: true });
    expect(task.optimize().objective).toBeCloseTo(35, 5);
  });

  it("solves the problem as it was when an asynchronous run began", async () => {
    const task = workshop();
    const running = task.optimizeAsync();
    task.variables.remove(0);
    expectNear((await running).x, [2, 6]);
    expect(task.solution).toBeUndefined();
  });

  it("keeps the solution of the later state if the runs end in the other order", async () => {
    const task = workshop();
    const earlier = task.optimizeAsync({ solver: async (problem) => optimize(problem) });
    task.offset = 4;
    task.optimize();
    expect((await earlier).objective).toBeCloseTo(36, 5);
    expect(task.solution?.objective).toBeCloseTo(40, 5);
  });

  it("does not pass the solution of the relaxation off as that of the integer problem", () => {
    const task = Task.fromProblem({ costs: [1], lower: 0.5, integers: [0] });
    task.parameters.set({ relax: true });
    task.optimize();
    expect(JSON.parse(task.writeSolution())).toMatchObject({ relaxed: true, objective: expect.closeTo(0.5, 6) });
    task.parameters.set({ relax: false });
    expect(task.solution).toBeUndefined();
  });

  it("refuses a limit among its options, where it would not be kept", () => {
    expect(() => workshop().optimize({ timeLimit: 1 } as object)).toThrow(/timeLimit is a parameter/);
  });

  it("warns of an unusable start only if one was given", async () => {
    const task = Task.fromProblem({ costs: [1], integers: [0], rows: { matrix: [[1]], lower: 1 } });
    await task.optimizeAsync();
    task.constraints.set(0, { lower: 3 });
    expect(task.optimize().run).toMatchObject({ objective: 3, warnings: [] });
    expect(task.optimize({ start: [1] }).run.warnings).toEqual([expect.stringMatching(/start/)]);
  });

  it("hands the problem and the parameters to another solver", async () => {
    const task = workshop();
    task.parameters.set({ maxIterations: 1 });
    const { status } = await task.optimizeAsync({ solver: async (problem, options) => optimize(problem, options) });
    expect([status, task.solution?.run.iterations]).toEqual(["iteration_limit", 1]);
  });

  it("starts the simplex method from the last basis", async () => {
    const task = workshop();
    await task.basis();
    task.parameters.set({ method: "simplex" });
    task.matrix.setRow(task.constraints.append(1, { upper: 100 }), [1, 1]);
    task.matrix.setColumn(task.variables.append(1, { upper: 0, costs: 1 }), [1, 0, 0, 0]);
    expect(task.optimize().run).toMatchObject({ status: "optimal", objective: 36, iterations: 0 });
  });
});

describe("analysis", () => {
  it("reports, checks convexity and converts to cones", () => {
    const task = workshop();
    expect(task.report()).toMatch(/workshop: maximize a convex LP\nVariables +2 \(2 one-sided\)/);
    task.quadratic.setConstraint(1, [[-1]]);
    expect(task.checkConvexity()).toMatchObject({ convex: false, constraint: 1 });
    task.quadratic.setConstraint(1, [[1]]);
    task.quadratic.set(1, 1, -1);
    const conic = task.toConic();
    expect([task.checkConvexity().convex, conic.inspect().kind]).toEqual([true, "SOCP"]);
    expect(conic.optimize().objective).toBeCloseTo(task.optimize().objective, 5);
  });

  it("gives the textbook's basis and ranges", async () => {
    const task = workshop();
    expect(await task.basis()).toEqual({ variables: ["basic", "basic"], rows: ["basic", "upper", "upper"] });
    const { costs, rows } = await task.sensitivity();
    expectNear(Object.values(costs[0]), [0, 7.5, 2]);
    expectNear(Object.values(rows[2].upper), [12, 24, 1]);
    expectNear(await task.solveWithBasis(Float64Array.of(3, 5, 0), { transpose: true }), [0, 1.5, 1]);
    task.variables.set(0, { integer: true });
    await expect(task.sensitivity()).rejects.toThrow(/integer problem has no basis/);
  });

  it("finds a subsystem that is infeasible, and feasible without any one constraint", async () => {
    const property = fc.asyncProperty(fc.integer({ min: 0, max: 1e6 }), async (seed) => {
      const random = new Random(seed);
      const task = new Task();
      task.variables.append(3);
      task.constraints.append(30, { lower: 1 });
      task.matrix.setEntries(Array.from({ length: 30 }, () => [0, 1, 2].map(() => random.uniform() - 0.5)));
      const found = await task.findInfeasibleSubsystem();
      // By Helly's theorem, four half-spaces are enough in three dimensions.
      expect([found.status, found.requirements.length, found.task.optimize().status]).toEqual([
        "irreducible",
        4,
        "infeasible",
      ]);
      for (let i = 0; i < 4; i++) {
        const fewer = found.task.clone();
        fewer.constraints.remove(i);
        expect(fewer.optimize().status).toBe("optimal");
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 5 });
  });

  it("names cones and integrality in a subsystem", async () => {
    const task = workshop();
    expect((await task.findInfeasibleSubsystem()).status).toBe("feasible");
    task.cones.append({
      kind: "secondOrder",
      matrix: [
        [0, 0],
        [1, 0],
      ],
      offset: [0.2, -0.5],
      name: "near",
    });
    task.variables.set({}, { integer: true });
    const { status, requirements } = await task.findInfeasibleSubsystem();
    expect(status).toBe("irreducible");
    expect(requirements).toEqual([
      { kind: "integer", index: 0, name: "doors" },
      { kind: "cone", index: 0, name: "near" },
    ]);
  });

  it("repairs at the least weighted violation", async () => {
    const task = workshop();
    task.variables.set(1, { lower: 7 });
    const cheap = await task.repair();
    expect(cheap).toMatchObject({
      status: "optimal",
      violation: 1,
      changes: [{ kind: "variable", name: "windows", from: 7, to: 6 }],
    });
    const firm = await task.repair({
      variableWeights: { lower: Infinity },
      constraintWeights: [1, 3, 1],
      bestObjective: true,
    });
    expect(firm.changes).toMatchObject([{ kind: "constraint", index: 1, side: "upper", to: expect.closeTo(14, 6) }]);
    expectNear([firm.violation, ...firm.x], [6, 4 / 3, 7]);
    expect([firm.task.optimize().status, task.optimize().status]).toEqual(["optimal", "infeasible"]);
    expect((await task.repair({ variableWeights: Infinity, constraintWeights: Infinity })).status).toBe("infeasible");
    await expect(task.repair({ constraintWeights: -1 })).rejects.toThrow(/weight/);
  });

  it("moves a bound as far as its point needs, also by the interior-point method", async () => {
    const task = Task.fromProblem({
      costs: [1, 1],
      lower: 0,
      rows: {
        matrix: [
          [0, 0],
          [1, 2],
        ],
        upper: [-2, 5],
      },
    });
    task.parameters.set({ method: "interior" });
    for (const bestObjective of [false, true]) {
      expect((await task.repair({ bestObjective })).changes).toMatchObject([{ index: 0, from: -2, to: 0 }]);
    }
  });

  it("repairs crossed bounds", async () => {
    const task = workshop();
    task.constraints.set(0, { lower: 5 });
    const { violation, task: repaired } = await task.repair();
    expect([violation, repaired.optimize().status]).toEqual([1, "optimal"]);
  });
});
