import { expect, test } from "vitest";
import { altered, file, minorant, minorantJson } from "./run.js";

const triangle = file("triangle.txt", "3 3\n1 2 1\n2 3 1\n1 3 1\n");
const square = file("square.in", "2\n1 1\n-2 1\n1 -2\n");
const knapsack = file("knapsack.lp", "max\n 5 x + 4 y\nst\n 6 x + 4 y <= 24\n x + 2 y <= 6\ngeneral\n x y\nend\n");
const absolute = file(
  "absolute.mjs",
  "export default { dimension: 1, evaluate: ([y]) => ({ value: Math.abs(y - 1), subgradient: [Math.sign(y - 1)] }) };",
);

test.each([
  ["maxcut", triangle, { status: "infeasible" }, /cannot be infeasible/],
  ["theta", triangle, { status: "unbounded" }, /cannot be unbounded/],
  ["relax qqp", knapsack, { status: "infeasible" }, /multipliers prove the bound/],
  ["relax boxqp", square, { objective: 2 }, /The gap between 2 and /],
  ["relax boxqp", square, { x: [] }, /does not fit/],
  ["solve", knapsack, { status: "infeasible" }, /own point is feasible/],
  ["solve", knapsack, { bound: 30 }, /The gap between 20 and 30 /],
  ["minimize", absolute, { status: "infeasible" }, /have a feasible point/],
])("the solution of %s %s holds, but not with %j", (command, path, change, failure) => {
  minorant(`${command} ${path} --solution found.json`);
  expect(minorant(`verify ${path} found.json`).code).toBe(0);
  const changed = altered("found.json", (solution) => Object.assign(solution, change));
  expect(minorantJson(`verify ${path} ${changed}`)).toMatchObject({
    code: 1,
    failures: expect.arrayContaining([expect.stringMatching(failure)]),
  });
});
