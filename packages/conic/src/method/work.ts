/** A computation that yields every few tens of milliseconds, so that the limits of a run are heard. */
export type Work<Result> = Generator<unknown, Result, unknown>;

/** The work of one thread between two yields, in flops of a dense product. */
export const FLOPS_PER_STEP = 3e8;
