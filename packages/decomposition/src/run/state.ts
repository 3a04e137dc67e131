import { relativeGap } from "@minorant/core";
import type { RecourseAnswer, RecourseTask, SolveAnswer, SolveTask } from "../oracles/tasks.js";
import type { DecomposeResult, Multipliers } from "../result.js";
import { valueAt, violationAt } from "../structure/check-point.js";
import type { Structure } from "../structure/structure.js";
import type { Method } from "./requests.js";

/** What a run has found so far. All values are those of the minimisation. */
export class RunState {
  bound = -Infinity;
  /** The prices that give `bound`, with one entry of `rows` for each row of the master. */
  multipliers: Multipliers | undefined;
  /** The value of `x`. */
  incumbent = Infinity;
  x: Float64Array | undefined;
  /** Computes the current fractional point. */
  fractional: () => Float64Array | undefined = () => undefined;
  /** Evaluations of all blocks for the bound. */
  iterations = 0;
  /** Solves of single blocks. */
  oracleCalls = 0;
  /** Arithmetic operations, roughly. Choices between kinds of work rest on it. */
  work = 0;
  distinctBlocks: number;
  readonly warnings: string[] = [];
  /** Called whenever the state is one that a run could go on from. */
  onStep: () => void = () => {};

  constructor(
    readonly structure: Structure,
    readonly method: DecomposeResult["method"],
    readonly tolerance: number,
  ) {
    this.distinctBlocks = structure.blocks.length;
  }

  /** The tolerance as a difference of values near this one. */
  allowance(value: number): number {
    return this.tolerance * (1 + Math.abs(value));
  }

  get isClosed(): boolean {
    return this.incumbent < Infinity && this.incumbent - this.bound <= this.allowance(this.incumbent);
  }

  /** Keeps a point if it is better than the incumbent, and feasible on the original data. */
  offer(x: Float64Array): boolean {
    const value = valueAt(this.structure, x);
    if (!(value < this.incumbent) || violationAt(this.structure, x)) return false;
    this.incumbent = value;
    this.x = x;
    return true;
  }

  *solve(tasks: readonly SolveTask[]): Method<readonly SolveAnswer[]> {
    const answers = (yield { kind: "tasks", tasks }) as readonly SolveAnswer[];
    for (const { work } of answers) this.work += work;
    for (const { target } of tasks) if (typeof target === "number") this.oracleCalls++;
    return answers;
  }

  *solveRecourse(tasks: readonly RecourseTask[]): Method<readonly RecourseAnswer[]> {
    const answers = (yield { kind: "tasks", tasks }) as readonly RecourseAnswer[];
    for (const { work, values } of answers) {
      this.work += work;
      this.oracleCalls += values.length;
    }
    return answers;
  }

  /** The bound and the incumbent in the problem's own sense, with NaN for what is not known. */
  values(): { bound: number; incumbent: number; gap: number } {
    const own = (value: number) => (Number.isFinite(value) ? this.structure.sign * value + 0 : Number.NaN);
    // A point that is feasible only within the tolerance can lie a little below the bound.
    const [bound, incumbent] = [own(Math.min(this.bound, this.incumbent)), own(this.incumbent)];
    return { bound, incumbent, gap: relativeGap(incumbent, bound) };
  }

  /** Reports the progress. The run may end here. */
  *report(): Method<void> {
    const { method, iterations, oracleCalls } = this;
    const { bound, incumbent, gap } = this.values();
    yield { kind: "progress", progress: { method, iterations, oracleCalls, objective: incumbent, bound, gap } };
  }
}
