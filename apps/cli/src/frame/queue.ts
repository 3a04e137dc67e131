import { existsSync } from "node:fs";
import { InputError } from "@minorant/core";
import type { Command } from "commander";
import { numberOption } from "./command.js";

export interface QueueFlags {
  readonly redis?: string;
  readonly patience?: number;
}

/** Every user of a machine can see the arguments of a process, but not its environment. */
const REDIS_VARIABLE = "MINORANT_REDIS_URL";

export const REDIS_URL = `redis://[[user]:password@]host[:port][/database], or rediss:// for TLS (default: $${REDIS_VARIABLE})`;

/** The URL after `--redis`, or else the one in the environment. */
export function redisUrl(given: string | true | undefined): string {
  const url = typeof given === "string" ? given : process.env[REDIS_VARIABLE] || undefined;
  if (url !== undefined) return url;
  throw new InputError(`Give the URL of a Redis after --redis, or in the environment variable ${REDIS_VARIABLE}.`);
}

/** In `solve --redis model.mps`, the file is not the flag's optional URL. */
export function withFileBeforeRedis(argv: string[]): string[] {
  const at = argv.indexOf("--redis");
  const next = at < 0 ? undefined : argv[at + 1];
  return next !== undefined && (next === "-" || existsSync(next)) ? argv.toSpliced(at, 2, next, "--redis") : argv;
}

/** Declares the options of a command that can hand its work to `minorant worker`. */
export function addQueueFlags(command: Command, what: string): Command {
  const patience = "wait so long for Redis or a worker (default: 10 for the first worker, then 60)";
  // The variable alone sends no work away.
  command.hook("preAction", () => {
    if (command.getOptionValue("redis") === true) command.setOptionValue("redis", redisUrl(true));
  });
  return command
    .optionsGroup("Other machines:")
    .option("--redis [url]", `${what} on the workers at ${REDIS_URL}`)
    .option(
      "--patience <seconds>",
      patience,
      numberOption("a positive number", (seconds) => seconds > 0),
    )
    .optionsGroup("Options:");
}

export function checkQueueFlags({ redis, patience }: QueueFlags): void {
  if (patience !== undefined && redis === undefined) throw new InputError("--patience applies only with --redis.");
}
