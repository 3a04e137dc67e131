import type { ScaledForm } from "../form/scaled-form.js";
import { ConeProjector } from "./curved.js";
import type { Projector } from "./projector.js";
import { BlockProjector } from "./semidefinite.js";
import { SMALL_ORDER, SmallBlockProjector } from "./small-block.js";

/** The projection onto the whole of C. */
export class ProductProjector implements Projector {
  private readonly factors: Projector[];

  constructor(private readonly form: ScaledForm) {
    const { cones, blocks } = form.stacked;
    this.factors = [
      ...cones.map((cone) => new ConeProjector(cone)),
      ...blocks.map((block) =>
        block.order <= SMALL_ORDER ? new SmallBlockProjector(block) : new BlockProjector(block),
      ),
    ];
  }

  project(v: Float64Array, into: Float64Array, valueOnly = false): void {
    const { lower, upper } = this.form;
    for (let i = 0; i < lower.length; i++) into[i] = Math.max(lower[i], Math.min(v[i], upper[i]));
    for (const factor of this.factors) factor.project(v, into, valueOnly);
  }

  differentiate(v: Float64Array, d: Float64Array, into: Float64Array): void {
    const { lower, upper } = this.form;
    for (let i = 0; i < lower.length; i++) into[i] = v[i] > lower[i] && v[i] < upper[i] ? 0 : d[i];
    for (const factor of this.factors) factor.differentiate(v, d, into);
  }
}
