import type { ConicProblem } from "@minorant/problem";
import { dot } from "../vectors.js";
import type { SolveAnswer } from "./tasks.js";

/** The most cells of the table, at a byte each. A larger knapsack is left to branch and bound. */
const MAX_CELLS = 2e7;
/** The relative rounding error of the sums of profits. */
const ROUNDING = 1e-14;

/** `step` units of a variable, taken together. */
interface Item {
  readonly variable: number;
  readonly step: number;
  readonly weight: number;
  readonly profit: number;
}

/**
 * Solves a problem of integer variables and one inequality with whole coefficients, by dynamic programming over the
 * capacity. Returns nothing for any other problem.
 */
export function solveKnapsack({ costs, lower, upper, integers, rows }: ConicProblem): SolveAnswer | undefined {
  if (rows.lower.length !== 1 || integers.length !== costs.length) return undefined;
  const sign = rows.lower[0] === -Infinity ? 1 : -1;
  const side = sign > 0 ? rows.upper[0] : -rows.lower[0];
  if (side === Infinity || (sign < 0 && rows.upper[0] < Infinity)) return undefined;
  const weights = costs.map((_, j) => sign * rows.matrix.get(0, j));
  // Each variable starts at its lightest value, so that every move away from it has a positive weight.
  const x = weights.map((weight, j) => ((weight || costs[j] || 1) > 0 ? lower[j] : upper[j]));
  if (!weights.every(Number.isInteger) || !x.every((value, j) => Number.isFinite(value) && lower[j] <= upper[j])) {
    return undefined;
  }
  const capacity = Math.floor(side + ROUNDING * Math.abs(side)) - dot(weights, x);
  if (capacity < 0) return { bound: Infinity, points: [], work: costs.length };
  const items: Item[] = [];
  weights.forEach((signed, variable) => {
    const [direction, weight] = [Math.sign(signed), Math.abs(signed)];
    const profit = -direction * costs[variable];
    if (!(profit > 0)) return;
    // Lots of 1, 2, 4 and so on make up every number of units.
    let units = Math.min(upper[variable] - lower[variable], Math.floor(capacity / weight));
    for (let lot = 1; units > 0; units -= lot, lot *= 2) {
      const size = Math.min(lot, units);
      items.push({ variable, step: direction * size, weight: size * weight, profit: size * profit });
    }
  });
  const room = Math.min(
    capacity,
    items.reduce((sum, { weight }) => sum + weight, 0),
  );
  if (items.length * (room + 1) > MAX_CELLS) return undefined;
  for (const { variable, step } of pack(items, room)) x[variable] += step;
  const size = costs.reduce((sum, cost, j) => sum + Math.abs(cost * x[j]), 0);
  return { bound: dot(costs, x) - ROUNDING * size, points: [x], work: items.length * room + 50 * costs.length };
}

/** The most profitable items that fit. */
function pack(items: readonly Item[], capacity: number): Item[] {
  const width = capacity + 1;
  const best = new Float64Array(width);
  const isTaken = new Uint8Array(items.length * width);
  for (let i = 0; i < items.length; i++) {
    const { weight, profit } = items[i];
    for (let room = capacity; room >= weight; room--) {
      const withItem = best[room - weight] + profit;
      if (withItem <= best[room]) continue;
      best[room] = withItem;
      isTaken[i * width + room] = 1;
    }
  }
  const taken: Item[] = [];
  for (let i = items.length - 1, room = capacity; i >= 0; i--) {
    if (!isTaken[i * width + room]) continue;
    taken.push(items[i]);
    room -= items[i].weight;
  }
  return taken;
}
