import { InputError } from "@minorant/matrix";
import type { Command } from "commander";
import { numberOption } from "./command.js";

export interface QueueFlags {
  readonly redis?: string;
  readonly patience?: number;
}

export const REDIS_URL = "redis://[[user]:password@]host[:port][/database], or rediss:// for TLS";

/** Declares the options of a command that can hand its work to `minorant worker`. */
export function addQueueFlags(command: Command, what: string): Command {
  const patience = "wait so long for Redis or a worker (default: 10 for the first worker, then 60)";
  return command
    .optionsGroup("Other machines:")
    .option("--redis <url>", `${what} on the workers at ${REDIS_URL}`)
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
