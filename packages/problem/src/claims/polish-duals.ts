import { conicForm } from "../convexity.js";
import type { ConicProblem } from "../problem.js";
import type { Duals } from "../solution.js";
import { Sums, senseSign } from "../sums.js";
import { Lagrangian, withoutQuadraticCones, withQuadraticCones } from "./lagrangian.js";
import { MultiplierVector } from "./multiplier-vector.js";

/** A correction may leave a cone, and the way back leaves a smaller residual for the next. */
const ROUNDS = 2;

/**
 * Multipliers near `duals` that meet the costs to their last digit, where a small change is enough. A column of 1e13
 * needs that: the residual of 1e-9 that a method leaves is 1e4 there.
 */
export function polishDuals(problem: ConicProblem, x: Float64Array, duals: Duals): Duals {
  if (!MultiplierVector.fits(duals) || (problem.rows.quadratic.length > 0 && !duals.quadratic)) return duals;
  const form = conicForm(problem).problem;
  const sign = senseSign(problem);
  const target = new Sums(x.length).addSymmetricProduct(problem.quadratic, x, sign);
  for (let j = 0; j < x.length; j++) {
    target.add(j, sign, problem.costs[j]);
    target.add(j, -sign, duals.bounds[j]);
  }
  const all = new Uint8Array(x.length).fill(1);
  let polished = withQuadraticCones(duals);
  for (let round = 0; round < ROUNDS; round++) {
    const { rows, conic } = new Lagrangian(form, polished, sign);
    const inside = { ...polished, rows, conic };
    const vector = new MultiplierVector(form, inside);
    vector.cancel(all, inside, { target });
    const next = vector.duals();
    polished = { ...next, rows: next.rows.map((value) => sign * value + 0), bounds: duals.bounds };
  }
  for (const { row } of problem.rows.quadratic) {
    if (polished.rows[row] === 0) polished.rows[row] = duals.rows[row];
  }
  return withoutQuadraticCones(problem, polished);
}
