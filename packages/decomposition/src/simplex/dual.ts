import type { Certificate } from "./certificate.js";
import {
  AT_LOWER,
  AT_UPPER,
  BASIC,
  FREE,
  jitter,
  PIVOT_TOLERANCE,
  PRIMAL_TOLERANCE,
  STALL,
  type Tableau,
} from "./tableau.js";

/** Perturbations of the costs, in dual tolerances. */
const PERTURBATION = 1e3;
/** A violation below this share of the terms that make it up may be rounding, and proves no infeasibility. */
const DOUBT = 1e-10;
const SMALLEST_WEIGHT = 1e-4;

/**
 * The dual simplex method with steepest-edge pricing (Forrest and Goldfarb) and long steps over boxed variables. It
 * ends at a feasible basis that is optimal for the shifted costs, or once the objective is proven above `cutoff`.
 */
export function dualSimplex(
  tableau: Tableau,
  certificate: Certificate,
  cutoff: number,
  workLimit: number,
): "feasible" | "infeasible" | "cutoff" | "paused" {
  const { values, lower, upper, basics, factor } = tableau;
  makeDualFeasible(tableau);
  let objective = cutoff < Infinity ? objectiveOf(tableau) : 0;
  let stalled = 0;
  while (factor.work < workLimit) {
    const row = chooseRow(tableau);
    if (row < 0) return "feasible";
    if (objective > cutoff) {
      if (certificate.ofOptimality() > cutoff) return "cutoff";
      objective = -Infinity;
    }
    const leaving = basics[row];
    const sign = values[leaving] < lower[leaving] ? 1 : -1;
    const violation = sign > 0 ? lower[leaving] - values[leaving] : values[leaving] - upper[leaving];
    tableau.computeRow(row);
    const entering = chooseColumn(tableau, sign, violation);
    if (entering < 0) {
      const proof = certificate.ofInfeasibility(sign, PIVOT_TOLERANCE);
      if (proof > PRIMAL_TOLERANCE + DOUBT * certificate.size) return "infeasible";
      if (!factor.isFresh) tableau.refactor();
      else if (violation > 100 * (PRIMAL_TOLERANCE + DOUBT * certificate.size)) return "paused";
      else tableau.widenBounds(leaving, sign > 0 ? violation : 0, sign > 0 ? 0 : violation);
      continue;
    }
    tableau.computeColumn(entering);
    if (!tableau.confirmPivot(row, entering)) continue;
    const gain = step(tableau, row, entering, sign);
    objective += gain;
    stalled = gain > tableau.dualTolerance * violation ? 0 : stalled + 1;
    if (stalled === STALL) {
      perturbCosts(tableau);
      stalled = 0;
    }
  }
  return "paused";
}

/** Sends each variable with a reduced cost of the wrong sign to its other bound, or shifts its cost if it has none. */
function makeDualFeasible(tableau: Tableau): void {
  const { statuses, reducedCosts, lower, upper, dualTolerance } = tableau;
  for (let j = 0; j < tableau.size; j++) {
    const status = statuses[j];
    const d = reducedCosts[j];
    if ((status === FREE ? Math.abs(d) : -status * d) <= dualTolerance || lower[j] === upper[j]) continue;
    if (upper[j] - lower[j] < Infinity) tableau.move(j, -status);
    else tableau.shiftCost(j, (status === FREE ? 0 : status * PERTURBATION * dualTolerance * jitter(j)) - d);
  }
  tableau.applyMoves();
}

function perturbCosts(tableau: Tableau): void {
  const { statuses, dualTolerance } = tableau;
  for (let j = 0; j < tableau.size; j++) {
    if (statuses[j] === BASIC || statuses[j] === FREE) continue;
    tableau.shiftCost(j, statuses[j] * PERTURBATION * dualTolerance * jitter(j));
  }
}

function objectiveOf({ shiftedCosts, values }: Tableau): number {
  let sum = 0;
  for (let j = 0; j < values.length; j++) sum += shiftedCosts[j] * values[j];
  return sum;
}

