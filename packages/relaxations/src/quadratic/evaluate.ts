import type { Certificate } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { checkMultipliers } from "./bound.js";
import { isFeasible, valueAt } from "./program.js";
import { floorOf, prepare, type QuadraticClaim } from "./relax.js";

/** In the problem's own sense, where the worst value is Infinity for a minimisation and −Infinity for a maximisation. */
export interface QuadraticValues {
  /** What the multipliers prove: the worst value if there is no feasible point, and the opposite if they prove nothing. */
  readonly bound: number;
  readonly certificate: Certificate;
  /** The value of the solution: the worst if it is not feasible, and NaN if there is none. */
  readonly incumbent: number;
}

/** Checks a result of `relaxQuadratic` against its problem, without solving. */
export function evaluateQuadratic(problem: ConicProblem, claim: QuadraticClaim): QuadraticValues {
  const { program, lagrangian } = prepare(problem, claim);
  const { sign, objective } = program;
  const { solution, multipliers } = claim;
  const incumbent = solution
    ? sign * (isFeasible(program, solution) ? valueAt(objective, solution) : -Infinity)
    : Number.NaN;
  if (!lagrangian) return { bound: -sign * Infinity, certificate: "proven", incumbent };
  const { value, certificate } = checkMultipliers(program, lagrangian, multipliers);
  return { bound: sign * (value < floorOf(program) ? -Infinity : value), certificate, incumbent };
}
