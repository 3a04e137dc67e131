// Without a solution the iterates run away, and their differences tend to a proof of that: those of y to a dual ray,
// and those of x to a ray (Banjac, Goulart, Stellato and Boyd, 2019).
import { dot } from "@minorant/linalg";
import { polishDualRay, polishRay } from "@minorant/problem";
import { NO_VALUES, type Outcome, raiseDiagonals } from "./judge.js";
import type { Iterate } from "./method/iterate.js";

/** The iterations between two looks: at least so many, and this share of the run. */
const SHORTEST_WAIT = 20;
const WAIT_SHARE = 0.1;
/** A difference is only worth polishing if its error, at the size of the other iterate, is below this share of its gain. */
const NEAR_RAY = 1e-2;

/** Watches the iterates for a proof of infeasibility or of dual infeasibility. */
export class RayFinder {
  private last: { x: Float64Array; y: Float64Array } | undefined;
  private nextLook = 0;

  constructor(private readonly point: Iterate) {}

  consider(): Outcome | undefined {
    const { x, y, form, effort } = this.point;
    if (effort.iterations < this.nextLook) return undefined;
    this.nextLook = effort.iterations + Math.max(SHORTEST_WAIT, WAIT_SHARE * effort.iterations);
    const { last } = this;
    this.last = { x: x.slice(), y: y.map((value, i) => value * form.scales[i]) };
    if (!last) return undefined;
    return (
      this.tryDualRay(y.map((value, i) => value - last.y[i] / form.scales[i])) ??
      this.tryRay(x.map((value, j) => value - last.x[j]))
    );
  }

  private tryDualRay(change: Float64Array): Outcome | undefined {
    const { x, form, primalResidual } = this.point;
    const { stacked, scales } = form;
    const remainder = new Float64Array(x.length);
    form.addTransposedProduct(1, change, remainder);
    const error = remainder.reduce((sum, value, j) => sum + Math.abs(value) * (1 + Math.abs(x[j])), 0);
    if (!(error < -NEAR_RAY * dot(change, primalResidual))) return undefined;
    const near = stacked.dualsOf(stacked.withDualSigns(change.map((value, i) => value * scales[i])));
    const dualRay = polishDualRay(stacked.problem, raiseDiagonals(near));
    return dualRay && { status: "infeasible", ...NO_VALUES, dualRay };
  }

  private tryRay(change: Float64Array): Outcome | undefined {
    const { form, dualResidual } = this.point;
    const gain = -dot(form.costs, change);
    // Along a ray the multipliers stay complementary and the objective is linear, so the dual residual has all the gain.
    const error = Math.abs(gain + dot(dualResidual, change));
    if (!(error < NEAR_RAY * gain)) return undefined;
    const ray = polishRay(form.stacked.problem, change);
    return ray && { status: "dual_infeasible", ...NO_VALUES, ray };
  }
}
