import type { SnapshotHooks } from "@minorant/parallel";
import type { Command } from "commander";
import type { Session, SolvingFlags } from "./session.js";

/** Declares the options of a command whose method has state. */
export function addCheckpointFlags(command: Command): Command {
  return command
    .optionsGroup("Checkpoints:")
    .option("--checkpoint <file>", "keep the run's state in this file, every few seconds and at the end")
    .option("--resume <file>", "go on from a checkpoint of the same problem")
    .optionsGroup("Options:");
}

/** Runs a method that takes `onSnapshot` and `resume`. `problem` is all the data on which its state depends. */
export async function checkpointed<Result>(
  problem: object,
  { checkpoint, resume }: SolvingFlags,
  session: Session,
  run: (hooks: SnapshotHooks) => Promise<Result>,
): Promise<Result> {
  if (checkpoint === undefined && resume === undefined) return run({});
  const { withCheckpoints } = await import("@minorant/parallel");
  const options = { checkpoint, resume, onWarning: (message: string) => session.warn(message) };
  return withCheckpoints(problem, options, run);
}
