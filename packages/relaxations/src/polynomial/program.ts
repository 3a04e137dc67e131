import { InputError } from "@minorant/core";
import { chordalExtension } from "@minorant/linalg";
import { SparseBuilder } from "@minorant/matrix";
import { evaluateMonomial } from "./monomial.js";
import { Polynomial } from "./polynomial.js";

/** Minimise `objective` where each of `inequalities` is at least 0 and each of `equalities` is 0. */
export interface PolynomialProgram {
  readonly objective: Polynomial;
  readonly inequalities?: readonly Polynomial[];
  readonly equalities?: readonly Polynomial[];
}

/** The objective, and then the constraints. Throws if one is no polynomial. */
export function polynomialsOf({ objective, inequalities = [], equalities = [] }: PolynomialProgram): Polynomial[] {
  const all = [objective, ...inequalities, ...equalities];
  const bad = all.findIndex((polynomial) => !(polynomial instanceof Polynomial));
  if (bad >= 0) throw new InputError(`${bad === 0 ? "The objective" : `Constraint ${bad - 1}`} is not a Polynomial.`);
  return all;
}

export function dimensionOf(program: PolynomialProgram): number {
  return polynomialsOf(program).reduce((most, polynomial) => Math.max(most, polynomial.dimension), 0);
}

export function variablesOf(polynomial: Polynomial): number[] {
  return [...new Set(polynomial.terms.flatMap((term) => term.variables))];
}

/**
 * The maximal cliques of a chordal extension of the interaction graph, in which two variables are neighbours if they
 * share a term of the objective or a constraint (Waki, Kim, Kojima and Muramatsu, 2006).
 */
export function interactionCliques(program: PolynomialProgram): number[][] {
  const [objective, ...constraints] = polynomialsOf(program);
  const builder = new SparseBuilder();
  for (const group of [...objective.terms.map((term) => term.variables), ...constraints.map(variablesOf)]) {
    for (const i of group) for (const j of group) if (i > j) builder.add(i, j, 1);
  }
  const dimension = dimensionOf(program);
  return chordalExtension(builder.build(dimension, dimension)).cliques.map((clique) => [...clique]);
}

/** The largest violation of a constraint, relative to the size of its terms at the point, or at ones if that is larger. */
export function violationAt({ inequalities = [], equalities = [] }: PolynomialProgram, point: Float64Array): number {
  const sizes = point.map((value) => Math.max(1, Math.abs(value)));
  const relative = (constraint: Polynomial) => {
    const size = constraint.terms.reduce(
      (sum, term) => sum + Math.abs(term.coefficient) * evaluateMonomial(term.variables, sizes),
      0,
    );
    return constraint.evaluate(point) / (size || 1);
  };
  const violations = [...inequalities.map((g) => -relative(g)), ...equalities.map((h) => Math.abs(relative(h)))];
  return violations.reduce((most, violation) => Math.max(most, violation), 0);
}

/** Newton's method converges in fewer sweeps than these from a point that is nearly feasible. */
const PROJECTION_SWEEPS = 8;

/** Moves a point onto each constraint that it violates in turn, by one Newton step along the gradient. */
export function projectPoint(
  { inequalities = [], equalities = [] }: PolynomialProgram,
  start: Float64Array,
): Float64Array {
  const point = start.slice();
  const step = (constraint: Polynomial, excess: number) => {
    if (excess === 0) return;
    const gradient = new Map<number, number>();
    for (const { coefficient, variables } of constraint.terms) {
      for (const [k, i] of variables.entries()) {
        gradient.set(i, (gradient.get(i) ?? 0) + coefficient * evaluateMonomial(variables.toSpliced(k, 1), point));
      }
    }
    const square = [...gradient.values()].reduce((sum, slope) => sum + slope * slope, 0);
    if (square > 0) for (const [i, slope] of gradient) point[i] -= (excess * slope) / square;
  };
  for (let sweep = 0; sweep < PROJECTION_SWEEPS; sweep++) {
    for (const g of inequalities) step(g, Math.min(g.evaluate(point), 0));
    for (const h of equalities) step(h, h.evaluate(point));
  }
  return point;
}
