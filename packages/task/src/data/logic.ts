// Sets, indicators and disjunctions: how they enter the problem.

import { SparseBuilder } from "@minorant/matrix";
import type { ConicProblem, Indicator } from "@minorant/problem";
import { range } from "./selection.js";
import type { TaskData } from "./task-data.js";

/** The number of binary variables that the disjunctions add: one for each alternative. */
export function countAlternatives({ disjunctions }: TaskData): number {
  return disjunctions.items.reduce((count, { alternatives }) => count + alternatives.length, 0);
}

/**
 * Adds the logical constraints to a problem whose last columns are kept for the alternatives. The variable of an
 * alternative is the indicator of its constraints, and a further row makes exactly one of them 1 in each disjunction.
 */
export function withLogic(data: TaskData, problem: ConicProblem): ConicProblem {
  const sets = data.sets.items.map(({ type, variables }, k) => {
    const name = data.sets.names.get(k);
    return { type, variables: variables.slice(), ...(name !== "" && { name }) };
  });
  const indicators: Indicator[] = data.indicators.items.map(({ constraint, ...rest }) => ({
    row: constraint,
    ...rest,
  }));
  const { items } = data.disjunctions;
  const { rows, costs, lower, upper, integers } = problem;
  const first = costs.length - countAlternatives(data);
  const builder = new SparseBuilder();
  let variable = first;
  items.forEach(({ alternatives }, k) => {
    for (const constraints of alternatives) {
      for (const row of constraints) indicators.push({ row, variable, value: 1 });
      builder.add(rows.matrix.rows + k, variable++, 1);
    }
  });
  const logical = { ...problem, ...(sets.length > 0 && { sets }), ...(indicators.length > 0 && { indicators }) };
  if (items.length === 0) return logical;
  builder.addMatrix(0, 0, rows.matrix);
  const withOnes = (sides: Float64Array) => Float64Array.from([...sides, ...items.map(() => 1)]);
  const count = rows.matrix.rows + items.length;
  const names = data.constraints.names.complete(count, "c");
  return {
    ...logical,
    lower: lower.fill(0, first),
    upper: upper.fill(1, first),
    integers: Int32Array.from([...integers, ...range(first, variable)]),
    rows: {
      ...rows,
      matrix: builder.build(count, costs.length),
      lower: withOnes(rows.lower),
      upper: withOnes(rows.upper),
      ...(names && { names }),
    },
  };
}
