import { describe, expect, test } from "vitest";
import { createPartition, createProblem, LINKING, NO_BLOCK, validatePartition } from "../src/index.js";

const input = {
  costs: [1, 1, 1, 1, 1, 1],
  variableNames: ["a", "b", "c", "d", "shared", "slack"],
  rows: {
    matrix: [
      [1, 1, 0, 0, 1, 0],
      [0, 0, 1, 1, 1, 0],
      [1, 0, 1, 0, 0, 1],
    ],
    upper: 1,
    names: ["left", "right", "both"],
  },
};
const problem = createProblem(input);

describe("createPartition", () => {
  test.each([
    ["rows", [{ rows: ["left"] }, { rows: [1] }]],
    ["variables", { blocks: [{ variables: ["a", "b"] }, { variables: ["c", 3] }], linkingVariables: ["shared"] }],
    ["overlapping variables", [{ variables: ["a", "b", "shared"] }, { variables: ["c", "d", "shared"] }]],
  ])("completes blocks that are stated by %s", (_, blocks) => {
    const { blockCount, rows, variables } = createPartition(problem, blocks);
    expect([blockCount, [...rows], [...variables]]).toEqual([2, [0, 1, LINKING], [0, 0, 1, 1, LINKING, NO_BLOCK]]);
  });

  test("puts a variable with those by which the objective multiplies it", () => {
    const quadratic = input.costs.map((_, i) => input.costs.map((_, j) => Number(i === j || (i === 5 && j === 3))));
    const partition = createPartition(createProblem({ ...input, quadratic }), [{ rows: [0] }, { rows: [1] }]);
    expect(partition.variables[5]).toBe(1);
  });

  test.each([
    [[{ rows: ["middle"] }], 'Block 0 names the row "middle", which the problem does not have.'],
    [[{ rows: ["left"] }, { name: "B", rows: ["left"] }], "The row left is in block 0 and in block B."],
    [[{ rows: ["left"] }, { variables: ["a"] }], "The row left of block 0 has the variable a of block 1."],
    [[{}], "Block 0 has neither constraints nor variables."],
    [[], "A partition needs at least one block."],
  ])("refuses %j", (blocks, message) => {
    expect(() => createPartition(problem, blocks)).toThrow(message);
  });

  test("a partition of another problem is refused", () => {
    const partition = createPartition(problem, [{ rows: [0] }]);
    expect(() => validatePartition(createProblem({ costs: [1] }), partition)).toThrow(/There must be 0 labels/);
  });
});
