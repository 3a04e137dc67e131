import { InputError } from "@minorant/core";
import { type ConicProblem, INFINITE_BOUND, validateProblem } from "@minorant/problem";

/** offset + Σ value · x[first] + Σ value · x[first] · x[second], where a linear term has no `second`. */
export interface QuadraticFunction {
  readonly offset: number;
  readonly linear: readonly { readonly variable: number; readonly value: number }[];
  readonly products: readonly { readonly first: number; readonly second: number; readonly value: number }[];
}

/** Maximise `objective` over the box, subject to the rows. A minimisation is negated. */
export interface QuadraticProgram {
  /** The problem's objective is `sign` times this one. */
  readonly sign: 1 | -1;
  readonly objective: QuadraticFunction;
  readonly rows: readonly (QuadraticFunction & { readonly lower: number; readonly upper: number })[];
  /** Whole numbers for an integer variable, and finite wherever the linear rows imply a bound. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly isInteger: Uint8Array;
}

/** A point counts as feasible if it misses no row by more than this times 1 + |side|. */
export const FEASIBILITY = 1e-7;
/** Chains of rows longer than this pass no bound on. */
const PROPAGATION_PASSES = 10;

const widenLower = (bound: number) => (bound <= -INFINITE_BOUND ? -Infinity : bound);
const widenUpper = (bound: number) => (bound >= INFINITE_BOUND ? Infinity : bound);

export function readProgram(problem: ConicProblem): QuadraticProgram {
  validateProblem(problem);
  if (problem.sets?.length || problem.indicators?.length) {
    throw new InputError("A quadratic program has no special ordered sets and no indicators, but this problem has.");
  }
  if (problem.conic.cones.length > 0 || problem.semidefinite.length > 0) {
    throw new InputError("A quadratic program has no cones and no matrix inequalities, but this problem has.");
  }
  const sign = problem.sense === "maximize" ? 1 : -1;
  const blank = () => ({
    offset: 0,
    linear: [] as QuadraticFunction["linear"][number][],
    products: [] as QuadraticFunction["products"][number][],
  });
  const product = (first: number, second: number, entry: number) => ({
    first,
    second,
    value: first === second ? entry / 2 : entry,
  });
  const objective = { ...blank(), offset: sign * problem.offset };
  for (const [variable, cost] of problem.costs.entries())
    if (cost !== 0) objective.linear.push({ variable, value: sign * cost });
  problem.quadratic?.forEach((entry, i, j) => {
    if (entry !== 0) objective.products.push(product(i, j, sign * entry));
  });
  const rows = Array.from(problem.rows.lower, (lower, r) => ({
    ...blank(),
    lower: widenLower(lower),
    upper: widenUpper(problem.rows.upper[r]),
  }));
  problem.rows.matrix.forEach((value, r, variable) => {
    if (value !== 0) rows[r].linear.push({ variable, value });
  });
  for (const { row, first, second, values } of problem.rows.quadratic) {
    for (const [k, entry] of values.entries())
      if (entry !== 0) rows[row].products.push(product(first[k], second[k], entry));
  }
  const isInteger = new Uint8Array(problem.costs.length);
  for (const j of problem.integers) isInteger[j] = 1;
  const program = {
    sign,
    objective,
    rows,
    lower: problem.lower.map(widenLower),
    upper: problem.upper.map(widenUpper),
    isInteger,
  } as const;
  for (let pass = 0; pass < PROPAGATION_PASSES && closeBounds(program); pass++);
  for (const j of problem.integers)
    [program.lower[j], program.upper[j]] = [Math.ceil(program.lower[j]), Math.floor(program.upper[j])];
  return program;
}

/** Replaces infinite bounds by those that a linear row implies, rounded outwards. Returns whether there was one. */
function closeBounds({ rows, lower, upper }: QuadraticProgram): boolean {
  let hasChanged = false;
  for (const row of rows) {
    for (const sign of row.products.length > 0 ? [] : [1, -1]) {
      // sign · (the row) ≤ side, where each term is at least `least`.
      const side = sign > 0 ? row.upper : -row.lower;
      const least = row.linear.map(
        ({ variable, value }) => sign * value * (sign * value > 0 ? lower : upper)[variable],
      );
      const finite = least.filter(Number.isFinite);
      const size = finite.reduce((sum, term) => sum + Math.abs(term), Math.abs(side));
      const room = finite.reduce((rest, term) => rest - term, side + (finite.length + 3) * Number.EPSILON * size);
      row.linear.forEach(({ variable, value }, k) => {
        const own = Number.isFinite(least[k]) ? least[k] : undefined;
        const bounds = sign * value > 0 ? upper : lower;
        if (
          side === Infinity ||
          Number.isFinite(bounds[variable]) ||
          finite.length < least.length - +(own === undefined)
        )
          return;
        bounds[variable] = (room + (own ?? 0)) / (sign * value);
        hasChanged = true;
      });
    }
  }
  return hasChanged;
}

export function valueAt({ offset, linear, products }: QuadraticFunction, x: ArrayLike<number>): number {
  const sum = linear.reduce((total, { variable, value }) => total + value * x[variable], offset);
  return products.reduce((total, { first, second, value }) => total + value * x[first] * x[second], sum);
}

/** The sum of the terms' largest sizes over the box, which bounds |f| there. */
export function sizeOver({ offset, linear, products }: QuadraticFunction, reach: Float64Array): number {
  const absolute = <Term extends { value: number }>(term: Term) => ({ ...term, value: Math.abs(term.value) });
  return valueAt({ offset: Math.abs(offset), linear: linear.map(absolute), products: products.map(absolute) }, reach);
}

export function isFeasible({ rows, lower, upper, isInteger }: QuadraticProgram, x: Float64Array): boolean {
  const isInBox = x.every(
    (entry, j) =>
      Number.isFinite(entry) && entry >= lower[j] && entry <= upper[j] && (!isInteger[j] || Number.isInteger(entry)),
  );
  const holds = (excess: number, side: number) => excess <= FEASIBILITY * (1 + Math.abs(side));
  return (
    isInBox &&
    rows.every((row) => holds(valueAt(row, x) - row.upper, row.upper) && holds(row.lower - valueAt(row, x), row.lower))
  );
}
