import type { Progress, RunOptions } from "@minorant/problem";
import { type Reader, readInput } from "./files.js";
import { History, ProgressDisplay } from "./progress.js";
import { printWarning } from "./terminal.js";

/** The options of every solving command, as commander names them. */
export interface SolvingFlags {
  readonly tol?: number;
  readonly timeLimit?: number;
  readonly maxIterations?: number;
  readonly threads?: number;
  readonly seed?: number;
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly solution?: string;
  readonly report?: string;
  /** These two come from `addCheckpointFlags`. */
  readonly checkpoint?: string;
  readonly resume?: string;
}

/** One run of a solving command: its clock, its input, its warnings and its progress. */
export class Session {
  readonly warnings: string[] = [];
  readonly history = new History();
  readingSeconds = 0;
  private readonly began = performance.now();
  private readonly display: ProgressDisplay | undefined;
  private interruption: AbortController | undefined;

  constructor(private readonly flags: SolvingFlags) {
    if (!flags.quiet) this.display = new ProgressDisplay();
  }

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get isInterrupted(): boolean {
    return this.interruption?.signal.aborted ?? false;
  }

  /** Reads a file, or standard input for "-", with a reader of `@minorant/formats`. */
  read<Content>(path: string, reader: Reader<Content>): Content {
    const before = this.seconds;
    const content = readInput(path, reader, (message) => this.warn(message));
    this.readingSeconds += this.seconds - before;
    return content;
  }

  warn(message: string): void {
    this.warnings.push(message);
    this.clearProgress();
    if (!this.flags.quiet) printWarning(message);
  }

  /**
   * The options for an asynchronous run, with the time that is left. Until the first call Ctrl-C ends the process.
   * From then on, the first one stops the run with its best result, and a second one ends the process.
   */
  runOptions(): RunOptions {
    const { tol, timeLimit, maxIterations, seed } = this.flags;
    if (!this.interruption) {
      this.interruption = new AbortController();
      process.once("SIGINT", () => this.interruption?.abort());
    }
    return {
      tolerance: tol,
      timeLimit: timeLimit === undefined ? undefined : Math.max(0, timeLimit - this.seconds),
      maxIterations,
      seed,
      signal: this.interruption.signal,
      onProgress: (progress) => this.record({ ...progress, seconds: this.seconds }),
    };
  }

  clearProgress(): void {
    this.display?.clear();
  }

  private record(progress: Progress): void {
    this.display?.show(progress);
    if (this.flags.report) this.history.add(progress);
  }
}
