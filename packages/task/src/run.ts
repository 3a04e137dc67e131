import { InputError, warnOfMistypes } from "@minorant/core";
import {
  type Basis,
  type OptimizeOptions,
  type OptimizeResult,
  type RunCallbacks,
  RunListener,
} from "@minorant/integer";
import type { ConicProblem } from "@minorant/problem";
import type { Layout } from "./data/convert.js";
import { METHOD_PARAMETERS, type ParameterValues } from "./parameters.js";
import { TaskSolution } from "./solution.js";
import { givenStart, type Start, warmStart } from "./start.js";

export interface TaskRunOptions extends RunCallbacks, Pick<OptimizeOptions, "helpers"> {
  /** A guess at the scalar variables, in which NaN leaves one open, or a solution with its multipliers. */
  readonly start?: Start;
  /** For the simplex method: the basis to start from. */
  readonly basis?: Basis;
}

const OPTIONS = ["start", "basis", "helpers", "solver", "onLog", "onData", "warmStart"];

/** All that one run needs of a task, which may change before the run ends. */
export class Run {
  readonly options: OptimizeOptions;
  private readonly listener: RunListener;
  private readonly warnings: string[] = [];
  private readonly names: readonly string[];

  constructor(
    readonly problem: ConicProblem,
    private readonly layout: Layout,
    { warmStart: isWarm, ...parameters }: ParameterValues,
    private readonly given: TaskRunOptions,
    { last, cache }: { readonly last?: OptimizeResult; readonly cache?: object },
  ) {
    this.names = [...OPTIONS, ...Object.keys(parameters)];
    for (const key of Object.keys(given)) {
      if (key !== "warmStart" && !Object.hasOwn(parameters, key)) continue;
      const advice = `${key} is a parameter of the task. Set it with task.parameters.set.`;
      // Programs may pass these as extra keys, and must go on working.
      if (Object.hasOwn(METHOD_PARAMETERS, key)) this.warnings.push(advice);
      else throw new InputError(advice);
    }
    this.listener = new RunListener(given, layout.variables);
    this.options = {
      ...parameters,
      ...(cache && { cache }),
      ...this.listener.options(),
      ...(given.start ? { start: givenStart(given.start, problem, layout) } : isWarm && warmStart(last, problem)),
      ...(given.basis && { basis: given.basis }),
      ...(given.helpers && { helpers: given.helpers }),
    };
    this.listener.tell({ stage: "begin", variables: layout.variables, constraints: layout.constraints });
  }

  /** `keep` gets the solution before the callbacks hear of the end, so that they find it in the task. */
  end(result: OptimizeResult, keep: (solution: TaskSolution) => void): TaskSolution {
    const warned =
      this.warnings.length > 0 ? { ...result, warnings: [...this.warnings, ...(result.warnings ?? [])] } : result;
    const solution = new TaskSolution(this.layout, this.problem, warnOfMistypes(warned, this.given, this.names));
    keep(solution);
    this.listener.end(result);
    return solution;
  }
}
