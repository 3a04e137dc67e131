// The volume algorithm: Barahona and Anbil, "The volume algorithm: producing primal solutions with a subgradient
// method" (2000). It spends next to nothing outside the oracles, so it is the baseline for the bundle method's overhead.
import type { AgentDual } from "./instances/agents.js";

/** The target lies this share of the value below it. */
const TARGET_SHARE = 0.05;
/** The newest subgradient gets between a tenth of this weight and all of it. */
const MAX_WEIGHT = 0.1;
/** After so many steps without a gain, the steps get shorter. */
const PATIENCE = 20;

export interface VolumeResult {
  readonly value: number;
  readonly oracleCalls: number;
  /** The share of the time in the oracles. */
  readonly inOracles: number;
}

export function minimizeByVolume({ dimension, costs, functions }: AgentDual, seconds: number): VolumeResult {
  const began = performance.now();
  const prices = functions.map(({ transform }) => new Float64Array(transform.indices.length));
  let inOracles = 0;
  const evaluate = (y: Float64Array) => {
    functions.forEach(({ transform: { indices } }, k) => {
      for (let i = 0; i < indices.length; i++) prices[k][i] = y[indices[i]];
    });
    const from = performance.now();
    const answers = functions.map((f, k) => f.evaluate(prices[k]));
    inOracles += performance.now() - from;
    const slope = costs.slice();
    let value = dot(costs, y);
    answers.forEach(({ value: part, subgradient }, k) => {
      const { indices } = functions[k].transform;
      value += part;
      for (let i = 0; i < indices.length; i++) slope[indices[i]] += subgradient[i];
    });
    return { value, slope };
  };

  let center = new Float64Array(dimension);
  let { value, slope: average } = evaluate(center);
  let [oracleCalls, factor, misses] = [1, 0.1, 0];
  for (; performance.now() - began < 1000 * seconds; oracleCalls++) {
    const direction = average.map((entry, i) => (center[i] === 0 && entry > 0 ? 0 : entry));
    const length = (factor * TARGET_SHARE * Math.abs(value)) / dot(direction, direction);
    const point = center.map((entry, i) => Math.max(entry - length * direction[i], 0));
    const trial = evaluate(point);
    const change = trial.slope.map((entry, i) => entry - average[i]);
    const shortest = -dot(average, change) / dot(change, change) || 0;
    const weight = Math.min(Math.max(shortest, MAX_WEIGHT / 10), MAX_WEIGHT);
    if (trial.value < value) {
      if (dot(trial.slope, direction) > 0) factor = Math.min(1.1 * factor, 2);
      [center, value, misses] = [point, trial.value, 0];
    } else if (++misses % PATIENCE === 0) factor *= 0.66;
    average = average.map((entry, i) => entry + weight * change[i]);
  }
  return { value, oracleCalls, inOracles: inOracles / (performance.now() - began) };
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
