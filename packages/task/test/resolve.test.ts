import { describe, expect, it } from "vitest";
import { Task } from "../src/index.js";
import { expectNear, workshop } from "./tasks.js";

describe("a task that is solved again", () => {
  it("needs one round while its basis stays optimal, and finds the new one otherwise", () => {
    const task = workshop();
    task.optimize();
    task.constraints.set(2, { upper: 21 });
    const { objective, duals, run } = task.optimize();
    expectNear([objective, ...duals, run.iterations], [39, 0, 1.5, 1, 1], 9);
    task.variables.set(0, { costs: 30 });
    expectNear(task.optimize().x, [4, 4.5]);
  });

  it("starts from the solution of another task", () => {
    const start = workshop().optimize();
    const { objective, run } = workshop().optimize({ start });
    expect(objective).toBeCloseTo(36, 6);
    expect(run.iterations).toBeLessThan(start.run.iterations);
  });
});

it("stores the options of solve as parameters, applies them, and warns of a mistyped option", () => {
  const task = workshop();
  task.parameters.set({ traceBound: 5, presolve: false, memoryLimit: 1 });
  const copy = new Task();
  copy.parameters.read(task.parameters.write());
  expect(copy.parameters.values).toEqual(task.parameters.values);
  expect(() => task.optimize()).toThrow(/memory/);
  expect(() => task.parameters.set({ rank: 1.5 })).toThrow(/whole number/);
  expect(workshop().optimize({ onlog() {} }).run.warnings).toEqual([expect.stringContaining("Did you mean onLog?")]);
});

it("measures the dual violation of each item", () => {
  const task = workshop();
  task.cones.append({
    kind: "secondOrder",
    matrix: [
      [0, 0],
      [1, 0],
      [0, 1],
    ],
    offset: [6, 0, 0],
  });
  task.matrixVariables.append({
    order: 2,
    cost: [
      [-2, 1],
      [1, -2],
    ],
    coefficients: [
      {
        constraint: 1,
        matrix: [
          [-1, 0],
          [0, -1],
        ],
      },
    ],
  });
  task.quadratic.set(0, 0, -1);
  for (const part of Object.values(task.optimize().dualViolations()))
    expectNear(
      part,
      Array.from(part, () => 0),
    );

  const plain = workshop();
  const { run } = plain.optimize();
  const duals = { ...run.duals, rows: Float64Array.of(-0.5, 1.5, 1) };
  return plain.optimizeAsync({ solver: async () => ({ ...run, duals }) }).then((solution) => {
    // The first row has no lower bound to price, and the price is missing from the first cost.
    expectNear(solution.dualViolations().constraints, [0.5, 0, 0]);
    expectNear(solution.dualViolations().variables, [0.5, 0]);
  });
});

it("finds the variables that together make a problem unbounded", async () => {
  const task = Task.read("Maximize\n a + b + c\nSubject To\n cap: a <= 3\n up: b - c <= 1\n down: c - b <= 1\nEnd");
  expect(await task.findUnboundedSubsystem()).toMatchObject({
    status: "irreducible",
    variables: [1, 2],
    constraints: [1, 2],
  });
  expect((await workshop().findUnboundedSubsystem()).status).toBe("bounded");
});

it("names its blocks by constraints or by variables", () => {
  const task = workshop();
  const { blockNames, rows } = task.partition([
    { name: "doors", constraints: 0 },
    { name: "windows", variables: [1] },
  ]);
  expect([blockNames, [...rows]]).toEqual([
    ["doors", "windows"],
    [0, 1, -1],
  ]);
  expect(() => task.partition([{ rows: [0] }])).toThrow(/rows/);
});
