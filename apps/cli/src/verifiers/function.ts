import { relativeGap } from "@minorant/core";
import { type MinimizeProblem, minimizeAsync } from "@minorant/solver";
import { importProblem } from "../frame/user-module.js";
import type { Verifier } from "./verifier.js";

/** Evaluates the module or the command once, at `x` if that has the right length. */
async function evaluateOnce(path: string, command: string | undefined, x?: Float64Array) {
  const adapt = (problem: MinimizeProblem): MinimizeProblem => {
    const start = x?.length === problem.dimension ? x : problem.start;
    // The hook is for the end of a real run, whose results it may store.
    return Object.create(problem, { start: { value: start }, onEnd: { value: undefined } });
  };
  if (command === undefined) return minimizeAsync(adapt(await importProblem(path)), { maxOracleCalls: 1 });
  const { minimizeCommand } = await import("@minorant/parallel");
  return minimizeCommand({ command }, { maxOracleCalls: 1, adapt });
}

/** A start is projected onto the bounds and rows, so it moves only if it is infeasible. */
export default (async (path, { x, objective, bound, status }, { tolerance, command }) => {
  const failed = (failure: string) => ({ holds: false, failures: [failure], confirmed: [], unchecked: [] });
  if (status === "infeasible") {
    const first = await evaluateOnce(path, command);
    if (first.status !== "infeasible") return failed("The bounds and rows have a feasible point.");
    return {
      holds: true,
      failures: [],
      confirmed: ["The method again finds no point within the bounds and rows."],
      unchecked: [],
    };
  }
  const stored = x?.every(Number.isFinite) ? x : undefined;
  const { point, value } = await evaluateOnce(path, command, stored);
  if (!x || stored?.length !== point.length) return failed(`The solution has no point of ${point.length} numbers.`);
  if (x.some((entry, j) => relativeGap(entry, point[j]) > tolerance)) return failed("The point is not feasible.");
  if (!(relativeGap(value, objective) <= tolerance)) {
    return failed(`The function's value at the point is ${value}, but the solution states ${objective}.`);
  }
  const isClaim = ["optimal", "near_optimal", "unbounded"].includes(status);
  return {
    holds: true,
    failures: [],
    confirmed: ["The point is feasible.", `The function's value at the point is ${value}.`],
    unchecked: [
      ...(isClaim ? [`The status ${status}: one evaluation of an oracle cannot show it.`] : []),
      ...(Number.isFinite(bound) ? ["The bound: the solution does not hold the cuts that it rests on."] : []),
    ],
  };
}) satisfies Verifier;
