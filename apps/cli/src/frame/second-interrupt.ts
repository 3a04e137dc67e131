// Node hears a signal only between steps, and one step on a large problem can take minutes. A terminal sends Ctrl-C to
// every process of the job, so a shell beside us can answer the first press at once and end us at the second.
import type { Socket } from "node:net";
import { isTerminal } from "./terminal.js";

/**
 * Each `cat` lasts until Ctrl-C ends it, or until this process does and so closes its input. SIGTERM would only ask
 * the run to stop again.
 */
const WATCHER = `trap : INT; cat && exit; printf %s "$1" >&2; cat || kill -KILL $PPID 2>/dev/null`;
const NOTICE = "\r\x1b[KStopping after this step. Press Ctrl-C again to end at once, with no result.\n";

export async function watchForSecondInterrupt(isQuiet: boolean): Promise<void> {
  if (process.platform === "win32" || !isTerminal(2)) return;
  const { spawn } = await import("node:child_process");
  const watcher = spawn("/bin/sh", ["-c", WATCHER, "sh", isQuiet ? "" : NOTICE], {
    stdio: ["pipe", "ignore", "inherit"],
  });
  // Without a shell, the second press takes effect at the end of the step.
  watcher.on("error", () => {}).unref();
  (watcher.stdin as Socket | null)?.unref();
}
