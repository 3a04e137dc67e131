// The alternating direction method of multipliers, as the Douglas–Rachford iteration v ← v + α(Ax + b − Π(v)), where x
// minimises the augmented Lagrangian for the slack and the multiplier of v.

import type { Work } from "@minorant/core";
import { addScaled, norm } from "@minorant/linalg";
import { Anderson } from "./anderson.js";
import type { Iterate } from "./iterate.js";
import type { NormalMatrix } from "./normal-matrix.js";

/** α. The iteration converges for any value between 0 and 2, and usually fastest above 1. */
const RELAXATION = 1.6;
/** The iterates that Anderson's method combines. Three times as many save few iterations, and each costs two vectors. */
export const HISTORY = 10;

/** ADMM with Anderson's acceleration. */
export class Admm {
  private readonly anderson: Anderson;
  private readonly gradient: Float64Array;
  private readonly change: Float64Array;
  private readonly rows: Float64Array;

  constructor(
    private readonly point: Iterate,
    private readonly normal: NormalMatrix,
  ) {
    this.anderson = new Anderson(point.v.length, HISTORY);
    this.gradient = new Float64Array(point.x.length);
    this.change = new Float64Array(point.x.length);
    this.rows = new Float64Array(point.v.length);
  }

  /** Forgets the earlier iterates. Call it when anything else has changed the point, the penalty or the scales. */
  *restart(): Work<void> {
    this.anderson.reset();
    this.point.join();
    this.point.updateActivity();
    yield* this.minimize();
  }

  /** One iteration. It leaves the point's primal residual up to date. */
  *step(): Work<void> {
    const { point, anderson } = this;
    const { v, primalResidual } = point;
    const size = norm(primalResidual);
    anderson.advance(v, RELAXATION, primalResidual);
    point.split();
    yield* this.minimize();
    if (!anderson.hasExtrapolated || norm(primalResidual) <= size) return;
    // The plain iteration never raises the residual, so it replaces an extrapolation that does.
    yield;
    anderson.retreat(v);
    point.split();
    yield* this.minimize();
  }

  /** Solves for the change of x, so that the error of one solve is mended by the next. */
  private *minimize(): Work<void> {
    const { point, normal, gradient, change, rows } = this;
    const { x, v, s, activity, penalty, form } = point;
    for (let i = 0; i < v.length; i++) rows[i] = activity[i] + v[i] - 2 * s[i];
    point.writeGradient(gradient);
    form.addTransposedProduct(penalty, rows, gradient);
    yield* normal.solve(gradient, change);
    addScaled(-1 / penalty, change, x);
    point.updateActivity();
    point.updatePrimalResidual();
  }
}
