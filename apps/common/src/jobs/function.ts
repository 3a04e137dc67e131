import { InputError } from "@minorant/matrix";
import type { RunOptions } from "@minorant/problem";
import type { BundleResult, MinimizeProblem } from "@minorant/solver";
import { formatCount } from "../numbers.js";
import type { Job } from "./job.js";

const labels = { objective: "objective", bound: "estimate" };

/** The app gives `minimize`, as it knows where the oracles run. */
export function functionJob(problem: MinimizeProblem, minimize: (options: RunOptions) => Promise<BundleResult>): Job {
  const terms = "functions" in problem && Array.isArray(problem.functions) ? problem.functions.length : 1;
  const size = `${formatCount(terms, "function")} of ${formatCount(problem.dimension, "variable")}`;
  return {
    labels,
    size,
    async run(options) {
      const { value, point, ...summary } = await minimize(options);
      return {
        solution: { kind: "function", ...summary, objective: value, bound: NaN, x: point },
        labels,
        facts: [["problem", size]],
        variables: Number.isNaN(value) ? undefined : { values: point },
      };
    },
  };
}

/** Runs a user's ES module by `load`, and returns its problem. */
export async function problemOfModule(
  name: string,
  load: () => Promise<{ default?: unknown }>,
): Promise<MinimizeProblem> {
  let exported: { default?: unknown };
  try {
    exported = await load();
  } catch (error) {
    throw new InputError(`${name}: The module failed to load. ${error}`, { cause: error });
  }
  if (typeof exported.default === "object" && exported.default !== null) return exported.default as MinimizeProblem;
  throw new InputError(`${name}: The default export must be an object with a dimension, and evaluate or functions.`);
}
