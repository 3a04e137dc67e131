import { formatCount } from "@minorant/app-common";
import { printable } from "@minorant/formats";
import { runWorker } from "@minorant/parallel";
import { type CommandDefinition, EXIT, parseCount } from "../frame/command.js";
import { REDIS_URL, redisUrl } from "../frame/queue.js";
import { printError, printWarning } from "../frame/terminal.js";

interface Flags {
  readonly redis?: string | true;
  readonly module?: string;
  readonly command?: string;
  readonly threads: number;
  readonly quiet?: boolean;
}

export default {
  examples: [
    "worker --redis redis://localhost",
    "worker --module dual.mjs --threads 8",
    'worker --command "./dual data.txt"',
  ],
  setup(command) {
    command
      .option("--redis [url]", REDIS_URL)
      .option("--module <file>", "evaluate the oracles of this module, and of no other")
      .option("--command <line>", "or those of this program, with one process for each thread")
      .option("--threads <count>", "do so many evaluations, and so many solves, at a time", parseCount, 1)
      .option("-q, --quiet", "print nothing but errors");
  },
  async run(_: string[], { redis, module, command, threads, quiet }: Flags) {
    const ending = new AbortController();
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => ending.abort(signal));
    await runWorker({
      redis: redisUrl(redis),
      module,
      command,
      onStderr: quiet ? undefined : printError,
      threads,
      signal: ending.signal,
      onWarning: quiet ? undefined : printWarning,
      onReady(address) {
        const oracles = module ?? command;
        const work = oracles === undefined ? "solves" : `${printable(oracles)} and solves`;
        if (!quiet) printError(`Serving ${work} for ${address} on ${formatCount(threads, "thread")}.\n`);
      },
    });
    return ending.signal.reason === "SIGINT" ? EXIT.interrupted : EXIT.answer;
  },
} satisfies CommandDefinition;
