import { relativeGap, type Status } from "@minorant/core";
import type { StoredSolution } from "@minorant/formats";

const WITHOUT_OPTIMUM: readonly Status[] = ["infeasible", "dual_infeasible", "unbounded"];

/** Which of those a kind can be. Every graph has a cut and a tour, and the kinds that are absent have an optimum too. */
const POSSIBLE = new Map<string, readonly Status[]>([
  ["conic", WITHOUT_OPTIMUM],
  ["decomposition", WITHOUT_OPTIMUM],
  ["function", ["infeasible", "unbounded"]],
  ["cover", ["infeasible"]],
  ["gap", ["infeasible"]],
  ["qqp", ["infeasible", "dual_infeasible"]],
]);

/** The methods scale their gaps in slightly different ways. */
const GAP_FACTOR = 2;

/** What the figures of a solution get wrong among themselves, whatever its problem is. */
export function contradictions(solution: StoredSolution, tolerance: number): string[] {
  const { kind, status, objective, bound, gap, incumbent = NaN } = solution;
  if (WITHOUT_OPTIMUM.includes(status)) {
    return POSSIBLE.get(kind)?.includes(status) ? [] : [`A solution of the kind ${kind} cannot be ${status}.`];
  }
  const other = Number.isNaN(bound) ? incumbent : bound;
  const distance = relativeGap(objective, other);
  return distance > GAP_FACTOR * gap + tolerance
    ? [`The gap between ${objective} and ${other} is ${distance}, but the solution states ${gap}.`]
    : [];
}
