import {
  dot,
  isPositiveDefinite,
  multiply,
  rankUpdate,
  symmetricEigen,
  symmetricEigenvalues,
  tryCholesky,
} from "@minorant/linalg";
import { DenseMatrix, smat, svec, svecLength } from "@minorant/matrix";
import type { Cone } from "./cone.js";

/**
 * The positive semidefinite matrices of one order, stored by `svec`, with the barrier −log det Z.
 * The scaling is a matrix G with G'SG = G⁻¹ZG⁻ᵀ = Λ diagonal, so that H⁻¹ maps V to (GG')V(GG').
 *
 * Each product with G costs O(n³), so besides `Cone` the class keeps a step in the scaled space, where the centring
 * condition is just ΔS̃ + ΔZ̃ = −D̃. `setSlackStep`, `stepLength`, `correctStep` and `dualStep` work on that step.
 */
export class SemidefiniteCone implements Cone {
  readonly dimension: number;
  readonly degree: number;
  /** GG' of the last scaling: the inverse of the Nesterov–Todd point. */
  readonly inversePoint: DenseMatrix;
  private readonly frame: DenseMatrix;
  private readonly lambda: Float64Array;
  /** ΔS̃, ΔZ̃ and D̃. */
  private readonly slackStep: DenseMatrix;
  private readonly scaledDualStep: DenseMatrix;
  private readonly target: DenseMatrix;
  private readonly work: DenseMatrix;
  private readonly product: DenseMatrix;
  private s: Float64Array;
  /** Whether the step that is kept is the predictor. */
  private predicting = false;

  constructor(
    readonly order: number,
    readonly start = 0,
  ) {
    const square = () => new DenseMatrix(order, order);
    this.dimension = svecLength(order);
    this.degree = order;
    this.inversePoint = square();
    this.frame = square();
    this.lambda = new Float64Array(order);
    this.slackStep = square();
    this.scaledDualStep = square();
    this.target = square();
    this.work = square();
    this.product = square();
    this.s = this.lambda;
  }

  project(v: Float64Array, into: Float64Array): void {
    const { values, vectors } = symmetricEigen(this.read(v));
    scaleColumns(vectors, (j) => Math.sqrt(Math.max(values[j], 0)));
    this.write(rankUpdate(vectors), into);
  }

  barrier(z: Float64Array): number {
    return -(tryCholesky(this.read(z))?.logDeterminant() ?? -Infinity);
  }

  center(s: Float64Array, z: Float64Array): void {
    const identity = DenseMatrix.identity(this.order);
    this.write(identity, s);
    this.write(identity, z);
  }

  /** With S = LL', Z = KK' and the singular values K'L = UΛV', the frame is G = KUΛ^(−1/2). */
  setScaling(s: Float64Array, z: Float64Array): boolean {
    const { order, lambda, frame, product, target } = this;
    const slack = tryCholesky(this.read(s), { into: this.slackStep });
    const dual = slack && tryCholesky(this.read(z), { into: this.scaledDualStep });
    if (!slack || !dual) return false;
    multiply(dual.lower.transpose(), slack.lower, { into: product });
    const { values, vectors } = symmetricEigen(rankUpdate(product, { into: this.work }));
    if (!(values[0] > 0)) return false;
    target.fill(0);
    for (let i = 0; i < order; i++) {
      lambda[i] = Math.sqrt(values[i]);
      target.data[i * (order + 1)] = lambda[i];
    }
    multiply(dual.lower, vectors, { into: frame });
    scaleColumns(frame, (j) => 1 / Math.sqrt(lambda[j]));
    rankUpdate(frame, { into: this.inversePoint });
    this.s = s;
    this.predicting = true;
    return true;
  }

  applyScaling(v: Float64Array, into: Float64Array): void {
    const point = rankUpdate(this.inverseFrame());
    this.write(this.congruence(point, this.read(v), this.work), into);
  }

  /** By way of the scaled space, which keeps the rounding errors small in the directions in which Z is. */
  applyInverseScaling(v: Float64Array, into: Float64Array): void {
    const scaled = this.congruence(this.frame.transpose(), this.read(v), this.work);
    this.write(this.congruence(this.frame, scaled, this.work), into);
  }

  /** `applyInverseScaling` at half the cost, with errors of the size ε‖H⁻¹‖‖v‖ in every direction. */
  applyInversePoint(v: Float64Array, into: Float64Array): void {
    this.write(this.congruence(this.inversePoint, this.read(v), this.work), into);
  }

  corrector(target: number, ds: Float64Array, dz: Float64Array, into: Float64Array): void {
    this.setStep(ds, dz);
    this.aim(target, 1);
    this.write(this.congruence(this.inverseFrame(), this.target, this.work), into);
  }

