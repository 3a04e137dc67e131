import type { Measures } from "./method/iterate.js";

/** A run makes progress when it cuts the error of some outcome to this share of what it was at the last progress. */
const PROGRESS = 0.6;
/** The iterations without progress that end a run: many while the error is large, and few once it is small. */
const EARLY_PATIENCE = 60;
const LATE_PATIENCE = 8;
const LATE_ERROR = 1e-4;
/** A step that rounding has spoilt counts as this many iterations. */
const INACCURATE_STEP = 3;

/** Tells when more iterations are of no use. Every run ends, as no error can make progress below the rounding unit. */
export class StallDetector {
  private readonly best = [Infinity, Infinity, Infinity, Infinity];
  private idle = 0;

  isStalled(measures: Measures, checkedError: number, accurate: boolean): boolean {
    const { best } = this;
    this.idle += accurate ? 1 : INACCURATE_STEP;
    [measures.error, measures.rayError, measures.dualRayError, checkedError].forEach((error, k) => {
      if (!(error < PROGRESS * best[k]) || best[k] < Number.EPSILON) return;
      best[k] = error;
      this.idle = 0;
    });
    return this.idle >= (best[0] < LATE_ERROR ? LATE_PATIENCE : EARLY_PATIENCE);
  }
}
