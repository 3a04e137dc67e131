import type { RunCallbacks } from "@minorant/integer";
import type { Layout } from "../data/convert.js";
import { range } from "../data/selection.js";
import { deletionFilter, verdictOf } from "./deletion.js";
import type { TaskLike } from "./task-like.js";
import { Trials } from "./trial.js";

export interface UnboundedSubsystem {
  /**
   * `irreducible`: the objective improves without end if these variables move together, and does not if any one of them
   * is held still. `unbounded`: it does, but a limit or a failure left some untested. With the others the lists are empty.
   */
  readonly status: "irreducible" | "unbounded" | "bounded" | "infeasible" | "unknown";
  readonly variables: readonly number[];
  readonly matrixVariables: readonly number[];
  /** The constraints that have one of them, and fail to stop it. */
  readonly constraints: readonly number[];
  /** The direction, for the variables of `toProblem`. */
  readonly ray?: Float64Array;
}

/** An entry of a ray below this share of the largest is taken for noise. That is only a guess, which a solve has to confirm. */
const NOISE = 1e-7;

/** Holds more and more variables at a feasible point. `flat` is the task with its matrix variables as scalars. */
export async function findUnboundedSubsystem(
  flat: TaskLike,
  layout: Layout,
  callbacks: RunCallbacks,
): Promise<UnboundedSubsystem> {
  const trials = new Trials(flat, callbacks);
  const { status, x, run } = await trials.solve(flat.clone());
  let { ray } = run;
  if (status !== "unbounded") {
    const known = status === "optimal" ? "bounded" : status === "infeasible" ? status : "unknown";
    return { status: known, variables: [], matrixVariables: [], constraints: [] };
  }
  // An item is a scalar variable, or after those a whole matrix variable.
  const { variables: count, starts, orders } = layout;
  const scalarsOf = (item: number) => (item < count ? [item] : range(starts[item - count], starts[item - count + 1]));
  const all = range(0, count + orders.length);
  const floor = NOISE * (ray?.reduce((largest, step) => Math.max(largest, Math.abs(step)), 0) ?? 0);
  const support = all.filter((item) => scalarsOf(item).some((j) => Math.abs(ray?.[j] ?? Infinity) > floor));
  const { kept, isIrreducible } = await deletionFilter(all, support, async (items) => {
    const moving = new Set(items);
    const held = all.filter((item) => !moving.has(item)).flatMap(scalarsOf);
    const variant = flat.clone();
    const values = held.map((j) => x[j]);
    variant.variables.set(held, { lower: values, upper: values });
    const trial = await trials.solve(variant);
    if (trial.status === "unbounded") ray = trial.run.ray;
    return verdictOf(trial.status, "unbounded");
  });
  const moving = new Set(kept.flatMap(scalarsOf));
  const constraints = new Set<number>();
  flat.toProblem().rows.matrix.forEach((value, i, j) => {
    if (value !== 0 && moving.has(j) && i < layout.constraints) constraints.add(i);
  });
  return {
    status: isIrreducible ? "irreducible" : "unbounded",
    variables: kept.filter((item) => item < count),
    matrixVariables: kept.filter((item) => item >= count).map((item) => item - count),
    constraints: [...constraints].sort((a, b) => a - b),
    ...(ray && { ray }),
  };
}
