// HiGHS can stay deaf to its time limit and to interruptions for minutes. Only another thread can then end it.
// This entry uses none of Node's modules, so that it also serves a browser's workers.

import { type Progress, relativeGap, type StopReason } from "@minorant/core";
import type { ConicProblem, Solution } from "@minorant/problem";

/** What a thread tells of its solve. `watch` comes first, and only from a solve that uses HiGHS. */
export type SolveReport =
  | { readonly watch: { readonly sense: ConicProblem["sense"]; readonly timeLimit?: number } }
  | { readonly progress: Progress }
  | { readonly incumbent: { readonly objective: number; readonly x: Float64Array } };

/** The seconds that a solve gets to stop by itself, which gives the fuller result. */
const GRACE = 1;
/** After so many seconds of silence the last progress is told again, to show that the run is alive. */
const HEARTBEAT = 0.2;

/**
 * Follows a solve on another thread, which `run` starts and whose reports it passes to its argument. If the solve
 * outstays `signal` or its time limit, the result is its last incumbent, and the caller has to end the thread.
 */
export function withWatchdog<Result>(
  run: (hear: (report: SolveReport) => void) => Promise<Result>,
  onReport: (report: SolveReport) => void,
  signal?: AbortSignal,
): Promise<{ readonly finished: Result } | { readonly abandoned: Solution }> {
  let timer: ReturnType<typeof setInterval> | undefined;
  let search: Search | undefined;
  return new Promise<{ finished: Result } | { abandoned: Solution }>((resolve, reject) => {
    const hear = (report: SolveReport) => {
      if ("watch" in report) search = new Search(report.watch.sense, report.watch.timeLimit);
      else {
        search?.note(report);
        onReport(report);
      }
    };
    timer = setInterval(() => {
      const reason = search?.overdue(signal?.aborted ?? false);
      if (search && reason) resolve({ abandoned: search.solution(reason) });
      else if (search?.isSilent) onReport({ progress: search.progress() });
    }, 1000 * HEARTBEAT);
    run(hear).then((finished) => resolve({ finished }), reject);
  }).finally(() => clearInterval(timer));
}

/** What is known of a solve from its reports. */
class Search {
  private readonly began = performance.now();
  private readonly sign: number;
  private last: Pick<Progress, "method" | "iterations" | "objective" | "bound">;
  private incumbent: { readonly objective: number; readonly x: Float64Array } | undefined;
  private heard = 0;
  private stop: { readonly reason: StopReason; readonly seconds: number } | undefined;

  constructor(
    sense: ConicProblem["sense"],
    private readonly timeLimit = Infinity,
  ) {
    this.sign = sense === "minimize" ? 1 : -1;
    this.last = { method: "none", iterations: 0, objective: NaN, bound: NaN };
  }

  private get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get isSilent(): boolean {
    return this.seconds - this.heard >= HEARTBEAT;
  }

  note(report: SolveReport): void {
    if ("incumbent" in report) this.incumbent = report.incumbent;
    if (!("progress" in report)) return;
    this.last = report.progress;
    this.heard = this.seconds;
  }

  /** Why the solve should have stopped, once its grace is over. */
  overdue(isInterrupted: boolean): StopReason | undefined {
    const { seconds, timeLimit } = this;
    if (isInterrupted) this.stop ??= { reason: "interrupted", seconds };
    if (seconds >= timeLimit) this.stop ??= { reason: "time_limit", seconds };
    return this.stop && seconds >= this.stop.seconds + GRACE ? this.stop.reason : undefined;
  }

  progress(objective = this.incumbent?.objective ?? this.last.objective): Progress {
    const { method, iterations } = this.last;
    // A feasible point beyond the bound refutes it.
    const bound = this.sign * (this.last.bound - objective) > 0 ? NaN : this.last.bound;
    return { method, iterations, objective, bound, gap: relativeGap(objective, bound), seconds: this.seconds };
  }

  /** An objective is stated only with its point. */
  solution(status: StopReason): Solution {
    const { objective = NaN, x } = this.incumbent ?? {};
    const warning = "The solver did not stop when it was asked to, so its thread was ended.";
    return { ...this.progress(objective), status, ...(x && { x }), warnings: [warning] };
  }
}
