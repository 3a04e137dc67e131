import { expect, test } from "vitest";
import { optimizeAsync } from "../src/index.js";

// p earns 9/11 for each unit of the row and q 4/6, so p goes to its bound and q takes the rest.
test.each([
  [33e9 + 5, 3e9, 27e9],
  [39e9, 3e9, 31e9],
  [3300, 1e10, 2700],
])("a side of %d with integer bounds of %d is solved", async (side, upper, optimum) => {
  const rows = { matrix: [[11, 6]], upper: side };
  const { status, objective } = await optimizeAsync({
    sense: "maximize",
    costs: [9, 4],
    lower: 0,
    upper,
    integers: [0, 1],
    rows,
  });
  expect([status, objective / optimum]).toEqual(["optimal", expect.closeTo(1, 5)]);
});
