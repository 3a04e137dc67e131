import { InputError, type Status } from "@minorant/core";
import type { RunCallbacks } from "@minorant/integer";
import { type Each, range, spread } from "../data/selection.js";
import type { TaskSolution } from "../solution.js";
import type { TaskLike } from "./task-like.js";
import { type Bound, boundsOf, NO_BOUND, ownerOf, type Side, Trials, withoutObjective } from "./trial.js";
import { activitiesAt } from "./violations.js";

/** The price of moving a bound by 1: for both sides, or for each. It is 1 by default. `Infinity` forbids the move. */
export type Weights = Each<number> | { readonly [S in Side]?: Each<number> };

export interface RepairOptions extends RunCallbacks {
  readonly constraintWeights?: Weights;
  readonly variableWeights?: Weights;
  /** Among the repairs of least violation, choose the one that allows the best objective. */
  readonly bestObjective?: boolean;
}

export interface RepairOf<T> {
  /** `infeasible` means that moving the allowed bounds is not enough: cones and integrality are never relaxed. */
  readonly status: Status;
  /** The weighted sum of the moves. */
  readonly violation: number;
  readonly changes: readonly (Bound & { readonly from: number; readonly to: number })[];
  /** A point of the repaired task. */
  readonly x: Float64Array;
  /** A copy of the task with the changes made. */
  readonly task: T;
}

/** A move below this share of the bound is the solver's rounding, and within what it takes for feasible. */
const NEGLIGIBLE_MOVE = 1e-8;
/** The second solve may exceed the least violation by this share, without which its feasible set has no interior. */
const VIOLATION_SLACK = 1e-9;

/** Gives each bound a nonnegative variable by which it may move, and minimises their weighted sum. */
export async function repair<T extends TaskLike>(task: T, options: RepairOptions): Promise<RepairOf<T>> {
  const weights = {
    constraint: weightsOf(options.constraintWeights, task.constraints.count),
    variable: weightsOf(options.variableWeights, task.variables.count),
  };
  const weightOf = ({ kind, side, index }: Bound) => weights[kind][side][index];
  const bounds = boundsOf(task).filter((bound) => weightOf(bound) < Infinity);
  const elastic = task.clone();
  const first = elastic.variables.append(bounds.length, { lower: 0 });
  const moves = range(first, first + bounds.length);
  addMoves(elastic, bounds, first);

  const trials = new Trials(task, options);
  const least = withoutObjective(elastic);
  least.variables.set(moves, { costs: bounds.map(weightOf) });
  let solution = await trials.solve(least);
  const { status, objective } = solution;
  if (options.bestObjective && status === "optimal") {
    const row = elastic.constraints.append(1, { upper: objective + VIOLATION_SLACK * (1 + objective) });
    elastic.matrix.setRow(row, { indices: moves, values: bounds.map(weightOf) });
    const best = await trials.solve(elastic);
    if (best.status === "optimal" || best.status === "near_optimal") solution = best;
    else return { ...apply(task, bounds, solution, weightOf), status: best.status };
  }
  return { ...apply(task, bounds, solution, weightOf), status: solution.status };
}

type ValuedBound = Bound & { readonly value: number };

/** A variable's bound becomes a row of its own. So do the bounds of a constraint if they are crossed. */
function addMoves(elastic: TaskLike, bounds: readonly ValuedBound[], first: number): void {
  const { lower, upper } = elastic.constraints.get();
  const standIns = new Map<number, number>();
  lower.forEach((least, row) => {
    if (least <= upper[row]) return;
    standIns.set(row, elastic.variables.append(1, { lower: least, upper: upper[row] }));
    elastic.matrix.set(row, elastic.variables.count - 1, -1);
    elastic.constraints.set(row, { lower: 0, upper: 0 });
  });
  bounds.forEach(({ kind, index, side, value }, k) => {
    const variable = kind === "variable" ? index : standIns.get(index);
    const row = variable === undefined ? index : elastic.constraints.append(1, { [side]: value });
    if (variable !== undefined) {
      elastic.variables.set(variable, { [side]: NO_BOUND[side] });
      elastic.matrix.set(row, variable, 1);
    }
    elastic.matrix.set(row, first + k, side === "lower" ? 1 : -1);
  });
}

function apply<T extends TaskLike>(
  original: T,
  bounds: readonly ValuedBound[],
  solution: TaskSolution,
  weightOf: (bound: Bound) => number,
) {
  const task = original.clone();
  const { count } = task.variables;
  const found = solution.problemStatus === "solvable" || solution.problemStatus === "feasible";
  const x = solution.x.slice(0, count);
  const matrixScalars = solution.run.x?.subarray(solution.x.length) ?? [];
  const values = {
    variable: x,
    constraint: activitiesAt(task.toProblem(), Float64Array.from([...x, ...matrixScalars])),
  };
  const changes = bounds.flatMap(({ value: from, ...bound }, k) => {
    const move = solution.x[count + k];
    if (!(found && move > NEGLIGIBLE_MOVE * (1 + Math.abs(from)))) return [];
    // The bound goes to the point itself, for the move may fall short of it by the solver's rounding.
    const to = values[bound.kind][bound.index];
    return (bound.side === "lower" ? to < from : to > from) ? [{ ...bound, from, to }] : [];
  });
  for (const { kind, index, side, to } of changes) {
    const other = ownerOf(task, kind).get(index)[side === "lower" ? "upper" : "lower"][0];
    ownerOf(task, kind).set(index, {
      [side]: Math.abs(to - other) <= NEGLIGIBLE_MOVE * (1 + Math.abs(to)) ? other : to,
    });
  }
  const violation = changes.reduce((sum, change) => sum + weightOf(change) * Math.abs(change.to - change.from), 0);
  return { violation: found ? violation : NaN, changes, x, task };
}

function weightsOf(weights: Weights = 1, count: number): Record<Side, ArrayLike<number>> {
  const sides = typeof weights === "number" || "length" in weights ? { lower: weights, upper: weights } : weights;
  const [lower, upper] = [sides.lower ?? 1, sides.upper ?? 1].map((given) => {
    const list = Array.from(spread("weights", given, count));
    const bad = list.findIndex((weight) => !(weight >= 0));
    if (bad >= 0) throw new InputError(`A weight must be 0 or more, but weight ${bad} is ${list[bad]}.`);
    return list;
  });
  return { lower, upper };
}
