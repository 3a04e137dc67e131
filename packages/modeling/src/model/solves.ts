import { warnOfMistypes } from "@minorant/core";
import { type OptimizeOptions, type OptimizeResult, type RunCallbacks, RunListener } from "@minorant/integer";
import { type ConicProblem, hasLogic } from "@minorant/problem";
import { Compilation } from "../compile/compilation.js";
import type { Objective } from "../compile/objective.js";
import { givenGuess, lastGuess, startOf } from "../compile/start.js";
import { outcomeOf } from "./outcome.js";
import type { Store } from "./store.js";

/** Starting values belong to the variables and the constraints. */
export interface ModelOptions extends Omit<OptimizeOptions, "start">, RunCallbacks {
  /** Starts from the last solution, unless a start was set since. It is on by default. */
  readonly warmStart?: boolean;
}

const MODEL_OPTIONS = ["warmStart", "onLog", "onData"] satisfies (keyof ModelOptions)[];

/** What one solve of a model leaves to the next: the compiled form, the analysis of its pattern, and the solution. */
export class Solves {
  private readonly cache = {};
  private compilation: Compilation | undefined;
  private last: { readonly compilation: Compilation; readonly result: OptimizeResult } | undefined;

  constructor(private readonly store: Store) {}

  compile(objective: Objective): Compilation {
    if (this.compilation?.revision !== this.store.revision) this.compilation = new Compilation(this.store, objective);
    return this.compilation;
  }

  /** Takes all that a run needs from the model, which may change before the run ends. */
  begin(objective: Objective, { warmStart = true, onLog, onData, ...given }: ModelOptions) {
    const { store } = this;
    const compilation = this.compile(objective);
    const values = store.parameters.current();
    const problem = compilation.problemAt(values);
    const start = this.startFor(compilation, problem, warmStart);
    const listener = new RunListener({ ...given, onLog, onData }, problem.costs.length);
    const hooks = listener.options();
    const options: OptimizeOptions = {
      cache: this.cache,
      ...given,
      ...start,
      ...(given.basis && { basis: given.basis }),
      ...hooks,
      onIncumbent(incumbent) {
        // The callbacks read the incumbent as they read a solution: from the variables.
        store.outcome = outcomeOf(store, compilation, values, { status: "interrupted", x: incumbent.x });
        const answers = [given.onIncumbent?.(incumbent), hooks.onIncumbent?.(incumbent)];
        return answers.includes("stop") ? "stop" : undefined;
      },
    };
    listener.tell({ stage: "begin", variables: problem.costs.length, constraints: problem.rows.lower.length });
    const end = (found: OptimizeResult) => {
      const warnings = [...store.warnings, ...(found.warnings ?? [])];
      const result = warnOfMistypes(warnings.length > 0 ? { ...found, warnings } : found, given, MODEL_OPTIONS);
      store.outcome = outcomeOf(store, compilation, values, result);
      this.last = { compilation, result };
      listener.end(result);
      return result;
    };
    return { problem, options, end };
  }

  /** A search always tries the user's guess, which may be its only way to a feasible point. */
  private startFor(compilation: Compilation, problem: ConicProblem, isWarm: boolean) {
    const { store, last } = this;
    const isSearch = problem.integers.length > 0 || hasLogic(problem);
    const solved = isWarm && last?.result.x ? last : undefined;
    const given = store.start.isNew || isSearch || !solved ? givenGuess(store) : undefined;
    store.start.isNew = false;
    if (given) return { start: startOf(store, compilation, problem, given) };
    if (solved?.compilation === compilation)
      return { isStartInherited: true, start: solved.result, basis: solved.result.basis };
    const guess = solved && store.outcome && lastGuess(store.outcome);
    return { isStartInherited: true, start: guess && startOf(store, compilation, problem, guess) };
  }
}