  maxStep(ds: Float64Array, dz: Float64Array, limit: number): number {
    this.setStep(ds, dz);
    return this.stepLength(limit);
  }

  /** Takes ΔS, and the ΔZ that meets the centring condition: the predictor's after `setScaling`, else the corrector's. */
  setSlackStep(ds: Float64Array): void {
    const slack = this.congruence(this.frame.transpose(), this.read(ds), this.slackStep).data;
    const dual = this.scaledDualStep.data;
    const target = this.target.data;
    for (let k = 0; k < dual.length; k++) dual[k] = -target[k] - slack[k];
  }

  /** `maxStep` for the step that is kept. One factorisation settles the common case that the limit holds. */
  stepLength(limit: number): number {
    let length = limit;
    for (const step of [this.slackStep, this.scaledDualStep]) {
      const end = this.endOf(step, length);
      if (isPositiveDefinite(end)) continue;
      if (!Number.isFinite(dot(end.data, end.data))) return 0;
      const values = symmetricEigenvalues(end);
      const slackLength = length / (1 - Math.min(0, values[0]));
      // The predictor has ΔZ̃ = −Λ − ΔS̃, so the other end of the same spectrum limits Z.
      if (this.predicting) {
        const top = (values[this.order - 1] - 1) / length;
        return step === this.slackStep ? slackLength / Math.max(1, slackLength * (1 + top)) : slackLength;
      }
      length = slackLength;
    }
    return length;
  }

  /** Turns to the corrector of the step that is kept, with that share of its second-order term. Writes H⁻¹d. */
  correctStep(target: number, share: number, into: Float64Array): void {
    this.aim(target, share);
    this.write(this.congruence(this.frame, this.target, this.work), into);
  }

  /** Writes ΔZ of the step that is kept. */
  dualStep(into: Float64Array): void {
    this.write(this.congruence(this.frame, this.scaledDualStep, this.work), into);
  }

  private setStep(ds: Float64Array, dz: Float64Array): void {
    this.predicting = false;
    this.congruence(this.frame.transpose(), this.read(ds), this.slackStep);
    const inverse = this.inverseFrame();
    this.congruence(inverse.transpose(), this.read(dz), this.scaledDualStep);
  }

  /** G⁻ᵀ = SGΛ⁻¹. */
  private inverseFrame(): DenseMatrix {
    return scaleColumns(multiply(this.read(this.s), this.frame), (j) => 1 / this.lambda[j]);
  }

  /** D̃ = Λ − μΛ⁻¹ + Λ \ (ΔS̃ ∘ ΔZ̃), where the Lyapunov solve Λ \ divides entry (i, j) by (λᵢ + λⱼ)/2. */
  private aim(mu: number, share: number): void {
    const { order, lambda } = this;
    this.predicting = false;
    const product = multiply(this.slackStep, this.scaledDualStep, { into: this.product }).data;
    const target = this.target.data;
    for (let j = 0; j < order; j++) {
      for (let i = j; i < order; i++) {
        const entry = (share * (product[i + j * order] + product[j + i * order])) / (lambda[i] + lambda[j]);
        target[i + j * order] = entry;
        target[j + i * order] = entry;
      }
      target[j * (order + 1)] += lambda[j] - mu / lambda[j];
    }
  }

  /** The lower triangle of I + length·Λ^(−1/2)·step·Λ^(−1/2). */
  private endOf(step: DenseMatrix, length: number): DenseMatrix {
    const { order, lambda, work } = this;
    const { data } = work;
    const weights = this.product.data;
    for (let i = 0; i < order; i++) weights[i] = 1 / Math.sqrt(lambda[i]);
    for (let j = 0; j < order; j++) {
      const factor = length * weights[j];
      for (let i = j, at = j * (order + 1); i < order; i++, at++) data[at] = factor * weights[i] * step.data[at];
      data[j * (order + 1)] += 1;
    }
    return work;
  }

  /** MVM'. `into` may be V. */
  private congruence(m: DenseMatrix, v: DenseMatrix, into: DenseMatrix): DenseMatrix {
    return multiply(multiply(m, v, { into: this.product }), m.transpose(), { into, symmetric: true });
  }

  private read(v: Float64Array): DenseMatrix {
    return smat(v.subarray(this.start, this.start + this.dimension), this.work);
  }

  private write(matrix: DenseMatrix, into: Float64Array): void {
    svec(matrix, into.subarray(this.start, this.start + this.dimension));
  }
}

function scaleColumns(matrix: DenseMatrix, factorOf: (column: number) => number): DenseMatrix {
  const { rows, columns, data } = matrix;
  for (let j = 0; j < columns; j++) {
    const factor = factorOf(j);
    for (let at = j * rows; at < (j + 1) * rows; at++) data[at] *= factor;
  }
  return matrix;
}