/** The row whose violation is largest against the length of its edge, or −1 if the basis is feasible. */
export function chooseRow({ basics, values, lower, upper, edgeWeights }: Tableau): number {
  let best = -1;
  let bestScore = 0;
  for (let i = 0; i < basics.length; i++) {
    const j = basics[i];
    const value = values[j];
    const violation = value < lower[j] ? lower[j] - value : value - upper[j];
    if (violation <= PRIMAL_TOLERANCE || violation * violation <= bestScore * edgeWeights[j]) continue;
    bestScore = (violation * violation) / edgeWeights[j];
    best = i;
  }
  return best;
}

/** The places in `candidates` of the variables that the last ratio test has passed over. */
const passed = { first: 0, end: 0 };

/**
 * The ratio test. It passes groups of nearly tied breakpoints (Harris) for as long as sending their variables to the
 * other bound leaves some of the violation, and takes the largest pivot of the last group.
 */
function chooseColumn(tableau: Tableau, sign: number, violation: number): number {
  const { pattern, pivotRow, statuses, reducedCosts, lower, upper, candidates, dualTolerance } = tableau;
  let count = 0;
  for (let k = 0; k < tableau.patternSize; k++) {
    const j = pattern[k];
    const rate = statuses[j] === FREE ? Math.abs(pivotRow[j]) : -sign * statuses[j] * pivotRow[j];
    if (rate > PIVOT_TOLERANCE && lower[j] < upper[j]) candidates[count++] = j;
  }
  passed.end = count;
  let slope = violation;
  while (count > 0) {
    let reach = Infinity;
    for (let k = 0; k < count; k++) {
      const j = candidates[k];
      const room = Math.max(0, statuses[j] * reducedCosts[j]) + dualTolerance;
      const rate = Math.abs(pivotRow[j]);
      if (room < reach * rate) reach = room / rate;
    }
    passed.first = count;
    let best = -1;
    for (let k = count - 1; k >= 0; k--) {
      const j = candidates[k];
      const rate = Math.abs(pivotRow[j]);
      if (statuses[j] * reducedCosts[j] > reach * rate * (1 + 1e-12)) continue;
      if (best < 0 || rate > Math.abs(pivotRow[best])) best = j;
      slope -= rate * (upper[j] - lower[j]);
      candidates[k] = candidates[--count];
      candidates[count] = j;
    }
    tableau.factor.work += 4 * passed.first;
    if (slope <= PRIMAL_TOLERANCE) return best;
  }
  return -1;
}

/** Takes the step that the ratio test has chosen, and returns what the objective gains. */
function step(tableau: Tableau, row: number, entering: number, sign: number): number {
  const { statuses, reducedCosts, pivotRow, values, lower, upper, candidates } = tableau;
  const leaving = tableau.basics[row];
  if (sign * reducedCosts[entering] * pivotRow[entering] > 0) tableau.shiftCost(entering, -reducedCosts[entering]);
  let gain = 0;
  for (let k = passed.first; k < passed.end; k++) {
    const j = candidates[k];
    gain += Math.abs(reducedCosts[j]) * (upper[j] - lower[j]);
    tableau.move(j, -statuses[j]);
  }
  tableau.applyMoves();
  const violation = sign > 0 ? lower[leaving] - values[leaving] : values[leaving] - upper[leaving];
  gain += Math.abs(reducedCosts[entering] / pivotRow[entering]) * violation;
  updateEdgeWeights(tableau, row, entering);
  tableau.exchange(row, entering, sign > 0 ? AT_LOWER : AT_UPPER);
  return gain;
}

/** Keeps each weight at the squared length of its variable's row of B⁻¹. */
function updateEdgeWeights(tableau: Tableau, row: number, entering: number): void {
  const { inverseRow, pivotColumn, basics, edgeWeights } = tableau;
  let weight = 0;
  for (let i = 0; i < inverseRow.length; i++) weight += inverseRow[i] * inverseRow[i];
  tableau.factor.solve(inverseRow);
  const inversePivot = 1 / pivotColumn[row];
  for (let i = 0; i < basics.length; i++) {
    if (pivotColumn[i] === 0) continue;
    const ratio = pivotColumn[i] * inversePivot;
    const updated = edgeWeights[basics[i]] + ratio * (ratio * weight - 2 * inverseRow[i]);
    edgeWeights[basics[i]] = Math.max(updated, SMALLEST_WEIGHT, SMALLEST_WEIGHT * ratio * ratio);
  }
  edgeWeights[entering] = Math.max(weight * inversePivot * inversePivot, SMALLEST_WEIGHT);
}
