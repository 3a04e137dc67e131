// What a subproblem proves about the optimum. Its multipliers combine the cuts into one minorant of f,
//   f(centre + e) ≥ f(centre) − error + slope'e + Σ qᵢeᵢ²/2,
// where q is the diagonal of the exact quadratic terms. That minorant is then minimised within the bounds.

import { addVector, type Vector, vectorDot } from "@minorant/linalg";
import type { ModelBlock } from "@minorant/qp";
import type { Trial } from "./iterate.js";
import type { BundleState } from "./state.js";

/** How far the centre's value can lie above f. */
export interface Certificate {
  /** On the whole ground set. It is infinite if the minorant falls in a direction that no bound closes. */
  readonly gap: number;
  /** Within the horizon 1 + ‖centre‖ in such directions. */
  readonly localGap: number;
}

interface Minorant {
  readonly error: number;
  readonly slope: Float64Array;
  /** The sums of the absolute values that went into the slope. Without them, rounding is not allowed for. */
  readonly sizes?: Float64Array;
}

/** An entry of the slope that has cancelled to this share of its terms is as near to 0 as the oracle's own numbers. */
const CANCELLED = 1e-13;

/** What the trial should prove, if its subproblem was solved without rounding errors. It costs little. */
export function expectedCertificate(state: BundleState, trial: Trial): Certificate {
  const { step, boundMultipliers } = trial.solution;
  const q = state.quadratic?.diagonal;
  const slope = state.work;
  let error = trial.predictedDescent;
  for (let i = 0; i < slope.length; i++) {
    const bend = q ? q[i] * step[i] : 0;
    slope[i] = trial.aggregate[i] + boundMultipliers[i] - bend;
    error += (slope[i] + bend / 2) * step[i];
  }
  return minimizeMinorant(state, { error, slope });
}

/** What the trial's multipliers prove, computed from the cuts themselves and with an allowance for rounding. */
export function checkedCertificate(state: BundleState, { subproblem, solution }: Trial): Certificate {
  const { blocks, rows, costs, centerValue, dimension } = subproblem;
  const sum = new Combination(dimension);
  if (costs) sum.add(1, costs, 0);
  blocks.forEach((block, b) => {
    sum.addBlock(block, withoutDust(block, solution.multipliers[b]));
  });
  if (rows) {
    const { rowMultipliers } = solution;
    rowMultipliers.forEach((nu, r) => {
      if (nu !== 0) sum.addValue(nu * (nu > 0 ? rows.lower[r] : rows.upper[r]));
    });
    sum.addValue(-state.domain.costOfMargins(rowMultipliers));
    rows.matrix.forEach((entry, r, i) => {
      sum.addEntry(i, -rowMultipliers[r] * entry);
    });
  }
  // (v'e)²/2 ≥ w·v'e − w²/2 for any w.
  for (const v of state.quadratic?.factor ?? []) {
    const w = vectorDot(v, solution.step);
    sum.add(w, v, -w / 2);
  }
  const { center } = state;
  let size = sum.valueSize + Math.abs(centerValue) + Math.abs(state.centerValue);
  for (let i = 0; i < dimension; i++) size += sum.sizes[i] * Math.abs(center[i]);
  const rounding = (4 + Math.sqrt(sum.count)) * Number.EPSILON;
  const error = centerValue - sum.value + rounding * size;
  return minimizeMinorant(state, { error, slope: sum.slope, sizes: sum.sizes }, rounding);
}

/** Gives multipliers that are only rounding errors to the largest, so that they leave no slope behind. */
function withoutDust({ trace, secondOrder, semidefinite }: ModelBlock, multipliers: Float64Array): Float64Array {
  const isDust = (x: number) => x !== 0 && x < CANCELLED * trace;
  if (secondOrder?.length || semidefinite?.length || !multipliers.some(isDust)) return multipliers;
  const clean = multipliers.map((x) => (isDust(x) ? 0 : x));
  const largest = clean.reduce((best, x, j) => (x > clean[best] ? j : best), 0);
  for (const x of multipliers) if (isDust(x)) clean[largest] += x;
  return clean;
}

function minimizeMinorant(state: BundleState, { error, slope, sizes }: Minorant, rounding = 0): Certificate {
  const { center } = state;
  const { lower, upper } = state.ground.data;
  const q = state.quadratic?.diagonal;
  const horizon = 1 + Math.sqrt(vectorDot(center, center));
  let gap = error;
  let cancelled = 0;
  let open = 0;
  for (let i = 0; i < slope.length; i++) {
    const steepness = Math.abs(slope[i]);
    const room = slope[i] > 0 ? center[i] - lower[i] : upper[i] - center[i];
    const size = sizes ? sizes[i] : 0;
    if (q && q[i] > 0) {
      const move = Math.min(steepness / q[i], room);
      gap += (steepness + rounding * size - (q[i] * move) / 2) * move;
    } else if (steepness <= CANCELLED * size && room > horizon) cancelled += steepness ** 2;
    else if (room < Infinity) gap += (steepness + rounding * size) * room;
    else open += steepness ** 2;
  }
  gap += horizon * Math.sqrt(cancelled);
  // A NaN must prove nothing.
  if (!(gap < Infinity && open < Infinity)) return { gap: Infinity, localGap: Infinity };
  return { gap: open > 0 ? Infinity : gap, localGap: gap + horizon * Math.sqrt(open) };
}

/** A weighted sum of affine functions of the step, with the sums of the absolute values. */
class Combination {
  readonly slope: Float64Array;
  readonly sizes: Float64Array;
  value = 0;
  valueSize = 0;
  count = 0;

  constructor(dimension: number) {
    this.slope = new Float64Array(dimension);
    this.sizes = new Float64Array(dimension);
  }

  addBlock({ columns, operator, values }: ModelBlock, x: Float64Array): void {
    for (let j = 0; j < columns.length; j++) if (x[j] !== 0) this.add(x[j], columns[j], values[j]);
    if (!operator) return;
    const rest = new Float64Array(this.slope.length);
    operator.addTimes(x.subarray(columns.length), rest);
    this.add(1, rest, 0);
    for (let j = columns.length; j < x.length; j++) this.addValue(x[j] * values[j]);
  }

  add(weight: number, column: Vector, value: number): void {
    const { sizes } = this;
    this.addValue(weight * value);
    addVector(weight, column, this.slope);
    if (column instanceof Float64Array) for (let i = 0; i < sizes.length; i++) sizes[i] += Math.abs(weight * column[i]);
    else for (let k = 0; k < column.values.length; k++) sizes[column.indices[k]] += Math.abs(weight * column.values[k]);
  }

  addValue(value: number): void {
    this.value += value;
    this.valueSize += Math.abs(value);
    this.count++;
  }

  addEntry(index: number, entry: number): void {
    this.slope[index] += entry;
    this.sizes[index] += Math.abs(entry);
  }
}
