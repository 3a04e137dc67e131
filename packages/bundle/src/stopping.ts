// When to stop. A run is `optimal` as soon as a true lower bound lies within the tolerance. Without one, it waits until
// the predicted descent has stayed within the tolerance for a while, because a flat direction shows only slowly.
// It is then `optimal` if the cuts rule out a better point within the horizon. If they do not, and are no longer
// getting closer to that, it is `near_optimal`, though a small problem first gets probes with longer steps.
// Up to those probes the steps do not depend on the tolerance, and each condition holds for a looser one too.
import type { Status } from "@minorant/core";

/** What the stopping test remembers of one iteration. */
export interface Observation {
  /** The value at the centre. */
  readonly value: number;
  readonly predictedDescent: number;
  /** The gap that the cuts prove within the horizon. */
  readonly localGap: number;
  /** Whether the last trial point was outside the domain for no stated reason, so that the step is short by force. */
  readonly isBlocked: boolean;
}

export interface Circumstances {
  readonly tolerance: number;
  /** The distance from the centre's value to the true lower bound. */
  readonly trueGap: number;
  /** What the errors of the oracles or of the arithmetic hide. */
  readonly noise: number;
  readonly dimension: number;
  /** Whether the weight rule keeps the prediction near the gap. If not, a small one may be due to the weight alone. */
  readonly tracksGap: boolean;
}

/** The recent past of a run. It outlives a call of `solve`, so that a run in small steps ends too. */
export interface History {
  readonly count: number;
  readonly recent: readonly Observation[];
}

/** The iterations in which a weight that falls as fast as it may would uncover a flat direction. */
const SHORT_WINDOW = 10;
/** Without a proof, the prediction must have held for so many iterations, and for this share of the run. */
const LONG_WINDOW = { least: 15, share: 1 / 8 };
/** A proof is still on its way if its gap has fallen by this factor within that window. */
const PROOF_PROGRESS = 3;
/** A search of the model for a proof costs as much as several iterations, so there are about so many as the run doubles. */
const SEARCHES = 8;

export class StoppingTest {
  /** Whether the run seemed to be within the tolerance at the last iteration. */
  isConfirming = false;
  private count = 0;
  private nextSearch = 0;
  private recent: Observation[] = [];
  /** The iteration and the value at which the probes began. They end once a whole tolerance has been gained. */
  private probes: { readonly since: number; readonly value: number } | undefined;

  /** After a change of the problem, or from a snapshot. */
  restart({ count, recent }: History = { count: 0, recent: [] }): void {
    this.count = count;
    this.nextSearch = 0;
    this.recent = recent.slice();
    this.isConfirming = false;
    this.probes = undefined;
  }

  get history(): History {
    return { count: this.count, recent: this.recent.slice(-this.window - 1) };
  }

  /** Whether each step is to be so long that it is predicted to gain the tolerance. */
  get isProbing(): boolean {
    return this.probes !== undefined;
  }

  get isSearchDue(): boolean {
    const stride = 2 ** Math.floor(Math.log2(Math.max(this.count / SEARCHES, 1)));
    return this.count >= this.nextSearch && this.count % stride === 0;
  }

  /** After a search that was too hard for its solver. The next would be so too, until the model has changed a good deal. */
  postponeSearch(): void {
    this.nextSearch = this.count + this.window / 2;
  }

  statusAt(now: Observation, { tolerance, trueGap, noise, dimension, tracksGap }: Circumstances): Status | undefined {
    const level = Math.max(tolerance, noise);
    if (this.probes && this.probes.value - now.value > level) this.probes = undefined;
    this.record(this.probes ? { ...now, predictedDescent: 0 } : now);
    this.isConfirming = this.isProbing || now.predictedDescent <= level;
    if (trueGap <= tolerance) return "optimal";
    if (!this.isConfirming) return undefined;
    if (!tracksGap) this.probes ??= { since: this.count, value: now.value };
    if (now.localGap <= tolerance) return this.isCalm(SHORT_WINDOW, level) ? "optimal" : undefined;

    const { window, recent } = this;
    if (!this.isCalm(window, level)) return undefined;
    if (recent.slice(-window).some(({ isBlocked }) => isBlocked)) return "numerical_failure";
    if (noise > tolerance) return "near_optimal";
    const [before, after] = [recent[recent.length - 1 - window], recent[recent.length - 1]];
    if (PROOF_PROGRESS * after.localGap < before.localGap) return undefined;
    // Probes can close the model around the centre only if there are more of them than variables.
    if (dimension < window) this.probes ??= { since: this.count, value: now.value };
    return this.probes && this.count - this.probes.since < window ? undefined : "near_optimal";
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

  /**
   * Whether the gap seems to have been within the level for so many iterations. Their mean prediction alone is often
   * too low in a slow run, so twice their gain is added.
   */
  private isCalm(window: number, level: number): boolean {
    const { recent } = this;
    const last = recent.length - 1;
    if (last < window) return false;
    let sum = 0;
    for (let k = 0; k < window; k++) sum += recent[last - k].predictedDescent;
    return sum / window + 2 * (recent[last - window].value - recent[last].value) <= level;
  }
}
