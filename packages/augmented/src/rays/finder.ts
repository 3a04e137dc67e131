// Without a solution the iterates run away, and their differences tend to a proof of that: those of y to a dual ray,
// and those of x to a ray (Banjac, Goulart, Stellato and Boyd, 2019).

import type { Work } from "@minorant/core";
import { dot, norm } from "@minorant/linalg";
import { polishDualRay, polishRay } from "@minorant/problem";
import type { Iterate } from "../method/iterate.js";
import type { NormalMatrix } from "../method/normal-matrix.js";
import { NO_VALUES, type Outcome, raiseDiagonals } from "../termination.js";
import { InwardMover } from "./inward.js";

/** The iterations between two looks: at least so many, and this share of the run. */
const SHORTEST_WAIT = 20;
const WAIT_SHARE = 0.1;
/** Polishing may cost hundreds of iterations. After it has failed, the next look waits for this share of the run. */
const RETRY_SHARE = 0.5;
/** A difference is only worth polishing if its error is below this share of its gain. */
const NEAR_RAY = 1e-2;
/** The room inside the cones that is tried for, relative to the ray. A ray on a face has none, so that comes first. */
const MARGINS = [0, 1e-2, 1e-5];

/** Watches the iterates for a proof of infeasibility or of dual infeasibility. */
export class RayFinder {
  private last: { x: Float64Array; y: Float64Array } | undefined;
  private nextLook = 0;
  /** Whether the current look has got as far as polishing. */
  private hasPolished = false;

  constructor(
    private readonly point: Iterate,
    private readonly normal: NormalMatrix,
  ) {}

  *consider(): Work<Outcome | undefined> {
    const { x, y, form, effort } = this.point;
    if (effort.iterations < this.nextLook) return undefined;
    const { last } = this;
    this.last = { x: x.slice(), y: y.map((value, i) => value * form.scales[i]) };
    const began = effort.iterations;
    this.hasPolished = false;
    const outcome =
      last &&
      ((yield* this.tryDualRay(y.map((value, i) => value - last.y[i] / form.scales[i]))) ??
        (yield* this.tryRay(x.map((value, j) => value - last.x[j]))));
    // Failed attempts may take at most half of the run.
    const spent = effort.iterations - began;
    const share = this.hasPolished ? RETRY_SHARE : WAIT_SHARE;
    this.nextLook = effort.iterations + Math.max(SHORTEST_WAIT, share * effort.iterations, spent);
    return outcome;
  }

  private *tryDualRay(change: Float64Array): Work<Outcome | undefined> {
    const { x, form, primalResidual } = this.point;
    const { stacked, scales } = form;
    const remainder = new Float64Array(x.length);
    form.addTransposedProduct(1, change, remainder);
    const error = remainder.reduce((sum, value, j) => sum + Math.abs(value) * (1 + Math.abs(x[j])), 0);
    const gain = -dot(change, primalResidual);
    if (!(error < NEAR_RAY * gain)) return undefined;
    const mover = new InwardMover(this.point, this.normal);
    // Polishing is dear, so it is spared where a slack of the present size could account for the whole gain.
    if (!(mover.dualDistance(change) * this.point.slackSize() < gain)) return undefined;
    this.hasPolished = true;
    for (const margin of MARGINS) {
      const y = margin === 0 ? change : yield* mover.moveDualRay(change, margin);
      const near = stacked.dualsOf(stacked.withDualSigns(y.map((value, i) => value * scales[i])));
      const dualRay = polishDualRay(stacked.problem, raiseDiagonals(near));
      if (dualRay) return { status: "infeasible", ...NO_VALUES, dualRay };
    }
    return undefined;
  }

  private *tryRay(change: Float64Array): Work<Outcome | undefined> {
    const { y, form, dualResidual } = this.point;
    const gain = -dot(form.costs, change);
    // Along a ray the multipliers stay complementary and the objective is linear, so the dual residual has all the gain.
    const error = Math.abs(gain + dot(dualResidual, change));
    if (!(error < NEAR_RAY * gain)) return undefined;
    const mover = new InwardMover(this.point, this.normal);
    // Likewise for a multiplier of the present size.
    if (!(mover.distance(change) * norm(y) < gain)) return undefined;
    this.hasPolished = true;
    for (const margin of MARGINS) {
      const ray = polishRay(form.stacked.problem, margin === 0 ? change : yield* mover.moveRay(change, margin));
      if (ray) return { status: "dual_infeasible", ...NO_VALUES, ray };
    }
    return undefined;
  }
}
