import { relativeGap } from "@minorant/problem";
import { type MinimizeProblem, minimizeAsync } from "@minorant/solver";
import { importProblem } from "../frame/user-module.js";
import type { Verifier } from "./index.js";

/** Evaluates the module once. A start is projected onto the bounds and rows, so it moves only if it is infeasible. */
export default (async (path, { x, objective, bound, status }, { tolerance }) => {
  // The module's hook is for the end of a real run, whose results it may store.
  const problem: MinimizeProblem = Object.create(await importProblem(path), { onEnd: { value: undefined } });
  const failed = (failure: string) => ({ holds: false, failures: [failure], confirmed: [], unchecked: [] });
  if (status === "infeasible") {
    const first = await minimizeAsync(problem, { maxOracleCalls: 1 });
    if (first.status !== "infeasible") return failed("The bounds and rows have a feasible point.");
    return {
      holds: true,
      failures: [],
      confirmed: ["The method again finds no point within the bounds and rows."],
      unchecked: [],
    };
  }
  if (!x || x.length !== problem.dimension || !x.every(Number.isFinite)) {
    return failed(`The solution has no point of ${problem.dimension} numbers.`);
  }
  const started = Object.create(problem, { start: { value: x } });
  const { point, value } = await minimizeAsync(started, { maxOracleCalls: 1 });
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
