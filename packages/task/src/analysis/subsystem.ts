import type { RunCallbacks } from "@minorant/integer";
import { NonconvexError } from "@minorant/problem";
import { range } from "../data/selection.js";
import type { Multipliers } from "../solution.js";
import { deletionFilter, type Verdict, verdictOf } from "./deletion.js";
import type { TaskLike } from "./task-like.js";
import { type Bound, boundsOf, indicatorVariables, NO_BOUND, ownerOf, Trials, withoutObjective } from "./trial.js";

/** A bound, a cone, a matrix inequality, a special ordered set, or the integrality of a variable. */
export type Requirement =
  Bound | { readonly kind: "cone" | "inequality" | "integer" | "set"; readonly index: number; readonly name: string };

export interface SubsystemOf<T> {
  /**
   * `irreducible`: the requirements contradict each other, and without any one of them they do not. `infeasible`: they
   * contradict each other, but a limit or a failure left some untested. With `feasible` and `unknown` there are none.
   */
  readonly status: "irreducible" | "infeasible" | "feasible" | "unknown";
  readonly requirements: readonly Requirement[];
  /** A task with these requirements alone and no objective. It keeps all variables, at their indices. */
  readonly task: T;
}

/** Drops requirements for as long as the rest stay infeasible, beginning with those outside the support of a dual ray. */
export async function findInfeasibleSubsystem<T extends TaskLike>(
  task: T,
  callbacks: RunCallbacks,
): Promise<SubsystemOf<T>> {
  const base = withoutObjective(task);
  const trials = new Trials(base, callbacks);
  const all = requirementsOf(base);
  const finish = (status: SubsystemOf<T>["status"], requirements: readonly Requirement[]) => {
    const rest = restrict(base, all, requirements);
    const used = new Set(requirements.flatMap(({ kind, index }) => (kind === "constraint" ? [index] : [])));
    rest.constraints.remove(range(0, rest.constraints.count).filter((index) => !used.has(index)));
    return { status, requirements, task: rest };
  };
  const test = async (requirements: readonly Requirement[]): Promise<Verdict> => {
    try {
      return verdictOf((await trials.solve(restrict(base, all, requirements))).status, "infeasible");
    } catch (error) {
      // A row such as x² ≤ r² is convex only while a bound gives r a sign.
      if (error instanceof NonconvexError) return "unknown";
      throw error;
    }
  };

  const { status, problemStatus, dualRay } = await trials.solve(base.clone());
  if (status !== "infeasible") return finish(problemStatus === "unknown" ? "unknown" : "feasible", []);
  const support = dualRay && all.filter((requirement) => isInSupport(requirement, dualRay));
  const { kept, isIrreducible } = await deletionFilter(all, support, test);
  return finish(isIrreducible ? "irreducible" : "infeasible", kept);
}

function requirementsOf(task: TaskLike): Requirement[] {
  const { integer, names } = task.variables.get();
  const binary = indicatorVariables(task);
  return [
    ...names.flatMap((name, index) =>
      integer[index] && !binary.has(index) ? [{ kind: "integer", index, name } as const] : [],
    ),
    ...task.sets.get().map(({ name }, index) => ({ kind: "set", index, name }) as const),
    ...boundsOf(task).map(({ value: _, ...bound }) => bound),
    ...task.cones.get().map(({ name }, index) => ({ kind: "cone", index, name }) as const),
    ...task.inequalities.get().map(({ name }, index) => ({ kind: "inequality", index, name }) as const),
  ];
}

/** A multiplier below this is taken for noise. That is only a guess, which a solve has to confirm. */
const NOISE = 1e-9;

function isInSupport(requirement: Requirement, { duals, reducedCosts }: Multipliers): boolean {
  if (!("side" in requirement)) return requirement.kind !== "integer";
  const multiplier = (requirement.kind === "constraint" ? duals : reducedCosts)[requirement.index];
  return (requirement.side === "lower" ? multiplier : -multiplier) > NOISE;
}

function restrict<T extends TaskLike>(base: T, all: readonly Requirement[], requirements: readonly Requirement[]): T {
  const task = base.clone();
  const kept = new Set(requirements);
  const dropped = all.filter((requirement) => !kept.has(requirement));
  const indicesOf = (wanted: Requirement["kind"]) =>
    dropped.filter(({ kind }) => kind === wanted).map(({ index }) => index);
  for (const bound of dropped) {
    if ("side" in bound) ownerOf(task, bound.kind).set(bound.index, { [bound.side]: NO_BOUND[bound.side] });
  }
  task.variables.set(indicesOf("integer"), { integer: false });
  task.sets.remove(indicesOf("set"));
  task.cones.remove(indicesOf("cone"));
  task.inequalities.remove(indicesOf("inequality"));
  return task;
}
