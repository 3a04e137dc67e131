import { DimensionError, InputError } from "@minorant/core";
import type { ConicProblem, SpecialOrderedSet } from "./problem.js";

/** A special ordered set whose members are in order as given, or are put in order by ascending `weights`. */
export interface SetInput extends Omit<SpecialOrderedSet, "variables"> {
  readonly variables: ArrayLike<number>;
  readonly weights?: ArrayLike<number>;
}

export function toSet({ type, name, variables, weights }: SetInput, index: number): SpecialOrderedSet {
  const label = `special ordered set ${name ?? index}`;
  if (typeof variables?.length !== "number") throw new InputError(`The ${label} needs an array of variables.`);
  const members = Array.from(variables);
  const stray = members.findIndex((member) => member !== (member | 0));
  if (stray >= 0) throw new InputError(`The ${label} names variables by index, but ${members[stray]} is none.`);
  const order = members.map((_, k) => k);
  if (weights) {
    if (weights.length !== members.length || !Array.from(weights).every(Number.isFinite)) {
      throw new InputError(`The ${label} needs one finite weight for each of its ${members.length} variables.`);
    }
    order.sort((a, b) => weights[a] - weights[b]);
    // The order within a set of type 1 has no effect on what is feasible.
    const tie = order.find((member, k) => type === 2 && k > 0 && weights[member] === weights[order[k - 1]]);
    if (tie !== undefined) {
      throw new InputError(`Two members of the ${label} have the weight ${weights[tie]}, so they have no order.`);
    }
  }
  return { type, variables: Int32Array.from(order, (k) => members[k]), ...(name !== undefined && { name }) };
}

export function validateLogic(problem: ConicProblem): void {
  problem.sets?.forEach((set, k) => {
    validateSet(problem, set, `special ordered set ${set.name ?? k}`);
  });
  if (problem.indicators?.length) validateIndicators(problem);
}

function validateSet({ costs, variableNames }: ConicProblem, set: SpecialOrderedSet, label: string): void {
  if (set.type !== 1 && set.type !== 2) throw new InputError(`The type of ${label} must be 1 or 2, not ${set.type}.`);
  const seen = new Set<number>();
  for (const j of set.variables) {
    if (!isIndex(j, costs.length)) throw new DimensionError(`The ${label} names variable ${j}, which does not exist.`);
    if (seen.has(j)) throw new InputError(`The ${label} has variable ${variableNames?.[j] ?? j} twice.`);
    seen.add(j);
  }
}

function validateIndicators({ indicators = [], rows, integers, lower, upper, variableNames }: ConicProblem): void {
  const whole = new Set(integers);
  const quadratic = new Set(rows.quadratic.map(({ row }) => row));
  const seen = new Set<number>();
  for (const { row, variable, value } of indicators) {
    if (!isIndex(row, rows.lower.length))
      throw new DimensionError(`An indicator names row ${row}, which does not exist.`);
    const label = `The indicator of row ${rows.names?.[row] ?? row}`;
    if (!isIndex(variable, lower.length)) {
      throw new DimensionError(`${label} names variable ${variable}, which does not exist.`);
    }
    if (value !== 0 && value !== 1) throw new InputError(`${label} must have the value 0 or 1, not ${value}.`);
    if (!whole.has(variable) || lower[variable] < 0 || upper[variable] > 1) {
      const name = variableNames?.[variable] ?? variable;
      throw new InputError(`${label} needs a binary variable, but ${name} is not an integer between 0 and 1.`);
    }
    if (quadratic.has(row)) throw new InputError(`${label} needs a linear row, but this one is quadratic.`);
    if (seen.has(row)) throw new InputError(`${label} is given twice. A row can have only one.`);
    seen.add(row);
  }
}

function isIndex(index: number, count: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < count;
}
