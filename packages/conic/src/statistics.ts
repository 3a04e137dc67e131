type Phase = "presolve" | "analysis" | "factorization" | "steps" | "checks";

/** The work of one solve, over all its runs. */
export class Statistics {
  iterations = 0;
  /** In seconds. The time between two pieces of work belongs to no phase. */
  readonly timings: Record<Phase, number> = { presolve: 0, analysis: 0, factorization: 0, steps: 0, checks: 0 };
  private phase: Phase = "presolve";
  private since = performance.now();

  /** Adds the time so far to the current phase, and goes on to the next. */
  enter(next: Phase = this.phase): void {
    const now = performance.now();
    this.timings[this.phase] += (now - this.since) / 1000;
    this.phase = next;
    this.since = now;
  }

  resume(): void {
    this.since = performance.now();
  }
}
