import { expect } from "vitest";
import { Task } from "../src/index.js";

/** max 3x + 5y with x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18. The optimum 36 lies at (2, 6), with the prices (0, 1.5, 1). */
export function workshop(): Task {
  const task = new Task({ name: "workshop", sense: "maximize" });
  task.variables.append(2, { lower: 0, costs: [3, 5], names: ["doors", "windows"] });
  task.constraints.append(3, { upper: [4, 12, 18], names: ["a", "b", "c"] });
  task.matrix.setEntries([
    [1, 0],
    [0, 2],
    [3, 2],
  ]);
  return task;
}

export function expectNear(actual: ArrayLike<number> | undefined, expected: readonly number[], digits = 5): void {
  expect(Array.from(actual ?? [])).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}
