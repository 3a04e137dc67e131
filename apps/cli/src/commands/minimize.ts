import { InputError } from "@minorant/matrix";
import { minimizeAsync, OracleError } from "@minorant/solver";
import { parseCount } from "../frame/command.js";
import { PartialFailure, solvingCommand } from "../frame/solving.js";
import { importProblem } from "../frame/user-module.js";

interface Flags {
  readonly maxOracleCalls?: number;
  readonly maxBundleSize?: number;
}

export default solvingCommand<Flags>({
  examples: ["minimize dual.mjs", "minimize dual.mjs --tol 1e-8 --time-limit 60 --solution best.json"],
  setup(command) {
    command
      .argument("<module>", "exports { dimension, lower?, upper?, start?, evaluate }, or functions for a sum")
      .option("--max-oracle-calls <count>", "return the best point after so many evaluations", parseCount)
      .option("--max-bundle-size <count>", "keep at most so many cuts for each function", parseCount);
  },
  async solve([path], { maxOracleCalls, maxBundleSize }, session) {
    const problem = await importProblem(path);
    try {
      const options = { ...session.runOptions(), maxOracleCalls, maxBundleSize };
      const { value, point, ...summary } = await minimizeAsync(problem, options);
      return {
        solution: { kind: "function", ...summary, objective: value, bound: NaN, x: point },
        labels: { bound: "model's estimate" },
        variables: Number.isNaN(value) ? undefined : { values: point },
      };
    } catch (error) {
      if (!(error instanceof InputError || error instanceof OracleError)) throw error;
      const located = new InputError(`${path}: ${error.message}`, { cause: error });
      if (!(error instanceof OracleError && error.best && Number.isFinite(error.best.value))) throw located;
      const { value: objective, point: x } = error.best;
      const unknown = { bound: NaN, gap: NaN, iterations: NaN };
      const run = { status: "interrupted", method: "bundle", seconds: session.seconds } as const;
      throw new PartialFailure(located, { kind: "function", ...run, objective, ...unknown, x });
    }
  },
});
