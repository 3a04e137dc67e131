import type { Work } from "@minorant/core";
import { dot } from "@minorant/linalg";
import type { StandardForm } from "../form/standard-form.js";
import { addProduct, addTransposedProduct, combine, partialDot, type Vectors, vectors } from "../vectors.js";
import type { SemidefiniteBlocks } from "./blocks/blocks.js";
import type { Iterate } from "./iterate.js";
import type { LinearSystem } from "./linear-system.js";

/** A step that removes the share η of the residuals, with θ = Δτ/τ and the dκ of its equations. */
export interface Direction extends Vectors {
  theta: number;
  eta: number;
  dKappa: number;
}

export function kappaStep({ tau, kappa }: Iterate, { theta, dKappa }: Direction): number {
  return -dKappa / tau - theta * kappa;
}

/**
 * The Newton equations of the embedding, to reduce the residuals by the share η:
 *
 *     PΔx + A'Δz + qΔτ = −η·rx,   AΔx + Δs − bΔτ = −η·rz,   Δs + HΔz = −d,   κΔτ + τΔκ = −dκ,
 *     (τq + 2Px)'Δx + τb'Δz + τΔκ − θ·x'Px = −η·τ·rτ.
 *
 * The step is w + θ·((x, s, z) + c), where w solves the first three with Δτ = 0, and c solves them for η = 1 and d = 2s.
 * With ψ(w) = rx'Δx − rz'Δz, the last one becomes θ·(s'z + τκ − ψ(c)) = ψ(w) + η·(s'z + τκ) − z'd − dκ. Neither q nor b
 * is left in this form, and every term shrinks with the complementarity, so nothing large cancels near a solution.
 *
 * Semidefinite rows are eliminated by Δz = −H⁻¹(Δs + d), so there d is given as H⁻¹d.
 */
export class Newton {
  private readonly c: Vectors;
  /** The rows before the semidefinite ones. */
  private readonly rows: number;
  /** The gradient of ψ in Δx, with what the semidefinite rows add through their Δz: rx − A'H⁻¹rz over those rows. */
  private readonly slope: Float64Array;
  /** rx + A'H⁻¹rz and rz'H⁻¹rz, with both products over the semidefinite rows. */
  private readonly residual: Float64Array;
  private residualSquare = 0;
  /** The coefficient of θ in the last equation. */
  private pivot = 1;
  private readonly bx: Float64Array;
  private readonly work: Float64Array;
  private readonly zeros: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly blocks: SemidefiniteBlocks | undefined,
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
  *prepare(): Work<void> {
    const { c, slope, residual, work, rows, blocks } = this;
    const { s, z, rx, rz, tau, kappa, complementarity } = this.point;
    if (blocks) yield* blocks.applyInverseScaling(1, rz, work);
    residual.set(rx);
    addTransposedProduct(1, this.form.blockMatrix, work, residual);
    combine(2, rx, -1, residual, slope);
    this.residualSquare = partialDot(rz, work, rows, rz.length);
    // Half of c has η = 1/2 and d = s.
    const half = this.solveWithoutTau(0.5, s, z, c);
    for (const part of [c.x, c.s, c.z]) combine(2, part, 0, part, part);
    // The pivot is τκ plus squares. Where rounding has swamped it on the way to a solution, τ stays as it is.
    const pivot = complementarity - 2 * half;
    this.pivot = kappa < tau && pivot < (tau * kappa) / 2 ? Infinity : pivot;
  }

  /** `inverse` holds H⁻¹d on the semidefinite rows, and `d` the other rows. */
  *solve(eta: number, d: Float64Array, inverse: Float64Array, dKappa: number, into: Direction): Work<void> {
    const { rows, blocks } = this;
    const { s, z, complementarity } = this.point;
    const psi = this.solveWithoutTau(eta, d, inverse, into);
    const centering = partialDot(z, d, 0, rows) + partialDot(s, inverse, rows, s.length);
    this.addTau(eta, psi + eta * complementarity - centering - dKappa, into);
    into.dKappa = dKappa;
    if (!blocks) return;
    yield* this.completeBlocks(blocks, into);
    combine(1, into.z, -1, inverse, into.z, rows);
  }

  /** The change of a step that adds `ex` and `ez` to the first two equations and nothing to the others. */
  *correction(ex: Float64Array, ez: Float64Array, into: Direction): Work<void> {
    this.system.solve(ex, ez, this.zeros, into);
    this.addTau(0, this.psi(into), into);
    if (this.blocks) yield* this.completeBlocks(this.blocks, into);
  }

  /** Finds w, but for its semidefinite rows, and returns ψ(w). */
  private solveWithoutTau(eta: number, d: Float64Array, inverse: Float64Array, into: Vectors): number {
    const { bx, work, rows, residual } = this;
    const { rz } = this.point;
    for (let j = 0; j < bx.length; j++) bx[j] = -eta * residual[j];
    addTransposedProduct(1, this.form.blockMatrix, inverse, bx);
    for (let i = 0; i < rows; i++) work[i] = -eta * rz[i];
    this.system.solve(bx, work, d, into);
    return this.psi(into) - eta * this.residualSquare + partialDot(rz, inverse, rows, rz.length);
  }

  private psi({ x, z }: Vectors): number {
    return dot(this.slope, x) - partialDot(this.point.rz, z, 0, this.rows);
  }

  /** Turns w into the step. `side` is the right side of the last equation. */
  private addTau(eta: number, side: number, step: Direction): void {
    const { c, rows, point } = this;
    const { x, s, z } = step;
    const theta = side / this.pivot;
    step.eta = eta;
    step.theta = theta;
    for (let j = 0; j < x.length; j++) x[j] += theta * (c.x[j] + point.x[j]);
    for (let i = 0; i < rows; i++) {
      s[i] += theta * (c.s[i] + point.s[i]);
      z[i] += theta * (c.z[i] + point.z[i]);
    }
  }

  /** Δs from the second equation, and Δz = −H⁻¹Δs. */
  private *completeBlocks(blocks: SemidefiniteBlocks, { x, s, z, eta, theta }: Direction): Work<void> {
    combine(-eta, this.point.rz, theta * this.point.tau, this.form.constants, s, this.rows);
    addProduct(-1, this.form.blockMatrix, x, s);
    yield* blocks.applyInverseScaling(-1, s, z);
  }
}

export function direction({ costs, constants }: StandardForm): Direction {
  return { ...vectors(costs.length, constants.length), theta: Number.NaN, eta: Number.NaN, dKappa: 0 };
}
