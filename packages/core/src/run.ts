import { checkLimit, checkNumber } from "./options.js";
import type { StopReason } from "./status.js";

/** The state of a run between two steps. A number that is not known is NaN. */
export interface Progress {
  readonly method: string;
  readonly iterations: number;
  readonly seconds: number;
  /** The best value so far. */
  readonly objective: number;
  /** The best value known, or estimated, on the other side of the optimum. The bundle method's is always a true bound. */
  readonly bound: number;
  /** The bundle method's guess of the optimum, which may lie on either side. */
  readonly estimate?: number;
  readonly gap: number;
  readonly oracleCalls?: number;
}

/** The options of a run. */
export interface RunOptions {
  /** `optimal` means within about `tolerance · (1 + |objective|)` of the optimum. Each method has its own default. */
  readonly tolerance?: number;
  /** In seconds. The best point so far comes back. */
  readonly timeLimit?: number;
  readonly maxIterations?: number;
  /** Seeds every random choice, so that a run can be repeated. */
  readonly seed?: number;
  /** Ends the run with the status `interrupted`. */
  readonly signal?: AbortSignal;
  /** Called between steps. Returning `"stop"` ends the run with the status `interrupted`. */
  readonly onProgress?: (progress: Progress) => unknown;
}

/**
 * A method, as a generator. It yields its progress between steps, and is told in return whether to stop.
 * Once told, it returns its best result so far, with that reason as the status.
 */
export type Steps<Result> = Generator<Omit<Progress, "seconds">, Result, StopReason | undefined>;

/** |objective − bound| / (1 + |objective|). */
export function relativeGap(objective: number, bound: number): number {
  return Math.abs(objective - bound) / (1 + Math.abs(objective));
}

/** How long an asynchronous run may hold the event loop: short enough for a page or Ctrl-C to feel prompt. */
const TIME_SLICE_MS = 30;

/** Watches the clock, the limits, the signal and the callback of one run. */
export class RunMonitor {
  private readonly began = performance.now();
  private sliceBegan = this.began;
  private reason: StopReason | undefined;

  constructor(private readonly options: RunOptions) {
    const { tolerance, timeLimit, maxIterations, seed } = options;
    checkNumber("tolerance", tolerance, "a number between 0 and 1", (value) => value > 0 && value < 1);
    checkNumber("timeLimit", timeLimit, "a number of seconds, 0 or more", (value) => value >= 0);
    checkLimit("maxIterations", maxIterations, 0);
    checkNumber("seed", seed, "a whole number", Number.isInteger);
  }

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  /** Passes the progress on, and says whether the run has to stop. A reason to stop is never taken back. */
  report(progress: Omit<Progress, "seconds">): StopReason | undefined {
    const { onProgress, signal, timeLimit = Infinity, maxIterations = Infinity } = this.options;
    const { seconds } = this;
    if (onProgress?.({ ...progress, seconds }) === "stop" || signal?.aborted) this.reason ??= "interrupted";
    if (seconds >= timeLimit) this.reason ??= "time_limit";
    if (progress.iterations >= maxIterations) this.reason ??= "iteration_limit";
    return this.reason;
  }

  /** Lets the event loop run, if this run has held it for a whole time slice. */
  async pause(): Promise<void> {
    if (performance.now() - this.sliceBegan < TIME_SLICE_MS) return;
    await nextTask();
    this.sliceBegan = performance.now();
  }
}

/**
 * Node's `setImmediate` where it exists, because a timer waits at least a millisecond. It takes two to be sure of a whole
 * turn of the event loop, in which a signal is heard.
 */
function nextTask(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => void };
  return new Promise((resolve) => (setImmediate ? setImmediate(() => setImmediate(resolve)) : setTimeout(resolve)));
}

/** Runs a method to its end. */
export function runSteps<Result>(steps: Steps<Result>, options: RunOptions = {}): Result {
  const monitor = new RunMonitor(options);
  let step = steps.next();
  while (!step.done) step = steps.next(monitor.report(step.value));
  return step.value;
}

/** Runs a method to its end, and lets the event loop run between its steps. */
export async function runStepsAsync<Result>(steps: Steps<Result>, options: RunOptions = {}): Promise<Result> {
  const monitor = new RunMonitor(options);
  let step = steps.next();
  while (!step.done) {
    await monitor.pause();
    step = steps.next(monitor.report(step.value));
  }
  return step.value;
}
