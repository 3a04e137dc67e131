import { type Progress, RunMonitor, type RunOptions, type StopReason } from "@minorant/core";
import type { Settings } from "./runtime.js";

/** The codes of HiGHS's C interface. */
export const MODEL_STATUS = {
  optimal: 7,
  infeasible: 8,
  unboundedOrInfeasible: 9,
  unbounded: 10,
  timeLimit: 13,
  iterationLimit: 14,
  solutionLimit: 16,
  interrupted: 17,
} as const;
export const CALLBACK = { simplexInterrupt: 1, mipSolution: 3, mipInterrupt: 6 } as const;
export const LARGEST_COUNT = 2 ** 31 - 1;

/** HiGHS calls back at every pivot, which is far more often than anyone wants to hear. */
const REPORT_INTERVAL = 0.05;
const FIRST_SLICE = 1;

/**
 * Watches the limits from inside HiGHS, which cannot yield. It also carries an error of the user's callback past
 * HiGHS's own frames, which must not be unwound.
 */
export class Watch {
  /** Why the run has to end. It is never taken back. */
  stop: StopReason | undefined;
  private readonly monitor: RunMonitor;
  private lastReport = -Infinity;
  private slice: number;
  private failure: { error: unknown } | undefined;

  constructor(private readonly options: RunOptions) {
    this.monitor = new RunMonitor(options);
    this.slice = options.signal ? FIRST_SLICE : Infinity;
  }

  get seconds(): number {
    return this.monitor.seconds;
  }

  /** The time limit and the seed of the next call. */
  settings(): Settings {
    const { timeLimit = Infinity, seed = 0 } = this.options;
    const seconds = Math.min(this.slice, Math.max(0, timeLimit - this.seconds));
    return { random_seed: Math.abs(seed) % LARGEST_COUNT, ...(seconds < Infinity && { time_limit: seconds }) };
  }

  /**
   * HiGHS has used up its time. A signal can fire only while the event loop runs, so a run that has one is cut into
   * slices. They double, which bounds the work that the restarts lose.
   */
  timeIsUp(): void {
    if (this.seconds >= (this.options.timeLimit ?? Infinity)) this.stop ??= "time_limit";
    this.slice *= 2;
  }

  /** Whether HiGHS has to be interrupted. */
  poll(progress: () => Omit<Progress, "seconds">): boolean {
    if (!this.stop && this.seconds - this.lastReport >= REPORT_INTERVAL) {
      this.guard(() => this.monitor.report(progress()));
      this.lastReport = this.seconds;
    }
    return this.stop !== undefined;
  }

  /** Runs the user's code, which may give a reason to stop. */
  guard(callback: () => StopReason | undefined): void {
    try {
      const reason = callback();
      this.stop ??= reason;
    } catch (error) {
      this.failure ??= { error };
      this.stop = "interrupted";
    }
  }

  /** Throws what the callback threw, once HiGHS has returned. */
  rethrow(): void {
    if (this.failure) throw this.failure.error;
  }
}
