// When to stop. A run is `optimal` as soon as a true lower bound lies within the tolerance. Without one, it waits until
// the predicted descent has stayed within the tolerance for a while, because a flat direction shows only slowly.
// It is then `optimal` if the cuts rule out a better point within the horizon. If they do not, and are no longer
// getting closer to that, it is `near_optimal`, though a small problem first gets probes with longer steps.
// Up to those probes the steps do not depend on the tolerance, and each condition holds for a looser one too.
import type { Status } from "@minorant/problem";

/** What the stopping test knows of one iteration. */
export interface Observation {
  /** The value at the centre. */
  readonly value: number;
  readonly predictedDescent: number;
  /** What the cuts prove within the horizon. */
  readonly localGap: number;
  /** Whether the last trial point was outside the domain for no stated reason, so that the step is short by force. */
  readonly isBlocked: boolean;
}

/** The iterations in which a weight that falls as fast as it may would uncover a flat direction. */
const SHORT_WINDOW = 10;
/** Without a proof, the prediction must have held for so many iterations, and for this share of the run. */
const LONG_WINDOW = { least: 15, share: 1 / 8 };
/** A proof is still on its way if its gap has fallen by this factor within that window. */
const PROOF_PROGRESS = 3;

/** The recent past of a run. It outlives a call of `solve`, so that a run in small steps ends too. */
export interface History {
  readonly count: number;
  readonly recent: readonly Observation[];
}

export class StoppingTest {
  private count = 0;
  private recent: Observation[] = [];
  /** Whether the last prediction was within the tolerance. */
  isConfirming = false;
  /** The iterations for which the steps have been lengthened to the tolerance. */
  private probes = 0;

  /** After a change of the problem, or from a snapshot. */
  restart({ count, recent }: History = { count: 0, recent: [] }): void {
    this.count = count;
    this.recent = recent.slice();
    this.isConfirming = false;
    this.probes = 0;
  }

  get history(): History {
    return { count: this.count, recent: this.recent.slice(-this.window - 1) };
  }

  get isProbing(): boolean {
    return this.probes > 0;
  }

  /** Whether it is time to search the model for a proof, which costs as much as several iterations. */
  get isSearchDue(): boolean {
    return this.count % Math.ceil((this.count + 1) / 32) === 0;
  }

  /** `trueGap` is the distance to the lower bound, and `noise` what the oracles' or the arithmetic's errors hide. */
  judge(now: Observation, trueGap: number, tolerance: number, noise: number, dimension: number): Status | undefined {
    this.record(now);
    const level = Math.max(tolerance, noise);
    this.isConfirming = now.predictedDescent <= level;
    if (trueGap <= tolerance) return "optimal";
    const { window, recent } = this;
    const isCalm = this.isConfirming && this.isCalm(window, level);
    if (!isCalm) this.probes = 0;
    if (!this.isConfirming) return undefined;
    if (now.localGap <= tolerance) return this.isCalm(SHORT_WINDOW, level) ? "optimal" : undefined;
    if (!isCalm) return undefined;
    const earlier = recent[recent.length - 1 - window].localGap;
    if (noise <= tolerance && PROOF_PROGRESS * recent[recent.length - 1].localGap < earlier) return undefined;
    if (recent.slice(-window).some(({ isBlocked }) => isBlocked)) return "numerical_failure";
    // A model needs more cuts than there are variables to close around the centre.
    return noise <= tolerance && dimension < window && this.probes++ < window ? undefined : "near_optimal";
  }

  private get window(): number {
    return LONG_WINDOW.least + Math.floor(LONG_WINDOW.share * this.count);
  }

  /** It keeps the least `localGap` so far, since a proof that was once found is not lost. */
  private record(now: Observation): void {
    const localGap = Math.min(now.localGap, this.recent.at(-1)?.localGap ?? Infinity);
    this.count++;
    if (this.recent.push({ ...now, localGap }) > 2 * this.window) this.recent = this.recent.slice(-this.window - 2);
  }

  /** Whether the gain over the last iterations, and their mean prediction, are within the level. */
  private isCalm(window: number, level: number): boolean {
    const { recent } = this;
    const last = recent.length - 1;
    if (last < window || recent[last - window].value - recent[last].value > level) return false;
    let sum = 0;
    for (let k = 0; k < window; k++) sum += recent[last - k].predictedDescent;
    return sum <= window * level;
  }
}
