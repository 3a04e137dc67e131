import { type Fact, functionJob } from "@minorant/app-common";
import { InputError, MinorantError, NumericalError } from "@minorant/matrix";
import type { RunOptions, RunSummary } from "@minorant/problem";
import { type MinimizeProblem, type MinimizeResult, minimizeAsync, OracleError } from "@minorant/solver";
import { addSettingFlags, type SettingFlags, settingsOf } from "../frame/bundle-settings.js";
import { addCheckpointFlags } from "../frame/checkpoints.js";
import { parseCount } from "../frame/command.js";
import { UserCodeError } from "../frame/failure.js";
import { makeInterruptible } from "../frame/interruptible.js";
import { addQueueFlags, checkQueueFlags, type QueueFlags } from "../frame/queue.js";
import type { Session, SolvingFlags } from "../frame/session.js";
import { PartialFailure, solvingCommand } from "../frame/solving.js";
import { importProblem } from "../frame/user-module.js";

interface Flags extends QueueFlags, SolvingFlags, SettingFlags {
  readonly maxOracleCalls?: number;
}

export default solvingCommand<Flags>({
  examples: [
    "minimize dual.mjs",
    "minimize dual.mjs --tol 1e-8 --time-limit 60 --solution best.json",
    "minimize scenarios.mjs --threads 8 --checkpoint run.checkpoint --resume run.checkpoint",
    "minimize scenarios.mjs --redis redis://localhost",
  ],
  setup(command) {
    command
      .argument("<module>", "exports { dimension, lower?, upper?, start?, evaluate }, or functions for a sum")
      .option("--max-oracle-calls <count>", "return the best point after so many evaluations", parseCount);
    addSettingFlags(command);
    addCheckpointFlags(command);
    addQueueFlags(command, "evaluate");
  },
  async solve([path], flags, session) {
    checkQueueFlags(flags);
    const problem = await importProblem(path);
    makeInterruptible(problem);
    const job = functionJob(problem, (options) => run(path, problem, options, flags, session));
    const outcome = await session.run(job, {}).catch((error) => {
      throw explain(error, path, session);
    });
    return { ...outcome, facts: [...outcome.facts, ...advice(problem, outcome.solution, flags)] };
  },
});

async function run(
  path: string,
  problem: MinimizeProblem,
  limits: RunOptions,
  flags: Flags,
  session: Session,
): Promise<MinimizeResult> {
  const { maxOracleCalls, threads = 1, redis, patience, checkpoint, resume } = flags;
  const options = { ...limits, ...settingsOf(flags), maxOracleCalls };
  if (threads === 1 && (redis ?? checkpoint ?? resume) === undefined) return minimizeAsync(problem, options);
  const { minimizeModule } = await import("@minorant/parallel");
  const onWarning = (message: string) => session.warn(message);
  return minimizeModule(path, { ...options, threads, redis, patience, checkpoint, resume, onWarning });
}

/** Threads are never the default, as a module may rely on state that its functions share. */
function advice(problem: MinimizeProblem, { seconds, timings }: RunSummary, flags: Flags): Fact[] {
  const isSum = "functions" in problem && problem.functions.filter((f) => "evaluate" in f).length > 1;
  const share = (timings?.oracle ?? 0) / seconds;
  if (!isSum || flags.threads || flags.redis || seconds < 1 || share < 0.5) return [];
  return [["hint", `the oracles took ${Math.floor(100 * share)}% of the time, and --threads would share them out`]];
}

/** Names the module, shows where its code failed, and keeps the best point so far. */
function explain(error: unknown, path: string, session: Session): unknown {
  if (!(error instanceof MinorantError) || error instanceof NumericalError) return error;
  let told: unknown = error;
  if (error instanceof OracleError) told = new UserCodeError(`${path}: ${error.message}`, ownFrames(error.cause));
  else if (error instanceof InputError && !error.message.includes(path))
    told = new InputError(`${path}: ${error.message}`);
  const { best } = error as Partial<OracleError>;
  if (!best || !Number.isFinite(best.value)) return told;
  const unknown = { bound: NaN, gap: NaN, iterations: NaN };
  const stopped = { status: "interrupted", method: "bundle", seconds: session.seconds } as const;
  return new PartialFailure(told, { kind: "function", ...stopped, ...unknown, objective: best.value, x: best.point });
}

/** The first line of a stack that is ours: in this program, or in a thread's, which may be on another machine. */
const OUR_FRAME = /[\\/]dist[\\/](program|oracle-thread|worker|piscina)\.js:/;

/** The lines of the stack from where the oracle threw up to where we called it. */
function ownFrames(thrown: unknown): string[] {
  const frames = (thrown instanceof Error ? (thrown.stack ?? "") : "")
    .split("\n")
    .filter((line) => /^ +at /.test(line));
  const end = frames.findIndex((line) => OUR_FRAME.test(line));
  return end < 0 ? frames : frames.slice(0, end);
}
