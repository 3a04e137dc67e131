import type { Progress } from "@minorant/core";
import type { Solution } from "@minorant/problem";
import type { OptimizeOptions } from "./optimize.js";

/** What happens in a run, with its data. */
export type RunEvent =
  | { readonly stage: "begin"; readonly variables: number; readonly constraints: number }
  | ({ readonly stage: "iteration" } & Progress)
  | { readonly stage: "incumbent"; readonly objective: number; readonly x: Float64Array }
  | ({ readonly stage: "end" } & Pick<Solution, "status" | "objective" | "bound" | "gap" | "iterations" | "seconds">);

/** A callback that returns `"stop"` ends the run with the status `interrupted` and the best point so far. */
export interface RunCallbacks {
  /** Gets the lines of a log, without their line ends. */
  readonly onLog?: (line: string) => unknown;
  readonly onProgress?: (progress: Progress) => unknown;
  /** Gets every event, with each new incumbent of an integer problem. */
  readonly onData?: (event: RunEvent) => unknown;
  readonly signal?: AbortSignal;
}

/** The first steps are all logged, and later ones once in this many seconds, for a search may have millions. */
const LOG = { firstSteps: 50, interval: 1 };

/** @internal Turns the hooks of one run of `optimize` into events and lines of a log, for tasks and models. */
export class RunListener {
  private stopped = false;
  private logged = { steps: 0, seconds: 0 };

  constructor(
    private readonly callbacks: RunCallbacks,
    private readonly variables: number,
  ) {}

  /** The hooks for `optimize`. */
  options(): Pick<OptimizeOptions, "signal" | "onProgress" | "onIncumbent"> {
    return {
      signal: this.callbacks.signal,
      onProgress: (progress) => {
        this.note(this.callbacks.onProgress?.(progress));
        return this.tell({ stage: "iteration", ...progress });
      },
      onIncumbent: ({ objective, x }) => this.tell({ stage: "incumbent", objective, x: x.slice(0, this.variables) }),
    };
  }

  /** Tells of the end of the run. */
  end({ status, objective, bound, gap, iterations, seconds }: Solution): void {
    this.tell({ stage: "end", status, objective, bound, gap, iterations, seconds });
  }

  tell(event: RunEvent): "stop" | undefined {
    const { onData, onLog } = this.callbacks;
    this.note(onData?.(event));
    const line = onLog && this.lineOf(event);
    if (line) this.note(onLog(line));
    return this.stopped ? "stop" : undefined;
  }

  private note(answer: unknown): void {
    this.stopped ||= answer === "stop";
  }

  private lineOf(event: RunEvent): string | undefined {
    if (event.stage === "begin")
      return `Optimising ${event.variables} variables under ${event.constraints} constraints.`;
    if (event.stage === "incumbent") return `New incumbent ${digits(event.objective)}.`;
    const values = `objective ${digits(event.objective)}, bound ${digits(event.bound)}, gap ${Number.isNaN(event.gap) ? "unknown" : event.gap.toExponential(1)}`;
    if (event.stage === "end") return `Ended as ${event.status} after ${event.iterations} iterations: ${values}.`;
    if (this.logged.steps >= LOG.firstSteps && event.seconds < this.logged.seconds + LOG.interval) return undefined;
    this.logged = { steps: this.logged.steps + 1, seconds: event.seconds };
    return `${event.method} ${event.iterations} at ${event.seconds.toFixed(2)} s: ${values}.`;
  }
}

function digits(value: number): string {
  return Number.isNaN(value) ? "unknown" : String(Number(value.toPrecision(9)));
}
