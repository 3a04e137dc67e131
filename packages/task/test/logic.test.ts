import { beforeAll, describe, expect, it } from "vitest";
import { loadHighs, Task } from "../src/index.js";
import { expectNear, workshop } from "./tasks.js";

beforeAll(() => loadHighs());

describe("logical constraints", () => {
  it("keep one member of a set, also through a file", () => {
    const task = workshop();
    task.sets.append({ type: 1, variables: [0, 1], name: "one" });
    for (const same of [task, task.clone(), Task.read(task.write("lp"))]) expectNear(same.optimize().x, [0, 6]);
    expectNear(task.solution.violations().sets, [0]);
    task.parameters.set({ relax: true });
    expect(task.optimize().objective).toBeCloseTo(36, 6);
  });

  it("buy a constraint off with an indicator, which follows a removal", () => {
    const task = workshop();
    const variable = task.variables.append(1, { lower: 0, upper: 1, integer: true, costs: -2 });
    task.indicators.append({ constraint: 2, variable, value: 0 });
    expect(task.optimize().objective).toBeCloseTo(42 - 2, 6);
    expectNear(task.solution.violations().constraints, [0, 0, 0]);
    expect(() => task.variables.remove(variable)).toThrow(/Remove it first/);
    task.constraints.remove(0);
    expect(task.indicators.get()).toMatchObject([{ constraint: 1, variable }]);
    expect(task.optimize().status).toBe("unbounded");
  });

  it("need only one alternative of a disjunction", () => {
    const task = workshop();
    task.variables.set(1, { upper: 20 });
    task.disjunctions.append({ alternatives: [[1], [2]] });
    const { objective, x, activities } = task.optimize();
    expectNear([objective, ...x, ...activities], [45, 0, 9, 0, 18, 18]);
  });

  it("are named in an infeasible subsystem", async () => {
    const task = workshop();
    task.variables.set({}, { lower: 1 });
    task.sets.append({ type: 1, variables: {}, name: "one" });
    const { status, requirements } = await task.findInfeasibleSubsystem();
    expect([status, ...requirements.map(({ name }) => name).sort()]).toEqual([
      "irreducible",
      "doors",
      "one",
      "windows",
    ]);
  });
});
