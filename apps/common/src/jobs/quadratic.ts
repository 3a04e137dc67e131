import type { ConicProblem } from "@minorant/problem";
import { type QuadraticOptions, relaxQuadraticAsync } from "@minorant/relaxations";
import { formatCount } from "../numbers.js";
import type { Job } from "./job.js";

/** The stored `x` holds the multipliers, and `point` the best feasible point. */
export function quadraticJob(kind: "boxqp" | "qqp", problem: ConicProblem): Job<QuadraticOptions> {
  const objective = problem.sense === "minimize" ? "lower bound" : "upper bound";
  const labels = { objective, bound: "best point", incumbent: "best point", running: { objective: "dual value" } };
  const size = `${formatCount(problem.costs.length, "variable")}, ${formatCount(problem.rows.lower.length, "row")}`;
  return {
    labels,
    size,
    async run(options) {
      const { bound, multipliers, solution, ...summary } = await relaxQuadraticAsync(problem, options);
      return {
        solution: { kind, ...summary, objective: bound, bound: NaN, x: multipliers, extras: { point: solution } },
        labels,
        facts: [["problem", size]],
        variables: solution && { values: solution, names: problem.variableNames },
      };
    },
  };
}
