import { type Fact, functionJob, type Outcome } from "@minorant/app-common";
import { InputError, MinorantError, NumericalError, type RunOptions, type RunSummary } from "@minorant/core";
import type { OracleCommand, OracleStreams } from "@minorant/parallel";
import { type MinimizeProblem, type MinimizeResult, minimizeAsync, OracleError } from "@minorant/solver";
import { addSettingFlags, type SettingFlags, settingsOf } from "../frame/bundle-settings.js";
import { addCheckpointFlags } from "../frame/checkpoints.js";
import { parseCount } from "../frame/command.js";
import { UserCodeError } from "../frame/failure.js";
import { makeInterruptible } from "../frame/interruptible.js";
import { addQueueFlags, checkQueueFlags, type QueueFlags } from "../frame/queue.js";
import type { Session, SolvingFlags } from "../frame/session.js";
import { PartialFailure, solvingCommand } from "../frame/solving.js";
import { printError } from "../frame/terminal.js";
import { importProblem } from "../frame/user-module.js";

interface Flags extends QueueFlags, SolvingFlags, SettingFlags {
  readonly command?: string;
  readonly maxOracleCalls?: number;
}

export default solvingCommand<Flags>({
  examples: [
    "minimize dual.mjs",
    "minimize dual.mjs --tol 1e-8 --time-limit 60 --solution best.json",
    "minimize scenarios.mjs --threads 8 --checkpoint run.checkpoint --resume run.checkpoint",
    "minimize scenarios.mjs --redis redis://localhost",
    'minimize --command "python3 dual.py data.txt" --threads 4',
  ],
  setup(command) {
    command
      .argument("[module]", "exports { dimension, lower?, upper?, start?, evaluate }, or functions for a sum")
      .option("--command <line>", "instead of a module: a program that states the problem and answers, in JSON lines")
      .option("--max-oracle-calls <count>", "return the best point after so many evaluations", parseCount);
    addSettingFlags(command);
    addCheckpointFlags(command);
    addQueueFlags(command, "evaluate");
  },
  async solve([path], flags, session) {
    checkQueueFlags(flags);
    const { command, quiet } = flags;
    if ([path, command, session.client].filter((source) => source !== undefined).length !== 1) {
      throw new InputError('Give either a module or --command "PROGRAM ARGUMENTS".');
    }
    if (session.client) return solveProgram(session.client.oracle, flags, session);
    if (command !== undefined)
      return solveProgram({ command, onStderr: quiet ? undefined : printError }, flags, session);
    const problem = await importProblem(path);
    makeInterruptible(problem);
    const job = functionJob(problem, (options) => run(path, problem, options, flags, session));
    const outcome = await session.run(job, {}).catch((error) => {
      throw withBest(error, session, locate(error, path));
    });
    return { ...outcome, facts: [...outcome.facts, ...advice(problem, outcome.solution, flags)] };
  },
});

async function solveProgram(source: OracleCommand | OracleStreams, flags: Flags, session: Session): Promise<Outcome> {
  const { minimizeCommand } = await import("@minorant/parallel");
  const job = functionJob(undefined, (limits) => minimizeCommand(source, optionsOf(limits, flags, session)));
  return session.run(job, {}).catch((error) => {
    throw withBest(error, session);
  });
}

function optionsOf(limits: RunOptions, flags: Flags, session: Session) {
  const { maxOracleCalls, threads = 1, redis, patience, checkpoint, resume } = flags;
  const onWarning = (message: string) => session.warn(message);
  return { ...limits, ...settingsOf(flags), maxOracleCalls, threads, redis, patience, checkpoint, resume, onWarning };
}

async function run(
  path: string,
  problem: MinimizeProblem,
  limits: RunOptions,
  flags: Flags,
  session: Session,
): Promise<MinimizeResult> {
  const options = optionsOf(limits, flags, session);
  const { threads, redis, checkpoint, resume } = options;
  if (threads === 1 && (redis ?? checkpoint ?? resume) === undefined) return minimizeAsync(problem, options);
  const { minimizeModule } = await import("@minorant/parallel");
  return minimizeModule(path, options);
}

/** Threads are never the default, as a module may rely on state that its functions share. */
function advice(problem: MinimizeProblem, { seconds, timings }: RunSummary, flags: Flags): Fact[] {
  const isSum = "functions" in problem && problem.functions.filter((f) => "evaluate" in f).length > 1;
  const share = (timings?.oracle ?? 0) / seconds;
  if (!isSum || flags.threads || flags.redis || seconds < 1 || share < 0.5) return [];
  return [["hint", `the oracles took ${Math.floor(100 * share)}% of the time, and --threads would share them out`]];
}

/** Names the module, and shows where its code failed. */
function locate(error: unknown, path: string): unknown {
  if (error instanceof OracleError) return new UserCodeError(`${path}: ${error.message}`, ownFrames(error.cause));
  const isUnnamed = error instanceof InputError && !error.message.includes(path);
  return isUnnamed ? new InputError(`${path}: ${error.message}`) : error;
}

/** Keeps the best point so far with the error as it is `told`. */
function withBest(error: unknown, session: Session, told = error): unknown {
  if (!(error instanceof MinorantError) || error instanceof NumericalError) return told;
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
