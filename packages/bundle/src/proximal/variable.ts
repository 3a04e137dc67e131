import type { IndexChange } from "@minorant/modifications";
import type { Metric } from "@minorant/qp";
import type { ProximalTerm, StepReport } from "../interfaces.js";
import { stiffenedMetric } from "./directions.js";
import { reindexMetric } from "./metric.js";
import { DiagonalScaling, type Secant } from "./scaling.js";

/** A few secants mislead, and a new metric makes the subproblem's solver start again. So it waits for so many steps, and for a real change. */
const MIN_STEPS = 12;
const MIN_LOG_CHANGE = 0.1;
/** So many changes of the subgradient are kept for each direction that is to be learnt. */
const SAMPLES_PER_DIRECTION = 3;
/** Below this share of the slope, a change of the slope along the step may be rounding. */
const MIN_CURVATURE = 1e-6;

interface Learnt {
  readonly metric: Metric;
  readonly sums: readonly Float64Array[];
}

/**
 * A metric that is learnt from the subgradients: a diagonal if `scales` is set, and up to `rank` stiff directions.
 * It changes only at descent steps, so the convergence of the null steps is that of a fixed metric.
 */
export class VariableMetric implements ProximalTerm {
  private current: Metric = {};
  private readonly scaling = new DiagonalScaling();
  private changes: Float64Array[] = [];
  private steps = 0;
  private centerSubgradient: Float64Array | undefined;

  constructor(private readonly shape: { readonly scales: boolean; readonly rank: number }) {}

  metric(): Metric {
    return this.current;
  }

  update(report: StepReport): void {
    const { isDescentStep, step } = report;
    const rank = Math.min(this.shape.rank, step.length - 1);
    const secant = this.secant(report);
    if (secant && this.shape.scales) this.scaling.observe(secant);
    if (
      secant &&
      rank > 0 &&
      this.changes.push(secant.change.map((entry) => entry / Math.sqrt(secant.curvature))) >
        SAMPLES_PER_DIRECTION * (rank + 1)
    )
      this.changes.shift();
    if (++this.steps < MIN_STEPS + rank / 4 || !isDescentStep || !secant) return;
    this.steps = 0;
    const diagonal = this.shape.scales ? this.scaling.diagonal() : new Float64Array(step.length).fill(1);
    if (rank > 0)
      this.current = stiffenedMetric(this.changes, diagonal, Math.min(rank, (2 * this.changes.length) / 3) | 0);
    else if (logDistance(diagonal, this.current.diagonal) > MIN_LOG_CHANGE) this.current = { diagonal };
  }

  reindex(change: IndexChange): void {
    this.current = reindexMetric(this.current, change);
    this.scaling.reindex(change);
    this.changes = [];
    this.centerSubgradient = undefined;
  }

  snapshot(): Learnt {
    return { metric: this.current, sums: this.scaling.sums.map((sum) => sum.slice()) };
  }

  restore(snapshot: unknown): void {
    const { metric, sums } = snapshot as Learnt;
    this.current = metric;
    this.scaling.sums = sums.map((sum) => sum.slice());
  }

  private secant({ isDescentStep, subgradient, aggregate, step }: StepReport): Secant | undefined {
    const base = this.centerSubgradient ?? aggregate;
    if (isDescentStep) this.centerSubgradient = subgradient;
    const { diagonal } = this.current;
    const change = new Float64Array(step.length);
    let curvature = 0;
    let size = 0;
    let changeSquare = 0;
    let stepSquare = 0;
    for (let i = 0; i < step.length; i++) {
      // A coordinate that rests on its bound says nothing.
      if (step[i] === 0) continue;
      const scale = diagonal ? diagonal[i] : 1;
      change[i] = subgradient[i] - base[i];
      curvature += change[i] * step[i];
      size += Math.abs(subgradient[i] * step[i]);
      changeSquare += (change[i] * change[i]) / scale;
      stepSquare += step[i] * step[i] * scale;
    }
    if (!(curvature > MIN_CURVATURE * size && changeSquare < Infinity)) return undefined;
    return { change, step, changeWeight: 1 / changeSquare, stepWeight: 1 / stepSquare, curvature };
  }
}

/** The root mean square of log(aᵢ / bᵢ). */
function logDistance(a: Float64Array, b: Float64Array | undefined): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.log(b ? a[i] / b[i] : a[i]) ** 2;
  return Math.sqrt(sum / a.length);
}
