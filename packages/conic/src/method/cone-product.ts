import { type Cone, ExponentialCone, NonnegativeCone, PowerCone, SecondOrderCone } from "@minorant/cones";
import type { StandardForm } from "../form/standard-form.js";
import type { SemidefiniteBlocks } from "./blocks/blocks.js";

/** The cones of a standard form, sorted by how they enter the Newton system. The zero cone needs no object. */
export class ConeProduct {
  readonly nonnegative: NonnegativeCone;
  readonly secondOrder: SecondOrderCone[] = [];
  readonly nonsymmetric: (ExponentialCone | PowerCone)[] = [];
  /** All but the semidefinite cones. */
  readonly vectorCones: readonly Cone[];
  readonly degree: number;

  constructor(
    { layout, matrix }: StandardForm,
    readonly semidefinite: SemidefiniteBlocks | undefined,
  ) {
    this.nonnegative = new NonnegativeCone(matrix.rows - layout.firstInequality, layout.firstInequality);
    for (const cone of layout.curved) {
      if (cone.kind === "secondOrder") this.secondOrder.push(new SecondOrderCone(cone.dimension, cone.start));
      else if (cone.kind === "power") this.nonsymmetric.push(new PowerCone(cone.exponent, cone.start));
      else this.nonsymmetric.push(new ExponentialCone(cone.start, { dual: cone.kind === "dualExponential" }));
    }
    this.vectorCones = [this.nonnegative, ...this.secondOrder, ...this.nonsymmetric];
    this.degree = this.vectorCones.reduce((sum, cone) => sum + cone.degree, semidefinite?.degree ?? 0);
  }
}
