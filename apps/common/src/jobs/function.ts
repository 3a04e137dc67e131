import { InputError, type RunOptions } from "@minorant/core";
import type { Extra } from "@minorant/formats";
import type { MinimizeProblem, MinimizeResult } from "@minorant/solver";
import { formatCount, formatError, formatValue } from "../numbers.js";
import type { Fact, Job } from "./job.js";

const labels = { objective: "objective", bound: "bound" };

/** The app gives `minimize`, as it knows where the oracles run. Another program states its `problem` only in the run. */
export function functionJob(
  problem: MinimizeProblem | undefined,
  minimize: (options: RunOptions) => Promise<MinimizeResult>,
): Job {
  const size = problem ? sizeOf(problem) : "";
  return {
    labels,
    size,
    async run(options) {
      const { value, point, estimate, noise, primals, ...summary } = await minimize(options);
      const extras = { estimate, noise, primals: primals?.map(toExtra) };
      const guess: Fact[] = Number.isFinite(estimate) ? [["estimate", formatValue(estimate)]] : [];
      const noiseSeen: Fact[] = noise === undefined ? [] : [["noise", formatError(noise)]];
      return {
        solution: { kind: "function", ...summary, objective: value, x: point, extras },
        labels,
        facts: [...guess, ...noiseSeen, ["problem", size || formatCount(point.length, "variable")]],
        variables: Number.isNaN(value) ? undefined : { values: point },
      };
    },
  };
}

function sizeOf(problem: MinimizeProblem): string {
  const terms = "functions" in problem && Array.isArray(problem.functions) ? problem.functions.length : 1;
  return `${formatCount(terms, "function")} of ${formatCount(problem.dimension, "variable")}`;
}

/** A primal as JSON can hold it. A `Map` becomes a list of its pairs, and what has no such form becomes `null`. */
function toExtra(primal: unknown): Extra {
  if (typeof primal === "number" || typeof primal === "string" || typeof primal === "boolean") return primal;
  if (typeof primal !== "object" || primal === null) return null;
  if (ArrayBuffer.isView(primal)) return Float64Array.from(primal as Float64Array, Number);
  if (Array.isArray(primal) || primal instanceof Map || primal instanceof Set) return Array.from(primal, toExtra);
  return Object.fromEntries(Object.entries(primal).map(([key, item]) => [key, toExtra(item)]));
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
