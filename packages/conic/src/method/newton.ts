import { dot } from "@minorant/linalg";
import type { StandardForm } from "../form/standard-form.js";
import { addProduct, addTransposedProduct, combine, partialDot, type Vectors, vectors } from "../vectors.js";
import type { ConeProduct } from "./cone-product.js";
import type { Iterate } from "./iterate.js";
import type { LinearSystem } from "./linear-system.js";

/** The pivot is about as large as the complementarity, and has errors of this share of the terms that cancel in it. */
const PIVOT_NOISE = 1e-12;

/** A step that removes the share η of the residuals, with θ = Δτ/τ. */
export interface Direction extends Vectors {
  theta: number;
  eta: number;
}

/**
 * The Newton equations of the embedding, to reduce the residuals by the share η:
 *
 *     PΔx + A'Δz + qΔτ = −η·rx,   AΔx + Δs − bΔτ = −η·rz,   Δs + HΔz = −d,   κΔτ + τΔκ = −dκ,
 *     φ(Δ) + τΔκ − θ·x'Px = −η·τ·rτ,   where φ(Δ) = (τq + 2Px)'Δx + τb'Δz.
 *
 * The step is w + θ·c, where w solves the first three with Δτ = 0, and c answers the column τ·(−q, b).
 * Semidefinite rows are eliminated by Δz = −H⁻¹(Δs + d), so there d is given as H⁻¹d, and Δz is left to the caller.
 */
export class Newton {
  private readonly c: Vectors;
  /** The rows before the semidefinite ones. */
  private readonly rows: number;
  /** The gradient of φ in Δx, with what the semidefinite rows add through their Δz. */
  private readonly slope: Float64Array;
  /** rx + A'H⁻¹rz and τb'H⁻¹rz, with both products over the semidefinite rows. */
  private readonly residual: Float64Array;
  private residualPhi = 0;
  /** The coefficient of θ in the last equation, and τ·rτ. */
  private pivot = 1;
  private gapResidual = 1;
  /** The pivot is τκ plus squares. Once rounding swamps it on the way to a solution, τ stays as it is. */
  private pinned = false;
  private readonly bx: Float64Array;
  private readonly work: Float64Array;
  private readonly zeros: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly cones: ConeProduct,
    private readonly system: LinearSystem,
    private readonly point: Iterate,
  ) {
    const { rows, columns } = form.matrix;
    this.c = vectors(columns, rows);
    this.rows = rows;
    this.slope = new Float64Array(columns);
    this.residual = new Float64Array(columns);
    this.bx = new Float64Array(columns);
    this.work = new Float64Array(form.constants.length);
    this.zeros = new Float64Array(rows);
  }

  /** Finds c, after a factorisation. */
  prepare(): void {
    const { c, slope, residual, bx, work, rows } = this;
    const { x, z, rx, rz, tau, kappa, curvature, complementarity } = this.point;
    const { costs, constants, blockMatrix } = this.form;
    const end = constants.length;
    for (const cone of this.cones.semidefinite) cone.applyInversePoint(rz, work);
    residual.set(rx);
    addTransposedProduct(1, blockMatrix, work, residual);
    this.residualPhi = tau * partialDot(constants, work, rows, end);
    this.pinned &&= kappa < tau;
    if (this.pinned) return;

    for (const cone of this.cones.semidefinite) cone.applyInversePoint(constants, work);
    for (let j = 0; j < bx.length; j++) bx[j] = -tau * costs[j];
    addTransposedProduct(tau, blockMatrix, work, bx);
    for (let j = 0; j < bx.length; j++) slope[j] = bx[j] + 2 * (tau * costs[j] + curvature[j]);
    const own = tau * tau * partialDot(constants, work, rows, end);
    for (let i = 0; i < rows; i++) work[i] = tau * constants[i];
    this.system.solve(bx, work, this.zeros, c);
    this.pivot = tau * kappa + dot(x, curvature) + own - this.phi(c);
    this.pinned = kappa < tau && (this.pivot < (tau * kappa) / 2 || PIVOT_NOISE * own > complementarity);
    // This form of τ·rτ has no terms that are larger than itself near a solution.
    this.gapResidual = dot(x, rx) - dot(z, rz) + complementarity;
  }

  /** `inverse` holds H⁻¹d on the semidefinite rows, and `d` the other rows. */
  solve(eta: number, d: Float64Array, inverse: Float64Array, dKappa: number, into: Direction): void {
    const { bx, work, rows, residual } = this;
    const { rz, tau } = this.point;
    const { constants, blockMatrix } = this.form;
    for (let j = 0; j < bx.length; j++) bx[j] = -eta * residual[j];
    addTransposedProduct(1, blockMatrix, inverse, bx);
    for (let i = 0; i < rows; i++) work[i] = -eta * rz[i];
    this.system.solve(bx, work, d, into);
    const fixed = eta * this.residualPhi - tau * partialDot(constants, inverse, rows, constants.length);
    this.addColumn(eta, eta * this.gapResidual + fixed - dKappa, into);
  }

  /** The change of a step, Δz included, that adds `ex` and `ez` to the first two equations and nothing to the others. */
  correction(ex: Float64Array, ez: Float64Array, into: Direction): void {
    const { rows, work } = this;
    this.system.solve(ex, ez, this.zeros, into);
    this.addColumn(0, 0, into);
    for (const cone of this.cones.semidefinite) cone.applyInverseScaling(into.s, work);
    for (let i = rows; i < work.length; i++) into.z[i] = -work[i];
  }

  private phi({ x, z }: Vectors): number {
    return dot(this.slope, x) + this.point.tau * partialDot(this.form.constants, z, 0, this.rows);
  }

  /** Turns w into w + θ·c. `rest` is the part of the last equation that does not depend on the step. */
  private addColumn(eta: number, rest: number, step: Direction): void {
    const { c, rows } = this;
    const { x, s, z } = step;
    const theta = this.pinned ? 0 : (this.phi(step) + rest) / this.pivot;
    step.eta = eta;
    step.theta = theta;
    combine(1, x, theta, c.x, x);
    combine(1, s, theta, c.s, s, 0, rows);
    combine(1, z, theta, c.z, z, 0, rows);
    combine(-eta, this.point.rz, theta * this.point.tau, this.form.constants, s, rows);
    addProduct(-1, this.form.blockMatrix, x, s);
  }
}

export function direction({ costs, constants }: StandardForm): Direction {
  return { ...vectors(costs.length, constants.length), theta: Number.NaN, eta: Number.NaN };
}
