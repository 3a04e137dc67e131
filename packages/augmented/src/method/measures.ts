import { dot, multiplySymmetric } from "@minorant/linalg";
import type { StackedForm } from "../form/stacked-form.js";
import type { Iterate } from "./iterate.js";

/** Cheap estimates of an iterate's relative errors. They steer the method, and say when to run the real checks. */
export interface Measures {
  /** In the problem's own sense. */
  readonly objective: number;
  readonly bound: number;
  /** The larger of the violation of the constraints and its effect on the objective. */
  readonly primal: number;
  /** The larger of the residual of Px + q = A'y and its effect on the bound. */
  readonly dual: number;
  readonly error: number;
}

/** Measures iterates in the units of the original data. */
export class Meter {
  /** How much more the real checks make of the primal estimate than of the dual one. The termination test updates it. */
  primalWeight = 1;
  /** What a violation of each row is relative to. */
  private readonly rowSizes: Float64Array;

  /** `origin` is the x that brings the rows nearest to their sides. Distances from it do not depend on a shift of x. */
  constructor(
    private readonly stacked: StackedForm,
    private readonly origin: Float64Array,
  ) {
    const sizes = stacked.constants.map((constant, i) => 1 + Math.abs(constant - stacked.sideOf(i)));
    for (const { start, order } of stacked.blocks) {
      const roots = new Float64Array(order);
      for (let j = 0, at = start; j < order; at += order - j++) roots[j] = Math.sqrt(sizes[at]);
      for (let j = 0, at = start; j < order; j++) for (let i = j; i < order; i++) sizes[at++] = roots[i] * roots[j];
    }
    this.rowSizes = sizes;
  }

  /** Both residuals of the point must be up to date. */
  measure({ x, y, primalResidual, dualResidual, form }: Iterate): Measures {
    const { costs, quadratic, sign, problem } = this.stacked;
    const { scales } = form;
    const { rowSizes } = this;
    const curved = quadratic.nonzeros > 0 ? dot(x, multiplySymmetric(quadratic, x)) / 2 : 0;
    const objective = sign * (dot(costs, x) + curved) + problem.offset;
    let violation = 0;
    for (let i = 0; i < y.length; i++) {
      violation = Math.max(violation, Math.abs(primalResidual[i]) / (scales[i] * rowSizes[i]));
    }
    let miss = 0;
    for (let j = 0; j < x.length; j++) miss = Math.max(miss, Math.abs(dualResidual[j]) / (1 + Math.abs(costs[j])));
    // The duality gap is the sum of these two terms. Each must be small by itself, as they can cancel by chance.
    const primalEffect = dot(y, primalResidual);
    const dualEffect = dot(x, dualResidual) - dot(this.origin, dualResidual);
    const size = 1 + Math.abs(objective);
    const primal = Math.max(violation, Math.abs(primalEffect) / size);
    const dual = Math.max(miss, Math.abs(dualEffect) / size);
    return {
      objective,
      bound: objective - sign * (primalEffect + dualEffect),
      primal,
      dual,
      error: Math.max(primal, dual),
    };
  }
}
