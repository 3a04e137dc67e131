import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { InputError } from "@minorant/core";
import { Conversation } from "./conversation.js";

/** So many characters of the standard error go into a message. */
const TAIL_LENGTH = 1000;
/** How long the last output of a process, or its exit code, may lag behind the first sign of its end. */
const LAG_MS = 250;
/** How long a process gets to end by itself, and then again after SIGTERM. */
const GRACE_MS = 1000;
/** Windows has no process groups. */
const HAS_GROUPS = process.platform !== "win32";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such program",
  EACCES: "it may not be run as a program",
};

const running = new Set<Child>();

function killAll(): void {
  for (const child of running) child.kill("SIGKILL");
}

/** One process of a command. */
export class Child {
  readonly conversation: Conversation;
  private readonly process: ChildProcessWithoutNullStreams;
  /** Settles once it has ended and all its output is read. */
  private readonly closed: Promise<void>;
  private readonly exited: Promise<void>;
  private ending: string | undefined;
  private tail = "";

  constructor(
    private readonly words: readonly string[],
    onStderr?: (text: string) => void,
  ) {
    // In a group of its own, it is spared the Ctrl-C of the terminal, and what it starts can be ended with it.
    const child = spawn(words[0], words.slice(1), { detached: HAS_GROUPS, windowsHide: true });
    this.process = child;
    if (running.add(this).size === 1) process.on("exit", killAll);
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.tail = (this.tail + text).slice(-TAIL_LENGTH);
      onStderr?.(text);
    });
    this.conversation = new Conversation({ input: child.stdout, output: child.stdin }, (fault) => this.explain(fault));
    this.closed = new Promise((resolve) => child.on("close", () => resolve()));
    this.exited = new Promise((resolve) => {
      const end = (how: string) => {
        this.ending ??= how;
        resolve();
      };
      child.on("error", ({ code = "" }: NodeJS.ErrnoException) => end(`could not start: ${CAUSES[code] ?? code}`));
      child.on("exit", (code, signal) => end(signal ? `was ended by ${signal}` : `ended with the exit code ${code}`));
    });
    // A process that it started may keep the streams open, and it may close them and live on.
    void Promise.race([this.exited, new Promise((resolve) => child.stdout.on("end", resolve))])
      .then(() => settlesWithin(LAG_MS, this.closed))
      .then(() => this.conversation.fail(this.ending ?? "closed its standard output"));
  }

  /** Closes its input, and waits for it to take in the result. Returns what went wrong, if anything did. */
  async finish(): Promise<string | undefined> {
    this.process.stdin.end();
    await this.exited;
    return this.process.exitCode === 0 ? undefined : (await this.explain(`${this.ending} after the run`)).message;
  }

  /** One that waits for a line ends when its input does. One that is at work is not waited for. */
  async close(): Promise<void> {
    this.process.stdin.end();
    if (!(this.conversation.isIdle && (await settlesWithin(GRACE_MS, this.exited)))) {
      this.kill("SIGTERM");
      await settlesWithin(GRACE_MS, this.exited);
    }
    this.kill("SIGKILL");
    await settlesWithin(LAG_MS, this.closed);
    for (const stream of [this.process.stdin, this.process.stdout, this.process.stderr]) stream.destroy();
    if (running.delete(this) && running.size === 0) process.off("exit", killAll);
  }

  kill(signal: NodeJS.Signals): void {
    const { pid } = this.process;
    try {
      if (pid !== undefined && running.has(this)) process.kill(HAS_GROUPS ? -pid : pid, signal);
    } catch {
      // Nothing of it is left.
    }
  }

  private async explain(fault: string): Promise<Error> {
    await settlesWithin(LAG_MS, this.closed);
    const lines = this.tail.trim().split(/\s*[\r\n]\s*/);
    const tail = lines[0] ? ` Its standard error ends with: ${lines.join(" | ")}` : "";
    return new InputError(`The command "${this.words.join(" ")}" ${fault}.${tail}`);
  }
}

function settlesWithin(milliseconds: number, promise: Promise<void>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false);
    void promise.then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}
