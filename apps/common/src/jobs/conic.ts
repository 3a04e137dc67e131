import type { RunOptions } from "@minorant/core";
import { type ConicProblem, hasLogic, type Solution } from "@minorant/problem";
import { formatCount } from "../numbers.js";
import type { Job } from "./job.js";

/** The app gives `solve`, as it knows where the methods run. `relax` drops integrality. */
export function conicJob<Options extends RunOptions>(
  given: ConicProblem,
  relax: boolean,
  solve: (problem: ConicProblem, options: Options) => Promise<Solution>,
): Job<Options> {
  const relaxed = relax && given.integers.length > 0;
  const problem = relaxed ? { ...given, integers: new Int32Array(0) } : given;
  // A search keeps a true bound. The iterates of the other methods are infeasible, so their dual value bounds nothing.
  const isSearch = problem.integers.length > 0 || hasLogic(problem);
  const labels = { objective: "objective", bound: "bound", running: isSearch ? {} : { bound: "dual value" } };
  const counts = {
    variable: problem.costs.length,
    "integer variable": problem.integers.length,
    row: problem.rows.lower.length,
    cone: problem.conic.cones.length,
    "semidefinite block": problem.semidefinite.length,
  };
  const parts = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? [formatCount(count, noun)] : []));
  const size = (parts.join(", ") || "no variables") + (relaxed ? ", integrality dropped" : "");
  return {
    labels,
    size,
    async run(options) {
      const solution = await solve(problem, options);
      const extras = {
        ...(relaxed && { relaxed }),
        variableNames: problem.variableNames,
        rowNames: problem.rows.names,
      };
      return {
        solution: { kind: "conic", ...solution, extras },
        labels,
        facts: [["problem", size]],
        variables: solution.x && { values: solution.x, names: problem.variableNames },
      };
    },
  };
}
