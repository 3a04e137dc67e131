import { History, type Job, type Outcome } from "@minorant/app-common";
import type { RunOptions } from "@minorant/core";
import { type Client, EXIT } from "./command.js";
import { within } from "./deadline.js";
import { isSmall, type Reader, readInput } from "./files.js";
import { ProgressDisplay } from "./progress.js";
import { watchForSecondInterrupt } from "./second-interrupt.js";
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

/** The seconds by which reading may pass the time limit, since a problem that has been read still gets a first bound. */
const READING_GRACE = 1;

/** One run of a solving command: its clock, its input, its warnings and its progress. */
export class Session {
  readonly warnings: string[] = [];
  readonly history = new History();
  readingSeconds = 0;
  /** The exit code, once a signal has stopped the run. */
  exitOnSignal: number | undefined;
  private readonly began = performance.now();
  private readonly display: ProgressDisplay | undefined;
  private readonly interruption = new AbortController();

  constructor(
    private readonly flags: SolvingFlags,
    readonly client?: Client,
  ) {
    if (!flags.quiet) this.display = new ProgressDisplay(client?.log);
  }

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  /** Reads a file, or standard input for "-", with a reader of `@minorant/formats`. */
  read<Content>(path: string, reader: Reader<Content>): Content {
    const before = this.seconds;
    const { timeLimit } = this.flags;
    const read = () => readInput(path, reader, (message) => this.warn(message));
    const content = timeLimit === undefined || isSmall(path) ? read() : within(timeLimit + READING_GRACE, read);
    this.readingSeconds += this.seconds - before;
    return content;
  }

  warn(message: string): void {
    this.warnings.push(message);
    this.display?.clear();
    if (!this.flags.quiet && !this.client) printWarning(message);
  }

  /**
   * Runs a job for the time that is left. Until now Ctrl-C has ended the process. From now on, the first one stops the
   * run with its best result, and a second one ends the process. SIGTERM stops the run too, but a second one does no
   * more, because `timeout` sends two at once and a scheduler follows up with SIGKILL.
   */
  async run<Extra extends object>(job: Job<RunOptions & NoInfer<Extra>>, extra: Extra): Promise<Outcome> {
    const { tol, timeLimit, maxIterations, seed, report } = this.flags;
    if (!this.client) {
      await watchForSecondInterrupt(this.flags.quiet ?? false);
      process.once("SIGINT", () => this.stop(EXIT.interrupted));
      process.on("SIGTERM", () => this.stop(EXIT.terminated));
    }
    const options: RunOptions = {
      tolerance: tol,
      timeLimit: timeLimit === undefined ? undefined : Math.max(0, timeLimit - this.seconds),
      maxIterations,
      seed,
      signal: (this.client ?? this.interruption).signal,
      onProgress: (reported) => {
        const progress = { ...reported, seconds: this.seconds };
        this.display?.show(progress, job.labels);
        if (report) this.history.add(progress);
      },
    };
    return job.run({ ...options, ...extra }).finally(() => this.display?.clear());
  }

  private stop(exitCode: number): void {
    this.exitOnSignal ??= exitCode;
    this.interruption.abort();
  }
}
