import { InputError, type Work } from "@minorant/core";
import { dot, norm } from "@minorant/linalg";
import type { ConicProblem, Solution } from "@minorant/problem";
import type { Iterate } from "./iterate.js";
import type { NormalMatrix } from "./normal-matrix.js";

/** Where the rows can meet their sides exactly, the data give no size for the slack. The penalty adapts soon after. */
const SMALLEST_SLACK = 1;

/** A guess at the solution, its multipliers, or both. */
export type Start = Pick<Solution, "x" | "duals">;

/** Throws an `InputError` unless the start has the problem's sizes. */
export function validateStart({ costs, rows, conic, semidefinite }: ConicProblem, { x, duals }: Start): void {
  const sizes: [string, number | undefined, number][] = [
    ["x", x?.length, costs.length],
    ["duals.bounds", duals?.bounds.length, costs.length],
    ["duals.rows", duals?.rows.length, rows.lower.length],
    ["duals.conic", duals?.conic.length, conic.offset.length],
    ["duals.semidefinite", duals?.semidefinite.length, semidefinite.length],
  ];
  duals?.semidefinite.slice(0, semidefinite.length).forEach((dual, k) => {
    const { order } = semidefinite[k];
    sizes.push([`duals.semidefinite[${k}]`, dual.values.length, order * (dual.kind === "dense" ? order : dual.rank)]);
  });
  for (const [name, found, needed] of sizes) {
    if (found === undefined || found === needed) continue;
    throw new InputError(`The start's ${name} must have ${needed} entries, but it has ${found}.`);
  }
}

/** The x that brings the rows nearest to their sides, in the least-squares sense. */
export function* findOrigin({ form }: Iterate, normal: NormalMatrix): Work<Float64Array> {
  const { constants, scales, stacked, costs } = form;
  const rightSide = new Float64Array(costs.length);
  const distances = constants.map((constant, i) => scales[i] * stacked.sideOf(i) - constant);
  form.addTransposedProduct(1, distances, rightSide);
  const origin = new Float64Array(costs.length);
  yield* normal.solve(rightSide, origin);
  return origin;
}

/** Sets x, s, y and a penalty that gives s and y/σ about the same size. What a start leaves open or not finite is zero. */
export function* placeStart(point: Iterate, normal: NormalMatrix, origin: Float64Array, start: Start = {}): Work<void> {
  const { form, x, v, s, y, activity } = point;
  const { stacked, scales, costs } = form;
  const finite = (value: number) => (Number.isFinite(value) ? value : 0);
  x.set(start.x ? Float64Array.from(start.x, finite) : origin);
  point.updateActivity();
  const given = start.duals && stacked.multipliersOf(start.duals).map((value, i) => finite(value) / scales[i]);
  // The shortest y with A'y = q has the squared length q'(A'A)⁻¹q.
  const solved = new Float64Array(costs.length);
  yield* normal.solve(costs, solved);
  const multiplierSize = (given && norm(given)) || Math.sqrt(dot(costs, solved));
  const slackSize = norm(activity.map((value, i) => (form.isEquation(i) ? 0 : value - scales[i] * stacked.sideOf(i))));
  point.penalty = (multiplierSize || 1) / Math.max(slackSize, SMALLEST_SLACK);
  s.set(activity);
  if (given) y.set(given);
  point.join();
  if (!start.x && !start.duals) v.set(scales.map((scale, i) => scale * stacked.sideOf(i)));
  point.split();
}
