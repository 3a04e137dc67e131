import { formatError, formatSeconds, formatValue, type Labels, runningLabels } from "@minorant/app-common";
import type { Progress } from "@minorant/core";
import { isTerminal, printError } from "./terminal.js";

const REDRAW_SECONDS = 0.1;
const LOG_SECONDS = 1;
/** A log thins out: a new line comes after this share of the time so far. */
const LOG_SPACING = 0.1;
const ERASE_LINE = "\r\x1b[K";

/** Shows progress on standard error: one line that is redrawn on a terminal, and plain lines in a log. */
export class ProgressDisplay {
  private readonly isLive = isTerminal(2);
  private due = this.isLive ? REDRAW_SECONDS : LOG_SECONDS;
  private isDrawn = false;

  constructor(private readonly write = printError) {}

  show({ seconds, method, iterations, objective, bound, estimate, gap }: Progress, labels: Labels): void {
    if (seconds < this.due) return;
    this.due = seconds + (this.isLive ? REDRAW_SECONDS : Math.max(LOG_SECONDS, LOG_SPACING * seconds));
    const names = runningLabels(labels);
    const other =
      estimate === undefined || Number.isFinite(bound)
        ? `${names.bound} ${formatValue(bound, 8)}`
        : `estimate ${formatValue(estimate, 8)}`;
    const values = `${names.objective} ${formatValue(objective, 8)}  ${other}  gap ${formatError(gap)}`;
    const line = `${formatSeconds(seconds)}  ${values}  ${method} ${iterations}`;
    this.isDrawn = this.isLive;
    // A line that wraps could not be erased.
    this.write(this.isLive ? ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`);
  }

  clear(): void {
    if (this.isDrawn) this.write(ERASE_LINE);
    this.isDrawn = false;
  }
}
