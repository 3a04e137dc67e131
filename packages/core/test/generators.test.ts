import { expect, test } from "vitest";
import { finish, relay, runSteps, type Steps, type StopReason } from "../src/index.js";

function* countTo(end: number): Steps<{ count: number; stop?: StopReason }> {
  for (let count = 0; count < end; count++) {
    const stop = yield { method: "count", iterations: count, objective: count, bound: end, gap: end - count };
    if (stop) return { count, stop };
  }
  return { count: end };
}

test("finish runs a generator to its end", () => {
  expect(finish(countTo(4))).toEqual({ count: 4 });
  expect(finish(countTo(0))).toEqual({ count: 0 });
});

test("relay restates the progress and passes the stop back", () => {
  const seen: number[] = [];
  const steps = relay(countTo(9), (progress) => ({ ...progress, objective: 10 * progress.objective }));
  const result = runSteps(steps, { maxIterations: 2, onProgress: ({ objective }) => seen.push(objective) });
  expect(result).toEqual({ count: 2, stop: "iteration_limit" });
  expect(seen).toEqual([0, 10, 20]);
});

test("relay lets the outer method choose what the inner one hears", () => {
  const answer = (stop: StopReason | undefined) => (stop === "iteration_limit" ? undefined : stop);
  const steps = () => relay(countTo(5), (progress) => progress, answer);
  expect(runSteps(steps(), { maxIterations: 2 })).toEqual({ count: 5 });
  expect(runSteps(steps(), { onProgress: () => "stop" })).toEqual({ count: 0, stop: "interrupted" });
});
