// The method of multipliers with semismooth Newton steps (Zhao, Sun and Toh, 2010). For the multiplier ȳ it minimises
// φ(x) = f(x)/σ + ‖v − Π(v)‖²/2 with v = Ax + b − ȳ/σ. The gradient of φ is the dual residual over σ, and
// P/σ + A'(I − J)A is a generalised Hessian.

import type { Work } from "@minorant/core";
import { addScaled, dot, multiplySymmetric } from "@minorant/linalg";
import { conjugateGradient } from "./conjugate-gradient.js";
import type { Iterate } from "./iterate.js";
import type { NormalMatrix } from "./normal-matrix.js";

/** The Hessian changes with every eigenvalue that crosses zero, so an exact direction would be wasted. */
const DIRECTION_ACCURACY = 0.2;
const MOST_PRODUCTS = 200;
/** The Hessian is often singular, so a multiple of A'A + R is added (Levenberg and Marquardt). It starts at this size… */
const FIRST_DAMPING = 1e-3;
/** …and never falls below the rounding of the Hessian's products. */
const LEAST_DAMPING = 1e-12;
/** Armijo's share of the decrease that the slope predicts. */
const SUFFICIENT_DECREASE = 1e-4;
/** Each trial at least halves the step, and a step shorter than all these is lost in rounding. */
const MOST_TRIALS = 12;

/** Minimises the augmented Lagrangian over x. Each call leaves both residuals of the point up to date. */
export class Newton {
  /** ȳ. */
  private readonly center: Float64Array;
  private readonly direction: Float64Array;
  private readonly weighted: Float64Array;
  private damping = FIRST_DAMPING;

  constructor(
    private readonly point: Iterate,
    private readonly normal: NormalMatrix,
  ) {
    this.center = new Float64Array(point.y.length);
    this.direction = new Float64Array(point.x.length);
    this.weighted = new Float64Array(point.y.length);
  }

  /** Takes the point's multiplier as ȳ. */
  recenter(): void {
    this.center.set(this.point.y);
    this.evaluate();
  }

  /** The size of the gradient of φ, in the norm of M⁻¹, over that of the multiplier's step (y − ȳ)/σ. */
  inexactness(): number {
    const { dualResidual, primalResidual, penalty } = this.point;
    this.normal.precondition(dualResidual, this.direction);
    return Math.sqrt(dot(dualResidual, this.direction) / dot(primalResidual, primalResidual)) / penalty;
  }

  *step(): Work<void> {
    const { point, normal, direction, weighted, damping } = this;
    const weigh = (image: Float64Array) => {
      point.projector.differentiate(point.v, image, weighted);
      point.effort.products++;
      return addScaled(damping, image, weighted);
    };
    const system = {
      multiply: (d: Float64Array, into: Float64Array) => normal.multiplyWeighted(d, weigh, damping, into),
      precondition: (r: Float64Array, into: Float64Array) => normal.precondition(r, into),
      reduction: DIRECTION_ACCURACY,
      mostProducts: MOST_PRODUCTS,
    };
    const descent = point.dualResidual.map((value) => -value / point.penalty);
    yield* conjugateGradient(system, descent, direction);
    const step = yield* this.search();
    this.damping = step === 1 ? Math.max(damping / 4, LEAST_DAMPING) : Math.min((2 * damping) / step, 1);
  }

  /** Backtracks along the direction until σφ has fallen enough, and returns the step. */
  private *search(): Work<number> {
    const { point, direction } = this;
    const { x, y, form, penalty } = point;
    const origin = x.slice();
    const slope = dot(point.dualResidual, direction);
    const curved = multiplySymmetric(form.quadratic, direction);
    const linear = dot(form.costs, direction) + dot(curved, x);
    const curvature = dot(curved, direction);
    const squares = dot(y, y);
    for (let step = 1, trial = 1; ; trial++) {
      x.set(origin);
      addScaled(step, direction, x);
      this.evaluate();
      const change = step * (linear + (step * curvature) / 2) + (dot(y, y) - squares) / (2 * penalty);
      const newSlope = dot(point.dualResidual, direction);
      // A convex function that still falls has fallen, which holds also where rounding hides the change.
      if (change <= SUFFICIENT_DECREASE * step * slope || !(newSlope > 0) || trial === MOST_TRIALS) return step;
      // The slope is convex in the step more often than not, so its root lies beyond that of the secant.
      const secant = slope / (slope - newSlope);
      step *= Math.max(0.1, Math.min(1.5 * secant, 0.5));
      yield;
    }
  }

  private evaluate(): void {
    const { point, center } = this;
    const { v, activity, penalty } = point;
    point.updateActivity();
    for (let i = 0; i < v.length; i++) v[i] = activity[i] - center[i] / penalty;
    point.split({ differentiable: true });
    point.updatePrimalResidual();
    point.updateDualResidual();
  }
}
