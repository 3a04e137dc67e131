/** What a subproblem proves: f(y) ≥ f(centre) − error − slope · ‖y − centre‖ on the ground set, in the metric's norm. */
export interface Linearization {
  readonly predictedDescent: number;
  readonly error: number;
  readonly slope: number;
}

/** `lengthen` asks for the subproblem again with a smaller weight. */
export type Verdict = "evaluate" | "lengthen" | "optimal" | "near_optimal";

/** The radius of the proof is the distance over which the last so many tolerances were gained. */
const GAIN = 100;
/** Probes look no further than this multiple of the centre's own size. */
const HORIZON = 1e3;
/**
 * A function that has shown neither a gain nor a kink may just be very flat. Unless it stays within the tolerance as
 * far as `horizon`, it is followed by up to `steps` steps, the first of which is to gain `share` of the tolerance.
 * A slope below `cancelled` times that of the last subgradient is what rounding has left of it.
 */
const FLAT = { horizon: 1e9, steps: 20, share: 1e-6, cancelled: 1e-6 };
/** The fewest probes, and the fewest evaluations before a proof is given up. Long runs get more of both. */
const PROBES = 10;
const PATIENCE = 1000;
/** The descent steps that are remembered. */
const HISTORY = 2000;

/**
 * Decides when to stop. A small predicted descent proves little, since too large a weight also gives one. So the
 * weight is lowered until the aggregate rules out a gain of one tolerance within the radius over which the last
 * hundred were gained. Then a few probes with ever longer steps look for a flat direction that was missed.
 */
export class StoppingTest {
  /** The gain and the length of each recent descent step. */
  history: { readonly gain: number; readonly length: number }[] = [];
  /** Since the last gain of a whole tolerance: evaluations after the descent was first small, and after the proof. */
  private confirmations = 0;
  private probes = 0;
  private gained = 0;
  private relativeTolerance = 0;
  /** The length of the objective's last subgradient. */
  lastSlope = 0;

  /** A proof goes on across runs, so that a run in small steps ends too, unless the tolerance has changed. */
  begin(relativeTolerance: number): void {
    if (relativeTolerance !== this.relativeTolerance) this.restart();
    this.relativeTolerance = relativeTolerance;
  }

  /** Forgets what it has proved, but not the scale that it has learnt. */
  restart(): void {
    this.confirmations = 0;
    this.probes = 0;
    this.gained = 0;
  }

  recordDescent(gain: number, length: number, tolerance: number): void {
    if (this.history.push({ gain, length }) > 2 * HISTORY) this.history = this.history.slice(-HISTORY);
    this.gained += gain;
    if (this.gained > tolerance) this.restart();
  }

  /** Whether the weight has been lowered for the proof. */
  get isConfirming(): boolean {
    return this.confirmations > 0;
  }

  /** `size` gives the norm of 1 + |centre|, and the extra work is measured by the `work` so far. */
  judge(
    model: Linearization,
    tolerance: number,
    size: () => number,
    work: { readonly iterations: number; readonly nullSteps: number },
  ): Verdict {
    const { iterations, nullSteps } = work;
    if (model.predictedDescent > tolerance) {
      if (this.probes > 0 && this.probes++ > PROBES + Math.min(iterations / 20, 4 * PROBES)) return "optimal";
      if (this.confirmations > 0 && this.confirmations++ > PATIENCE + iterations / 2) return "near_optimal";
      return "evaluate";
    }
    this.confirmations ||= 1;
    const reach = (tolerance - Math.max(model.error, 0)) / model.slope;
    const learnt = this.radius(tolerance);
    const isFlat = learnt === undefined && nullSteps === 0 && model.slope > FLAT.cancelled * this.lastSlope;
    if (isFlat && iterations < FLAT.steps && reach < FLAT.horizon * size())
      return model.predictedDescent > FLAT.share * tolerance ? "evaluate" : "lengthen";
    const radius = learnt ?? size() / 100;
    if (model.slope === 0 || reach >= HORIZON * size() + radius) return "optimal";
    if (reach >= radius) this.probes ||= 1;
    return "lengthen";
  }

  /** Steps add up like a random walk, and a step that gained more than is needed counts as on a parabola. */
  private radius(tolerance: number): number | undefined {
    let missing = GAIN * tolerance;
    let square = 0;
    for (let k = this.history.length - 1; k >= 0; k--) {
      const { gain, length } = this.history[k];
      square += length * length * Math.min(1, missing / gain);
      missing -= gain;
      if (missing <= 0) return Math.sqrt(square);
    }
    return undefined;
  }
}
