import { AT_LOWER, AT_UPPER, FREE, jitter, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, STALL, type Tableau } from "./tableau.js";

/** Perturbations of the bounds, in primal tolerances. */
const PERTURBATION = 1e3;
/** A descent below this share of the terms that make it up may be rounding, and shows no ray. */
const DOUBT = 1e-9;

/**
 * The primal simplex method with Devex pricing (Harris), from a feasible basis. It goes on from the last optimum when
 * only the costs have changed. If the program is unbounded, it returns a ray in the scaled variables.
 */
export function primalSimplex(tableau: Tableau, workLimit: number): "optimal" | "paused" | Float64Array {
  const { reducedCosts, lower, upper, basics, pivotColumn, values, factor } = tableau;
  let weights: Float64Array | undefined;
  let stalled = 0;
  while (factor.work < workLimit) {
    const entering = chooseColumn(tableau, weights);
    if (entering < 0) return "optimal";
    weights ??= new Float64Array(tableau.size).fill(1);
    const sign = reducedCosts[entering] < 0 ? 1 : -1;
    tableau.computeColumn(entering);
    const range = upper[entering] - lower[entering];
    const row = chooseRow(tableau, sign, range);
    if (row < 0 && range < Infinity) {
      tableau.advance(entering, sign * range);
      values[entering] = sign > 0 ? upper[entering] : lower[entering];
      tableau.statuses[entering] = sign > 0 ? AT_UPPER : AT_LOWER;
      continue;
    }
    if (row < 0) {
      const ray = descendingRay(tableau, entering, sign);
      if (ray && factor.isFresh) return ray;
      if (ray) tableau.refactor();
      else tableau.shiftCost(entering, -reducedCosts[entering]);
      continue;
    }
    tableau.computeRow(row);
    if (!tableau.confirmPivot(row, entering)) continue;
    const leaving = basics[row];
    const falls = sign * pivotColumn[row] > 0;
    const room = falls ? values[leaving] - lower[leaving] : upper[leaving] - values[leaving];
    // A variable that is just outside its bound must not take the step backwards.
    if (room < 0) tableau.widenBounds(leaving, falls ? -room : 0, falls ? 0 : -room);
    updateWeights(tableau, weights, leaving, entering);
    tableau.exchange(row, entering, falls ? AT_LOWER : AT_UPPER);
    stalled = room > PRIMAL_TOLERANCE ? 0 : stalled + 1;
    if (stalled === STALL) {
      perturbBounds(tableau);
      stalled = 0;
    }
  }
  return "paused";
}

function chooseColumn(tableau: Tableau, weights: Float64Array | undefined): number {
  const { statuses, reducedCosts, lower, upper, dualTolerance } = tableau;
  let best = -1;
  let bestScore = 0;
  for (let j = 0; j < statuses.length; j++) {
    const descent = statuses[j] === FREE ? Math.abs(reducedCosts[j]) : -statuses[j] * reducedCosts[j];
    if (descent <= dualTolerance || lower[j] === upper[j]) continue;
    const score = (descent * descent) / (weights ? weights[j] : 1);
    if (score <= bestScore && best >= 0) continue;
    bestScore = score;
    best = j;
  }
  tableau.factor.work += 2 * statuses.length;
  return best;
}

/** The largest pivot among the nearly first rows to block the step, or −1 if none does within `range`. */
function chooseRow({ basics, pivotColumn, values, lower, upper }: Tableau, sign: number, range: number): number {
  const roomOf = (i: number) => {
    const j = basics[i];
    return Math.max(0, sign * pivotColumn[i] > 0 ? values[j] - lower[j] : upper[j] - values[j]);
  };
  let reach = Infinity;
  for (let i = 0; i < basics.length; i++) {
    const rate = Math.abs(pivotColumn[i]);
    if (rate > PIVOT_TOLERANCE) reach = Math.min(reach, (roomOf(i) + PRIMAL_TOLERANCE / 2) / rate);
  }
  if (range <= reach) return -1;
  let best = -1;
  let largest = PIVOT_TOLERANCE;
  for (let i = 0; i < basics.length; i++) {
    const rate = Math.abs(pivotColumn[i]);
    if (rate <= largest || roomOf(i) / rate > reach) continue;
    largest = rate;
    best = i;
  }
  return best;
}

/** The edge of the computed column, if the true costs fall along it. */
function descendingRay(tableau: Tableau, entering: number, sign: number): Float64Array | undefined {
  const { basics, pivotColumn, costs } = tableau;
  const ray = new Float64Array(tableau.size);
  ray[entering] = sign;
  for (let i = 0; i < basics.length; i++) {
    if (Math.abs(pivotColumn[i]) > PIVOT_TOLERANCE) ray[basics[i]] = -sign * pivotColumn[i];
  }
  let slope = 0;
  let size = 0;
  for (let j = 0; j < ray.length; j++) {
    slope += costs[j] * ray[j];
    size += Math.abs(costs[j] * ray[j]);
  }
  return slope < -DOUBT * size ? ray : undefined;
}

function updateWeights(tableau: Tableau, weights: Float64Array, leaving: number, entering: number): void {
  const { pattern, pivotRow } = tableau;
  const weight = weights[entering] / pivotRow[entering] ** 2;
  for (let k = 0; k < tableau.patternSize; k++) {
    const j = pattern[k];
    weights[j] = Math.max(weights[j], weight * pivotRow[j] * pivotRow[j]);
  }
  weights[leaving] = Math.max(weight, 1);
  // Weights only grow, and huge ones no longer say anything about the edges.
  if (weight > 1e8) weights.fill(1);
}

function perturbBounds(tableau: Tableau): void {
  for (const j of tableau.basics) {
    const margin = PERTURBATION * PRIMAL_TOLERANCE * jitter(j);
    tableau.widenBounds(j, margin, margin);
  }
}
