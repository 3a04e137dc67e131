import type { Work } from "@minorant/core";
import { dot, multiplySymmetric } from "@minorant/linalg";
import type { StandardForm } from "../form/standard-form.js";
import { addProduct, addTransposedProduct, combine, largestSize } from "../vectors.js";
import type { Iterate } from "./iterate.js";
import { type Direction, direction, type Newton } from "./newton.js";

/** A step is accurate enough when its errors are this share of the residuals that it is to remove. */
const FORCING = 1e-2;
const MAX_CORRECTIONS = 10;
/** A correction that leaves more than this share of the error has failed, and a few failures end the refinement. */
const POOR_PROGRESS = 0.7;
const MAX_FAILURES = 2;

/** A correction, and its weighted effect on the two linear equations, orthonormal to the earlier effects. */
interface Correction extends Direction {
  readonly effect: Float64Array;
}

/**
 * Iterative refinement against the equations without regularisation, PΔx + A'Δz + qΔτ = −η·rx and AΔx + Δs − bΔτ = −η·rz.
 * The corrections are combined to minimise the error (generalised conjugate residuals), so that the few directions
 * which the regularisation distorts are mended in as many steps.
 */
export class Refinement {
  private readonly corrections: Correction[] = [];
  /** The errors of both equations, each in units of its target. */
  private readonly error: Float64Array;
  private readonly ex: Float64Array;
  private readonly ez: Float64Array;
  private dualTarget = 1;
  private primalTarget = 1;

  constructor(
    private readonly form: StandardForm,
    private readonly newton: Newton,
    private readonly point: Iterate,
  ) {
    this.ex = new Float64Array(form.matrix.columns);
    this.ez = new Float64Array(form.matrix.rows);
    this.error = new Float64Array(this.ex.length + this.ez.length);
  }

  /** The error of the last refined step, in units of its target. */
  get remainder(): number {
    return largestSize(this.error);
  }

  /** Improves a step in place. Residuals count as no smaller than `floor`. */
  *refine(step: Direction, floor: number): Work<void> {
    const { error, point } = this;
    this.dualTarget = FORCING * Math.max(largestSize(point.rx), floor);
    this.primalTarget = FORCING * Math.max(largestSize(point.rz, 0, this.form.layout.firstBound), floor);
    this.measure(step, error);
    for (
      let count = 0, failures = 0;
      count < MAX_CORRECTIONS && failures < MAX_FAILURES && this.remainder > 1;
      count++
    ) {
      const before = dot(error, error);
      const correction = yield* this.nextCorrection(count);
      if (!correction) break;
      const share = dot(error, correction.effect);
      combine(1, error, -share, correction.effect, error);
      mix(1, step, -share, correction);
      if (dot(error, error) > POOR_PROGRESS ** 2 * before) failures++;
    }
  }

  private *nextCorrection(index: number): Work<Correction | undefined> {
    const { error, ex, ez, corrections } = this;
    for (let j = 0; j < ex.length; j++) ex[j] = error[j] * this.dualTarget;
    for (let i = 0; i < ez.length; i++) ez[i] = error[ex.length + i] * this.primalTarget;
    corrections[index] ??= { ...direction(this.form), effect: new Float64Array(error.length) };
    const correction = corrections[index];
    const { effect } = correction;
    yield* this.newton.correction(ex, ez, correction);
    this.measure(correction, effect);
    for (const earlier of corrections.slice(0, index)) {
      const share = dot(effect, earlier.effect);
      combine(1, effect, -share, earlier.effect, effect);
      mix(1, correction, -share, earlier);
    }
    const scale = 1 / Math.sqrt(dot(effect, effect));
    if (!(scale > 0 && scale < Infinity)) return undefined;
    combine(scale, effect, 0, effect, effect);
    mix(scale, correction, 0, correction);
    return correction;
  }

  /** The weighted left sides minus the right sides. On semidefinite rows the second equation holds by construction. */
  private measure({ x, s, z, eta, theta }: Direction, into: Float64Array): void {
    const { form, ex, ez } = this;
    const { rx, rz, tau } = this.point;
    combine(eta, rx, theta * tau, form.costs, ex);
    if (form.quadratic.nonzeros > 0) multiplySymmetric(form.quadratic, x, { into: ex, beta: 1 });
    addTransposedProduct(1, form.matrix, z, ex);
    addTransposedProduct(1, form.blockMatrix, z, ex);
    for (let i = 0; i < ez.length; i++) ez[i] = eta * rz[i] + s[i] - theta * tau * form.constants[i];
    addProduct(1, form.matrix, x, ez);
    const { firstBound } = form.layout;
    for (let j = 0; j < ex.length; j++) into[j] = ex[j] / this.dualTarget;
    for (let i = 0; i < firstBound; i++) into[ex.length + i] = ez[i] / this.primalTarget;
  }
}

/** into = α·into + β·other. */
function mix(alpha: number, into: Direction, beta: number, other: Direction): void {
  combine(alpha, into.x, beta, other.x, into.x);
  combine(alpha, into.s, beta, other.s, into.s);
  combine(alpha, into.z, beta, other.z, into.z);
  into.theta = alpha * into.theta + beta * other.theta;
}
