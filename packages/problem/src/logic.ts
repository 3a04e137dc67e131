import type { ConicProblem, SpecialOrderedSet } from "./problem.js";

/** Whether the problem has logical constraints: special ordered sets or indicators. */
export function hasLogic({ sets, indicators }: ConicProblem): boolean {
  return (sets?.length ?? 0) + (indicators?.length ?? 0) > 0;
}

/** The problem without its logical constraints. The row of an indicator keeps its index, and loses its sides. */
export function relaxLogic(problem: ConicProblem): ConicProblem {
  const { sets: _, indicators = [], ...rest } = problem;
  if (indicators.length === 0) return rest;
  const [lower, upper] = [rest.rows.lower.slice(), rest.rows.upper.slice()];
  for (const { row } of indicators) {
    lower[row] = -Infinity;
    upper[row] = Infinity;
  }
  return { ...rest, rows: { ...rest.rows, lower, upper } };
}

/**
 * The problem without logical constraints that remains once every choice is made as the point `x` makes it. An indicator
 * that `x` switches on is an ordinary row, and all but the largest members of a set are fixed at 0. So `x` satisfies the
 * logical constraints if it is feasible in the result.
 */
export function fixLogic(problem: ConicProblem, x: Float64Array): ConicProblem {
  if (!hasLogic(problem)) return problem;
  const { sets = [], indicators = [] } = problem;
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  const fix = (variable: number, value: number) => {
    lower[variable] = Math.max(lower[variable], value);
    upper[variable] = Math.min(upper[variable], value);
  };
  for (const set of sets) {
    const first = heaviestWindow(set, x);
    set.variables.forEach((variable, k) => {
      if (k < first || k >= first + set.type) fix(variable, 0);
    });
  }
  for (const { variable } of indicators) fix(variable, x[variable] > 0.5 ? 1 : 0);
  const switchedOff = indicators.filter(({ variable, value }) => x[variable] > 0.5 !== (value === 1));
  return relaxLogic({ ...problem, lower, upper, indicators: switchedOff });
}

/** The position of the first of the `type` neighbouring members whose absolute values have the largest sum. */
function heaviestWindow({ type, variables }: SpecialOrderedSet, x: Float64Array): number {
  let [best, heaviest] = [0, 0];
  for (let k = 0; k + type <= variables.length; k++) {
    const weight = Math.abs(x[variables[k]]) + (type === 2 ? Math.abs(x[variables[k + 1]]) : 0);
    if (weight > heaviest) [best, heaviest] = [k, weight];
  }
  return best;
}
