import { expect, test } from "vitest";
import { handOver, LimitError, runSteps, type Stage, type StageResult, type Status } from "../src/index.js";

/** A method that takes five iterations and ends with this status and gap. It notes the start that it was given. */
function stage(method: string, status: Status, gap: number, more: Partial<StageResult> = {}) {
  const starts: (string | undefined)[] = [];
  const values = { method, objective: gap, bound: 0, gap };
  const steps: Stage<StageResult>["steps"] = function* (start) {
    starts.push(start?.method);
    const result = { ...values, residuals: { primal: 0, dual: 0 }, seconds: 1, timings: {}, ...more };
    for (let iterations = 1; iterations <= 5; iterations++) {
      const stop = yield { ...values, iterations };
      if (stop) return { ...result, status: stop, iterations };
    }
    return { ...result, status, iterations: 5 };
  };
  return { steps, starts };
}

const tooLarge: Stage<StageResult> = {
  steps() {
    throw new LimitError("Too large.");
  },
};

test("each method starts from the best result so far, and none runs after the problem is settled", () => {
  const stages = [
    stage("a", "numerical_failure", 0.1),
    stage("b", "numerical_failure", 0.5),
    stage("c", "optimal", 0),
    stage("d", "optimal", 0),
  ];
  const solution = runSteps(handOver(stages), {});
  expect(solution).toMatchObject({ status: "optimal", method: "a+b+c", iterations: 15, seconds: 3 });
  expect(stages.map(({ starts }) => starts)).toEqual([[undefined], ["a"], ["a"], []]);
});

test("a method's own limit makes way for the next, and the caller's limit ends the run", () => {
  const stages = () => [{ ...stage("a", "optimal", 0.1), maxIterations: 2 }, stage("b", "optimal", 0)];
  expect(runSteps(handOver(stages()), {})).toMatchObject({ status: "optimal", method: "a+b", iterations: 7 });
  expect(runSteps(handOver(stages()), { maxIterations: 2 })).toMatchObject({ status: "iteration_limit", method: "a" });
});

test("a method's own limit may depend on the gap that it has reached", () => {
  const maxIterations = (gap: number) => (gap < 0.01 ? 10 : 2);
  const methods = [0.1, 0.001].map(
    (gap) =>
      runSteps(handOver([{ ...stage("a", "optimal", gap), maxIterations }, stage("b", "optimal", 0)]), {}).method,
  );
  expect(methods).toEqual(["a+b", "a"]);
});

test("a proven bound outlasts a later method that is stopped only a little nearer", () => {
  const stages = [stage("a", "numerical_failure", 0.1, { certificate: "proven" }), stage("b", "optimal", 0.05)];
  const solution = runSteps(handOver(stages), { maxIterations: 7 });
  expect(solution).toMatchObject({ status: "iteration_limit", certificate: "proven", objective: 0.1 });
});

test("a method that does not fit is passed over, unless it is the only one", () => {
  const solution = runSteps(handOver([stage("a", "near_optimal", 1e-5), tooLarge]), {});
  expect(solution).toMatchObject({ status: "near_optimal", method: "a", warnings: ["Too large."] });
  expect(() => runSteps(handOver([tooLarge]), {})).toThrow(LimitError);
});
