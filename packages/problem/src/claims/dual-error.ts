import type { ConicProblem } from "../problem.js";
import { largestSize, Sums, senseSign, Worst } from "../sums.js";
import { orthogonalMixture } from "./dependent-columns.js";
import type { Lagrangian } from "./lagrangian.js";
import { medianSize, ROUNDING, roundingLimit, SMALL, scaleOf } from "./scales.js";
import { unitsOf } from "./units.js";

/**
 * The residual r of the multiplier equation, relative to the costs. The part that is only the rounding of the
 * multipliers goes into the Lagrangian's value, which then does not depend on where x is counted from.
 */
export class DualError {
  readonly worst = new Worst();
  /** Σ|rⱼxⱼ| and r'x: what the residual is worth in the objective, term by term and as a whole. */
  readonly worth: number = 0;
  readonly netWorth: number = 0;
  private readonly residuals: Float64Array;
  /** What stands for the 1 in 1 + |cost|. It follows an objective that was multiplied by a large or small number. */
  private readonly one: number;

  /** `bounds` are the multipliers of the bounds, which the Lagrangian has already. */
  constructor(
    private readonly problem: ConicProblem,
    { gradient, value }: Lagrangian,
    private readonly bounds: Float64Array,
    x: Float64Array,
    objective: number,
  ) {
    const { costs, quadratic, variableNames } = problem;
    const sign = senseSign(problem);
    const units = unitsOf(problem);
    const curvatures = quadratic?.values ?? new Float64Array(0);
    const typical = medianSize(costs) || medianSize(curvatures);
    this.one = Math.min(SMALL * (Math.max(largestSize(costs), largestSize(curvatures)) || 1), Math.max(1, typical));
    const reach = costs.reduce((most, cost, j) => Math.max(most, Math.abs(cost) * units.variables[j]), units.objective);
    gradient.addSymmetricProduct(quadratic, x, -sign);
    for (let j = 0; j < x.length; j++) {
      gradient.add(j, -sign * costs[j]);
      const [residual, terms, unit] = [gradient.values[j], gradient.sizes[j], units.variables[j]];
      const scale = scaleOf(this.one + Math.abs(costs[j]), terms, units.objective / unit);
      const expected = Math.max(reach / unit, Math.abs(objective - problem.offset) / Math.max(unit, Math.abs(x[j])));
      // The multiplier of a bound could take up a residual that is smaller than itself, so there no limit is needed.
      const limit = Math.max(roundingLimit(scale, expected), ROUNDING * Math.abs(bounds[j]));
      const rounding = Math.min(Math.abs(residual), ROUNDING * terms, limit);
      const excess = Math.abs(residual) - rounding;
      this.worst.note(excess / scale, "variable", j, variableNames);
      value.add(0, -Math.sign(residual) * rounding, x[j]);
      this.worth += excess * Math.abs(x[j]);
      this.netWorth += Math.sign(residual) * excess * x[j];
    }
    this.residuals = gradient.values;
  }

  /**
   * Nearly dependent columns can each have a tiny residual, while a combination of them has a large one. This is the
   * square of the largest, which is what such a residual costs a least-squares fit.
   */
  alongMixtures(): number {
    const { problem, residuals, bounds } = this;
    const mixture = orthogonalMixture(problem);
    let error = 0;
    for (const combination of mixture?.combinations ?? []) {
      const [residual, cost, rounding] = [0, 1, 2];
      const sums = new Sums(3);
      mixture?.variables.forEach((j, k) => {
        const step = combination[k] * mixture.shortest;
        sums.add(residual, step, residuals[j]);
        sums.add(cost, step, problem.costs[j]);
        sums.add(rounding, step, ROUNDING * bounds[j]);
      });
      const excess = Math.max(0, Math.abs(sums.values[residual]) - sums.sizes[rounding]);
      error = Math.max(error, (excess / (this.one + Math.abs(sums.values[cost]))) ** 2);
    }
    return error;
  }
}
