/** A run has stalled if its error has not halved in this many iterations, plus a multiple of those before. */
const STALL_ITERATIONS = 4000;
const STALL_MULTIPLE = 2;

/** How the error of a run has fallen. Errors are in units of the tolerance, so the run is over at 1. */
export class ErrorHistory {
  private error = Infinity;
  /** The least error so far, after so much work. */
  private readonly records: { work: number; error: number }[] = [];

  /** `halved` is the iteration at which the error last halved. */
  constructor(public halved: number) {}

  record(iterations: number, work: number, error: number): void {
    const least = this.records.at(-1)?.error ?? Infinity;
    this.records.push({ work, error: Number.isNaN(error) ? least : Math.min(error, least) });
    if (!(error < this.error / 2 && this.error > 1)) return;
    this.error = error;
    this.halved = iterations;
  }

  /** More columns raise the error at first, so the next one counts as progress whatever it is. */
  forgive(): void {
    this.error = Infinity;
  }

  hasStalled(iterations: number): boolean {
    return iterations > STALL_ITERATIONS + (1 + STALL_MULTIPLE) * this.halved;
  }

  /** The work that is left if the error goes on falling as it has in the second half of the run. */
  remainingWork(): number {
    const last = this.records.at(-1);
    const middle = last && this.records.findLast(({ work }) => work <= last.work / 2);
    if (!last || !middle || last.error <= 1) return 0;
    return ((last.work - middle.work) * Math.log(last.error)) / Math.log(middle.error / last.error);
  }
}
