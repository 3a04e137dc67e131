import type { RunCallbacks } from "@minorant/integer";
import type { TaskSolution } from "../solution.js";
import type { TaskLike } from "./task-like.js";

export type Side = "lower" | "upper";

/** One bound of a variable or of a constraint. */
export interface Bound {
  readonly kind: "variable" | "constraint";
  readonly index: number;
  readonly side: Side;
  readonly name: string;
}

export const NO_BOUND = { lower: -Infinity, upper: Infinity };

export function ownerOf(task: TaskLike, kind: Bound["kind"]) {
  return kind === "variable" ? task.variables : task.constraints;
}

/** They must stay binary for their indicators to have a meaning. */
export function indicatorVariables(task: TaskLike): Set<number> {
  return new Set(task.indicators.get().map(({ variable }) => variable));
}

/** The finite bounds that may move, with their values. Those of the constraints come first. */
export function boundsOf(task: TaskLike): (Bound & { readonly value: number })[] {
  const binary = indicatorVariables(task);
  return (["constraint", "variable"] as const).flatMap((kind) => {
    const data = ownerOf(task, kind).get();
    return data.names.flatMap((name, index) =>
      (["lower", "upper"] as const)
        .map((side) => ({ kind, index, side, name, value: data[side][index] }))
        .filter(({ value }) => Number.isFinite(value) && !(kind === "variable" && binary.has(index))),
    );
  });
}

/** A copy of the task that minimises zero. */
export function withoutObjective<T extends TaskLike>(task: T): T {
  const copy = task.clone();
  copy.sense = "minimize";
  copy.offset = 0;
  copy.variables.set({}, { costs: 0 });
  copy.quadratic.setObjective([]);
  for (let k = 0; k < copy.matrixVariables.count; k++) copy.matrixVariables.setCost(k, []);
  return copy;
}

/** Solves variants of one task within its time limit. Linear ones go to the simplex method, whose zeros are exact. */
export class Trials {
  private readonly deadline: number;
  private readonly linear: boolean;

  constructor(
    task: TaskLike,
    private readonly callbacks: RunCallbacks,
  ) {
    this.deadline = performance.now() / 1000 + task.parameters.values.timeLimit;
    this.linear = task.inspect().kind === "LP";
  }

  solve(variant: TaskLike): Promise<TaskSolution> {
    const timeLimit = Math.max(0, this.deadline - performance.now() / 1000);
    const { method } = variant.parameters.values;
    variant.parameters.set({
      timeLimit,
      warmStart: false,
      method: this.linear && method === "auto" ? "simplex" : method,
    });
    return variant.optimizeAsync(this.callbacks);
  }
}
