import { multiply } from "@minorant/linalg";
import type { ConicProblem, SpecialOrderedSet } from "@minorant/problem";
import type { Box } from "./implied-bounds.js";

/** Variables, and the value at which a branch fixes them. */
type Fixing = { readonly variables: Iterable<number>; readonly value: number };

/** Two branches that together keep every feasible point. The more promising one comes first. */
interface Split {
  readonly violation: number;
  readonly branches: readonly [Fixing, Fixing];
}

export function isFixed({ lower, upper }: Box, variable: number): boolean {
  return lower[variable] === upper[variable];
}

/** The first and the last place in a set whose variable may still differ from 0. */
function spanOf({ variables }: SpecialOrderedSet, { lower, upper }: Box): [number, number] {
  const isFree = (j: number) => lower[j] !== 0 || upper[j] !== 0;
  return [variables.findIndex(isFree), variables.findLastIndex(isFree)];
}

/** Whether the box has points that violate the set. */
export function isOpen(set: SpecialOrderedSet, box: Box): boolean {
  const [first, last] = spanOf(set, box);
  return last - first >= set.type;
}

/** Splits a node on the open logical constraint that `x` violates most. There is no split if none is open. */
export function branch(problem: ConicProblem, box: Box, x: Float64Array): Box[] | undefined {
  const { rows, sets = [], indicators = [] } = problem;
  const activities = multiply(rows.matrix, x);
  const splits = sets.filter((set) => isOpen(set, box)).map((set) => splitSet(set, box, x));
  for (const { row, variable, value } of indicators) {
    if (isFixed(box, variable)) continue;
    const excess = Math.max(0, rows.lower[row] - activities[row], activities[row] - rows.upper[row]);
    const isOn = Math.round(x[variable]) === value;
    const variables = [variable];
    splits.push({
      violation: isOn ? excess : 0,
      branches: [
        { variables, value },
        { variables, value: 1 - value },
      ],
    });
  }
  if (splits.length === 0) return undefined;
  const { branches } = splits.reduce((worst, split) => (split.violation > worst.violation ? split : worst));
  return branches.flatMap((fixing) => fixed(box, fixing) ?? []);
}

/** Beale and Tomlin's branching: at the centre of mass of |x|, one branch keeps the members before it and one those after. */
function splitSet(set: SpecialOrderedSet, box: Box, x: Float64Array): Split {
  const { type, variables } = set;
  const [first, last] = spanOf(set, box);
  const sizes = Array.from(variables, (j) => Math.abs(x[j]));
  const massOf = (start: number, end: number) => sizes.slice(start, end).reduce((sum, size) => sum + size, 0);
  const mass = massOf(0, sizes.length);
  const center = mass > 0 ? sizes.reduce((sum, size, k) => sum + k * size, 0) / mass : (first + last) / 2;
  const pivot = Math.max(first + type - 1, Math.min(last - 1, type === 1 ? Math.floor(center) : Math.round(center)));
  const [before, after] = [pivot + 2 - type, pivot + 1];
  const keepsEarlier = { variables: variables.subarray(after), value: 0 };
  const keepsLater = { variables: variables.subarray(0, before), value: 0 };
  const heaviest = sizes.reduce((most, _, k) => Math.max(most, massOf(k, k + type)), 0);
  return {
    violation: mass - heaviest,
    branches:
      massOf(0, before) >= massOf(after, sizes.length) ? [keepsEarlier, keepsLater] : [keepsLater, keepsEarlier],
  };
}

/** There is no box if a variable cannot take the value. */
function fixed(box: Box, { variables, value }: Fixing): Box | undefined {
  const [lower, upper] = [box.lower.slice(), box.upper.slice()];
  for (const j of variables) {
    if (value < lower[j] || value > upper[j]) return undefined;
    lower[j] = upper[j] = value;
  }
  return { lower, upper };
}
