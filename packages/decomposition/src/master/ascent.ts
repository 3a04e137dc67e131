import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { type DualFunction, type Mixture, totalOf } from "./dual-function.js";
import { RestrictedMaster, type RestrictedSolution } from "./restricted.js";

/**
 * `proven`: the restricted master shows that no point is better by more than the tolerance. `empty`: D is −∞
 * everywhere. `diverges`: D seems to have no maximum. `cutoff`: D has passed the cutoff.
 */
export type AscentOutcome = "proven" | "stalled" | "empty" | "diverges" | "cutoff";

export interface BoxStepOptions {
  readonly tolerance: number;
  readonly cutoff?: number;
  readonly maxSteps?: number;
}

/** The share of the predicted gain that an evaluation may be off by. */
const PRECISION_SHARE = 0.1;
/** Steps in a row that bring neither a column nor a gain, after which nothing more is to be had. */
const MAX_IDLE = 6;
/** A box this many times as large as the start is as good as no box. */
export const FAR = 1e9;

/** The maximisation of a dual function: the best point so far, and the box steps that finish and prove it. */
export class Ascent<Source> {
  /** D at `center`, or −∞ while no point of the domain is known. */
  value = -Infinity;
  radius: number;
  /** The last solution of the restricted master. */
  solution: RestrictedSolution<Source> | undefined;
  /** The current weights on the columns, from whichever method is running. */
  mixture: () => Mixture<Source> | undefined = () => this.solution?.mixture;
  readonly farthest: number;

  constructor(
    public dual: DualFunction<Source>,
    public center: Float64Array,
    state: RunState,
    readonly restricted = new RestrictedMaster<Source>(state),
  ) {
    const size = center.reduce((largest, y) => Math.max(largest, Math.abs(y)), 0) || 1;
    this.radius = size / 10;
    const { costs } = dual.frame;
    this.farthest = FAR * costs.reduce((largest, cost) => Math.max(largest, Math.abs(cost)), Math.max(1, size));
  }

  /** Takes note of a value of D. */
  note(point: Float64Array, value: number): void {
    if (value <= this.value) return;
    this.value = value;
    this.center = point;
  }

  /**
   * Cutting planes within a box around the best point (Marsten, Hogan and Blankenship), whose size follows the model's
   * success (Linderoth and Wright). On a polyhedral function it ends after finitely many steps, with a proof.
   */
  *boxSteps({ tolerance, cutoff = Infinity, maxSteps = Infinity }: BoxStepOptions): Method<AscentOutcome> {
    const { dual } = this;
    this.mixture = () => this.solution?.mixture;
    const additions = () => dual.parts.reduce((sum, { pool }) => sum + pool.additions, 0);
    for (let steps = 0, idle = 0; steps < maxSteps && idle < MAX_IDLE; steps++) {
      if (this.value > cutoff) return "cutoff";
      const solution = yield* this.restricted.solve(dual, this.center, this.radius);
      if (typeof solution === "string") {
        if (solution !== "empty") return "stalled";
        const isEmpty = yield* this.restricted.hasEmptyDomain(dual);
        if (isEmpty || !this.widen(10)) return this.value === -Infinity ? "empty" : "stalled";
        continue;
      }
      this.solution = solution;
      const allowance = tolerance * (1 + Math.abs(solution.value));
      const gain = solution.value - this.value;
      if (gain <= allowance) {
        if (solution.isGlobal) return "proven";
        if (!this.widen(4)) return "stalled";
        continue;
      }
      const known = additions();
      const precision = PRECISION_SHARE * (gain < Infinity ? gain : allowance);
      const value = totalOf(dual, solution.point, yield* dual.evaluate(solution.point, precision, -Infinity));
      const success = (value - this.value) / gain;
      idle = additions() > known || success > PRECISION_SHARE || dual.sharpen?.() ? 0 : idle + 1;
      if (value > -Infinity && success < -1) this.radius /= Math.min(-success, 4) ** 0.25;
      if (value === -Infinity && idle > 0) this.radius /= 4;
      this.note(solution.point, value);
      if (success > 0.5 && !solution.isGlobal && !this.widen(2)) return "diverges";
    }
    return "stalled";
  }

  private widen(factor: number): boolean {
    if (this.radius >= this.farthest) return false;
    this.radius *= factor;
    return true;
  }
}
