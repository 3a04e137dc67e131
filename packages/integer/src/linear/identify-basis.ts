import { multiply } from "@minorant/linalg";
import { type ConicProblem, INFINITE_BOUND, type Solution } from "@minorant/problem";
import type { Basis, BasisStatus } from "./basis.js";
import { linearProgram } from "./linear-form.js";

/** Stands for a multiplier that is zero or not known, and for no distance at all, so that every ratio is a number. */
const TINY = 1e-14;

/**
 * A basis near a point of a linear program, such as an interior-point solution. There the distance of a variable or a
 * row from its bound times its multiplier is near zero, so the ratio of the two tells which of them vanishes in the
 * limit (El-Bakry, Tapia and Zhang). Those with the largest ratios are basic. Where the optimum is degenerate, the
 * simplex method mends a singular choice and pivots the rest of the way.
 */
export function identifyBasis(problem: ConicProblem, { x: guess, duals }: Pick<Solution, "x" | "duals">): Basis {
  const { costs, lower, upper, rows } = linearProgram(problem, "The simplex method");
  const x = costs.map((_, j) => (guess && Number.isFinite(guess[j]) ? guess[j] : 0));
  const values = [...x, ...multiply(rows.matrix, x)];
  const [lowers, uppers] = [
    [...lower, ...rows.lower],
    [...upper, ...rows.upper],
  ];
  const multipliers = duals
    ? [...duals.bounds, ...duals.rows, ...duals.conic, ...duals.semidefinite.map((block) => block.values[0] ?? 0)]
    : [];
  const ratios: number[] = [];
  const statuses = values.map((value, k): BasisStatus => {
    const below = lowers[k] > -INFINITE_BOUND ? value - lowers[k] : Infinity;
    const above = uppers[k] < INFINITE_BOUND ? uppers[k] - value : Infinity;
    const distance = Math.min(below, above, INFINITE_BOUND);
    ratios.push(lowers[k] === uppers[k] ? 0 : Math.max(distance, TINY) / (Math.abs(multipliers[k] || 0) + TINY));
    return distance === INFINITE_BOUND ? "zero" : below <= above ? "lower" : "upper";
  });
  // Among equals, rows come first, because their columns are never dependent.
  const order = Array.from(values.keys()).sort((a, b) => ratios[b] - ratios[a] || b - a);
  for (const k of order.slice(0, rows.matrix.rows)) statuses[k] = "basic";
  return { variables: statuses.slice(0, x.length), rows: statuses.slice(x.length) };
}
