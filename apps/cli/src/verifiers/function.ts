import { relativeGap } from "@minorant/problem";
import { minimizeAsync } from "@minorant/solver";
import { importProblem } from "../frame/user-module.js";
import type { Verifier } from "./index.js";

/** Evaluates the module once. A start is projected onto the bounds and rows, so it moves only if it is infeasible. */
export default (async (path, { x, objective, status }, { tolerance }) => {
  const problem = await importProblem(path);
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
    unchecked: isClaim ? [`The status ${status}: one evaluation of an oracle cannot show it.`] : [],
  };
}) satisfies Verifier;
