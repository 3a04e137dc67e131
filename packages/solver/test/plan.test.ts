import { expect, test } from "vitest";
import { randomEdges, thetaVariable } from "../../augmented/test/solve.js";
import { makePlan } from "../src/plan.js";

test("the augmented Lagrangian method earns its budget by its progress", () => {
  const [first, next] = [...makePlan(thetaVariable(90, randomEdges(90, 1), 0), {}).stages()].slice(-2);
  expect([first.method, next.method]).toEqual(["augmented", "interior"]);
  const shareAt = (gap: number) => (first.maxIterations(gap) * first.secondsPerIteration) / next.seconds;
  expect([Infinity, 1, 0.01, 1e-6].map(shareAt)).toEqual([0.1, 0.1, 0.25, 1].map((share) => expect.closeTo(share)));
});
