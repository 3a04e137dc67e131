// Over-relaxation near 2 hardly damps short waves. Where the optimum is degenerate, as on graphs with many triangles,
// they keep eigenvalues of Z far below 0. Smoothing lowers the factor to 1 before each assessment. It would slow every
// other problem, so it is put on trial first.
import type { Work } from "../../proof/cholesky.js";

export interface Smoothing {
  /** Whether the factor is high enough for smoothing to matter. */
  readonly isRough: boolean;
  isSmoothing: boolean;
}

/** With no sign of trouble, the first look comes at this many iterations, and each later one at twice as many. */
const FIRST_LOOK = 700;
/** Smoothing stays if one interval of it divides the eigenvalue by this. One that a low rank causes does not move. */
const LEAST_GAIN = 1.5;

export class SmoothingTrial {
  private due = FIRST_LOOK;
  /** The eigenvalue without smoothing, while the trial runs. */
  private before: number | undefined;

  constructor(private readonly smoothing: Smoothing) {}

  get isSmoothing(): boolean {
    return this.smoothing.isSmoothing;
  }

  /** A new rank needs a new trial. */
  reset(): void {
    this.smoothing.isSmoothing = false;
    this.due = FIRST_LOOK;
  }

  /** Starts a trial if one is due or there is trouble, and `estimate` finds an eigenvalue above `harmless`. */
  *start(iterations: number, isTroubled: boolean, harmless: number, estimate: () => Work<number>): Work<boolean> {
    const { smoothing } = this;
    const isDue = iterations >= this.due || (isTroubled && this.due === FIRST_LOOK);
    if (!isDue || !smoothing.isRough || smoothing.isSmoothing) return false;
    this.due = 2 * Math.max(FIRST_LOOK, iterations);
    const eigenvalue = yield* estimate();
    smoothing.isSmoothing = eigenvalue > harmless;
    if (smoothing.isSmoothing) this.before = eigenvalue;
    return smoothing.isSmoothing;
  }

  /** Ends a trial that runs, and says whether smoothing has won it. */
  *end(estimate: () => Work<number>): Work<boolean> {
    const { before, smoothing } = this;
    if (before === undefined) return false;
    this.before = undefined;
    smoothing.isSmoothing = LEAST_GAIN * (yield* estimate()) < before;
    return smoothing.isSmoothing;
  }
}
