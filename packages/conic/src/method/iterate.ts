import { dot, multiplySymmetric } from "@minorant/linalg";
import type { StandardForm } from "../form/standard-form.js";
import { addProduct, addTransposedProduct, combine, largestSize, type Vectors } from "../vectors.js";

/** How near an iterate is to each of the three outcomes, judged on the scaled data. */
export interface Measures {
  /** The primal and the dual objective, of the problem that the form was made from. */
  readonly objective: number;
  readonly bound: number;
  /** The relative error that the objective may have, from the gap and from what the residuals can add to it. */
  readonly gap: number;
  /** The largest of `gap` and the relative residuals. */
  readonly error: number;
  /** The residuals of x as a ray and of z as a dual ray, relative to their gains. */
  readonly rayError: number;
  readonly dualRayError: number;
}

/**
 * A point of the homogeneous embedding (Andersen and Ye, 1999): s ∈ K, z ∈ K* and τ, κ ≥ 0, with the residuals
 * rx = Px + A'z + qτ, rz = Ax + s − bτ and rτ = κ + q'x + b'z + x'Px/τ. Where they vanish, either (x, s, z)/τ is a
 * solution, or κ > 0 and x or z is a ray.
 */
export class Iterate implements Vectors {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
  tau = 1;
  kappa = 1;
  readonly rx: Float64Array;
  readonly rz: Float64Array;
  /** s'z + τκ. */
  complementarity = 1;
  /** Px. */
  readonly curvature: Float64Array;

  constructor(private readonly form: StandardForm) {
    this.x = new Float64Array(form.costs.length);
    this.rx = new Float64Array(form.costs.length);
    this.curvature = new Float64Array(form.costs.length);
    this.s = new Float64Array(form.constants.length);
    this.z = new Float64Array(form.constants.length);
    this.rz = new Float64Array(form.constants.length);
  }

  /** Updates the residuals and the complementarity. */
  measure(): Measures {
    const { x, s, z, tau, rx, rz, curvature, form } = this;
    const { costs, constants } = form;
    if (form.quadratic.nonzeros > 0) multiplySymmetric(form.quadratic, x, { into: curvature });
    rx.fill(0);
    addTransposedProduct(1, form.matrix, z, rx);
    addTransposedProduct(1, form.blockMatrix, z, rx);
    rz.set(s);
    addProduct(1, form.matrix, x, rz);
    addProduct(1, form.blockMatrix, x, rz);
    const dualSize = largestSize(rx);
    const curvatureSize = largestSize(curvature);
    const rayResidual = Math.max(largestSize(rz), curvatureSize);
    combine(1, rx, 1, curvature, rx);
    combine(1, rx, tau, costs, rx);
    combine(1, rz, -tau, constants, rz);

    const linear = dot(costs, x);
    const dual = -dot(constants, z);
    const half = dot(x, curvature) / (2 * tau);
    const product = dot(s, z);
    this.complementarity = product + tau * this.kappa;
    const objective = form.objectiveOf((linear + half) / tau);
    const bound = form.objectiveOf((dual - half) / tau);
    const doubt = Math.max(product, Math.abs(dot(x, rx)), Math.abs(dot(z, rz))) / (tau * tau);
    const unit = form.scales.primal * form.scales.dual;
    const gap =
      Math.max(Math.abs(objective - bound), doubt * unit) / (1 + Math.min(Math.abs(objective), Math.abs(bound)));
    const dualError = largestSize(rx) / (tau + dualSize + curvatureSize);
    return {
      objective,
      bound,
      gap,
      error: Math.max(gap, dualError, this.primalError()),
      rayError: linear < 0 ? rayResidual / -linear : Infinity,
      dualRayError: dual > 0 ? dualSize / dual : Infinity,
    };
  }

  private primalError(): number {
    const { rz, s } = this;
    const scale = this.tau + largestSize(this.x);
    let error = 0;
    for (let i = 0; i < rz.length; i++) {
      const size = scale + Math.abs(s[i]);
      if (Math.abs(rz[i]) > error * size) error = Math.abs(rz[i]) / size;
    }
    return error;
  }
}
