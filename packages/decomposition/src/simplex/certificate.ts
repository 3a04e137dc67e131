import type { Tableau } from "./tableau.js";

/** The relative rounding error of the sum below, with room to spare. */
const ROUNDING = 16 * Number.EPSILON;

/**
 * A lower bound by weak duality (Neumaier and Shcherbina): for any multipliers y and d = c − [A I]'y, every feasible
 * point costs at least Σ min(dⱼlⱼ, dⱼuⱼ). It rests on the data and y alone, so a worn factor cannot make it false.
 * Only where that bound is infinite does dⱼ, which is then zero to the method's tolerance, count at the current value.
 */
export class Certificate {
  value = 0;
  /** The sum of the sizes of the terms of `value`. */
  size = 0;
  readonly reducedCosts: Float64Array;

  constructor(private readonly tableau: Tableau) {
    this.reducedCosts = new Float64Array(tableau.size);
  }

  /** Bounds the objective, by the multipliers of the current basis. */
  ofOptimality(): number {
    const { tableau, reducedCosts } = this;
    reducedCosts.set(tableau.costs);
    tableau.subtractRows(tableau.multipliers(), reducedCosts);
    return this.sum(10 * tableau.dualTolerance);
  }

  /** Bounds the zero objective, by `sign` times the computed row of B⁻¹. A positive value proves infeasibility. */
  ofInfeasibility(sign: number, noise: number): number {
    const { tableau, reducedCosts } = this;
    const { scratch, inverseRow } = tableau;
    for (let i = 0; i < scratch.length; i++) scratch[i] = -sign * inverseRow[i];
    reducedCosts.fill(0);
    tableau.subtractRows(scratch, reducedCosts);
    return this.sum(noise);
  }

  private sum(noise: number): number {
    const { reducedCosts } = this;
    const { lower, upper, values } = this.tableau;
    let value = 0;
    let size = 0;
    for (let j = 0; j < reducedCosts.length; j++) {
      const d = reducedCosts[j];
      if (d === 0) continue;
      const bound = d > 0 ? lower[j] : upper[j];
      const term = d * (Math.abs(bound) === Infinity && Math.abs(d) <= noise ? values[j] : bound);
      value += term;
      size += Math.abs(term);
    }
    this.tableau.factor.work += 2 * reducedCosts.length;
    this.size = size;
    this.value = value - ROUNDING * size;
    return this.value;
  }
}
