// Over-relaxation near 2 hardly damps short waves. Where the optimum is degenerate, as on graphs with many triangles,
// they keep eigenvalues of Z far below 0. Cooling lowers the factor to 1 before each assessment. It would slow every
// other problem, so it is put on trial first.
import type { Work } from "../proof/cholesky.js";

export interface Cooling {
  /** Whether the factor is high enough for cooling to matter. */
  readonly isHot: boolean;
  isCooling: boolean;
}

/** With no sign of trouble, the first look comes at this many iterations, and each later one at twice as many. */
const FIRST_LOOK = 700;
/** Cooling stays if one interval of it divides the eigenvalue by this. One that a low rank causes does not move. */
const LEAST_GAIN = 1.5;

export class CoolingTrial {
  private due = FIRST_LOOK;
  /** The eigenvalue without cooling, while the trial runs. */
  private before: number | undefined;

  constructor(private readonly cooling: Cooling) {}

  get isCooling(): boolean {
    return this.cooling.isCooling;
  }

  /** A new rank needs a new trial. */
  reset(): void {
    this.cooling.isCooling = false;
    this.due = FIRST_LOOK;
  }

  /** Starts a trial if one is due or there is trouble, and `estimate` finds an eigenvalue above `harmless`. */
  *start(iterations: number, isTroubled: boolean, harmless: number, estimate: () => Work<number>): Work<boolean> {
    const { cooling } = this;
    const isDue = iterations >= this.due || (isTroubled && this.due === FIRST_LOOK);
    if (!isDue || !cooling.isHot || cooling.isCooling) return false;
    this.due = 2 * Math.max(FIRST_LOOK, iterations);
    const eigenvalue = yield* estimate();
    cooling.isCooling = eigenvalue > harmless;
    if (cooling.isCooling) this.before = eigenvalue;
    return cooling.isCooling;
  }

  /** Ends a trial that runs, and says whether cooling has won it. */
  *end(estimate: () => Work<number>): Work<boolean> {
    const { before, cooling } = this;
    if (before === undefined) return false;
    this.before = undefined;
    cooling.isCooling = LEAST_GAIN * (yield* estimate()) < before;
    return cooling.isCooling;
  }
}
