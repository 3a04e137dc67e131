import { type Decomposable, decompositionJob } from "@minorant/app-common/decomposition";
import { InputError } from "@minorant/core";
import { smpsPartOfName } from "@minorant/formats";
import { decomposeInParallel } from "@minorant/parallel";
import {
  AUTO,
  addBlockFlags,
  type BlockFlags,
  noBlocksFound,
  partitionFrom,
  sourceOfBlocks,
  writeBlocks,
} from "../frame/blocks.js";
import { addCheckpointFlags } from "../frame/checkpoints.js";
import { parseCount } from "../frame/command.js";
import { requireWritable, STANDARD_STREAM } from "../frame/files.js";
import { addProblemFlags, type ProblemFlags, problemReader } from "../frame/inputs.js";
import { addQueueFlags, checkQueueFlags, type QueueFlags } from "../frame/queue.js";
import type { Session, SolvingFlags } from "../frame/session.js";
import { adviseSampling, readStochastic, smpsPaths } from "../frame/smps.js";
import { solvingCommand } from "../frame/solving.js";

interface Flags extends ProblemFlags, QueueFlags, BlockFlags, SolvingFlags {
  readonly sample?: number;
}

const DEFAULT_SEED = 1;

export default solvingCommand<Flags>({
  examples: [
    "decompose model.lp --threads 4 --solution plan.json",
    "decompose model.mps --blocks auto --write-blocks model.dec --report run.html",
    "decompose network.cor --sample 1000 --seed 7",
  ],
  setup(command) {
    command
      .argument("<file>", "a model in any format that solve reads, or any of the three files of SMPS")
      .option("--sample <count>", "SMPS: draw so many scenarios, by --seed, instead of listing all", parseCount);
    addQueueFlags(addCheckpointFlags(addBlockFlags(addProblemFlags(command))), "solve the blocks");
  },
  async solve([path], flags, session) {
    checkQueueFlags(flags);
    const isSmps = flags.format === undefined && smpsPartOfName(path) !== undefined;
    const subject = isSmps ? readProgram(path, flags, session) : readModel(path, flags, session);
    const { input, ...choices } = subject;
    const { threads, redis, patience, checkpoint, resume } = flags;
    const placement = {
      threads,
      redis,
      patience,
      checkpoint,
      resume,
      onWarning: (message: string) => session.warn(message),
    };
    try {
      const job = decompositionJob(subject, (options) =>
        decomposeInParallel(input, { ...options, ...choices, ...placement }),
      );
      const outcome = await session.run(job, {});
      return flags.report ? { ...outcome, pattern: job.pattern() } : outcome;
    } catch (error) {
      throw adviseSampling(error, path, "Draw some of them with --sample COUNT.");
    }
  },
});

function readProgram(path: string, flags: Flags, session: Session): Decomposable {
  if ((flags.blocks ?? flags.writeBlocks) !== undefined) {
    throw new InputError("--blocks and --write-blocks do not apply to SMPS, whose blocks are its scenarios.");
  }
  const input = session.read(path, readStochastic);
  protect(Object.values(smpsPaths(path)), flags);
  return { input, sample: flags.sample, seed: flags.seed ?? DEFAULT_SEED };
}

function readModel(path: string, flags: Flags, session: Session): Decomposable {
  if (flags.sample !== undefined) throw new InputError("--sample applies only to SMPS.");
  const source = sourceOfBlocks(path, flags);
  const target = flags.writeBlocks;
  if (target === STANDARD_STREAM) throw new InputError('Use "minorant inspect" to print the blocks.');
  if (target !== undefined) requireWritable(target, [path]);
  protect(
    [source, target ?? AUTO].filter((file) => file !== AUTO),
    flags,
  );
  const input = session.read(path, problemReader(flags));
  const blocks = partitionFrom(source, input, (message) => session.warn(message));
  if (!blocks) throw noBlocksFound(path);
  if (target !== undefined) writeBlocks(target, input, blocks);
  return { input, blocks };
}

/** No output may replace a file that the command uses beside its argument. */
function protect(files: readonly string[], { solution, report, checkpoint }: Flags): void {
  for (const output of [solution, report, checkpoint]) if (output !== undefined) requireWritable(output, files);
}
