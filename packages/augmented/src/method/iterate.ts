import { multiplySymmetric, norm } from "@minorant/linalg";
import type { ScaledForm } from "../form/scaled-form.js";
import { ProductProjector } from "../sets/product.js";
import type { Effort } from "../work.js";

/**
 * The state that both phases share. One vector v holds the slack s = Π(v) and the multiplier y = σ(s − v), so s ∈ C,
 * the signs of y and their complementarity always hold. It remains to reach Ax + b = s and Px + q = A'y.
 */
export class Iterate {
  readonly x: Float64Array;
  readonly v: Float64Array;
  readonly s: Float64Array;
  readonly y: Float64Array;
  /** Ax + b. */
  readonly activity: Float64Array;
  /** Ax + b − s. */
  readonly primalResidual: Float64Array;
  /** Px + q − A'y. */
  readonly dualResidual: Float64Array;
  readonly projector: ProductProjector;
  /** σ. */
  penalty = 1;

  constructor(
    readonly form: ScaledForm,
    readonly effort: Effort,
  ) {
    const { rows, columns } = form.matrix;
    this.x = new Float64Array(columns);
    this.v = new Float64Array(rows);
    this.s = new Float64Array(rows);
    this.y = new Float64Array(rows);
    this.activity = new Float64Array(rows);
    this.primalResidual = new Float64Array(rows);
    this.dualResidual = new Float64Array(columns);
    this.projector = new ProductProjector(form);
  }

  /** Sets s and y from v. With `differentiable`, the projector is then ready for its derivative at v. */
  split({ differentiable = false } = {}): void {
    const { v, s, y, penalty } = this;
    this.projector.project(v, s, !differentiable);
    this.effort.projections++;
    for (let i = 0; i < v.length; i++) y[i] = penalty * (s[i] - v[i]);
  }

  /** Sets v from s and y, after a change of the penalty or the scales. */
  join(): void {
    const { v, s, y, penalty } = this;
    for (let i = 0; i < v.length; i++) v[i] = s[i] - y[i] / penalty;
  }

  /** Scales the rows of the form, and s and y with them. */
  scaleRows(factors: Float64Array): void {
    const { s, y } = this;
    this.form.scaleRows(factors);
    for (let i = 0; i < s.length; i++) {
      s[i] *= factors[i];
      y[i] /= factors[i];
    }
  }

  /** The length of s, counted from the sides of the rows. */
  slackSize(): number {
    const { scales, stacked } = this.form;
    return norm(this.s.map((value, i) => value - scales[i] * stacked.sideOf(i)));
  }

  updateActivity(): void {
    this.activity.set(this.form.constants);
    this.form.addProduct(this.x, this.activity);
  }

  updatePrimalResidual(): void {
    const { activity, s, primalResidual } = this;
    for (let i = 0; i < s.length; i++) primalResidual[i] = activity[i] - s[i];
  }

  updateDualResidual(): void {
    this.writeGradient(this.dualResidual);
    this.form.addTransposedProduct(-1, this.y, this.dualResidual);
  }

  /** Px + q. */
  writeGradient(into: Float64Array): void {
    const { costs, quadratic } = this.form;
    into.set(costs);
    if (quadratic.nonzeros > 0) multiplySymmetric(quadratic, this.x, { into, beta: 1 });
  }
}
