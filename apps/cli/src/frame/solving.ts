import { basename } from "node:path";
import { concluded, describeError, type Outcome } from "@minorant/app-common";
import { InputError, type Status } from "@minorant/core";
import { type StoredSolution, streamSolution } from "@minorant/formats";
import type { Command } from "commander";
import { version } from "../../package.json";
import { type CommandDefinition, EXIT, numberOption, parseCount, parseTolerance } from "./command.js";
import { OutOfTime } from "./deadline.js";
import { reportFailure } from "./failure.js";
import { nameOf, requireWritable, STANDARD_STREAM, writeOutput } from "./files.js";
import { writeOrRescue } from "./rescue.js";
import { Session, type SolvingFlags } from "./session.js";
import { printSummary, resultJson } from "./summary.js";
import { printJson, printWarning } from "./terminal.js";

interface SolvingDefinition<Flags> extends Omit<CommandDefinition, "run"> {
  /** Reads through `session.read`, and runs its job through `session.run`. */
  solve(args: string[], flags: Flags & SolvingFlags, session: Session): Promise<Outcome>;
}

/** A failure after which there is still a point worth storing. */
export class PartialFailure extends Error {
  constructor(
    cause: unknown,
    readonly solution: StoredSolution,
  ) {
    super("The run failed part way.", { cause });
  }
}

const ANSWERS: readonly Status[] = ["optimal", "near_optimal", "infeasible", "dual_infeasible", "unbounded"];

/** A command with the shared options, progress, Ctrl-C, summary, JSON, solution file, report and exit code. */
export function solvingCommand<Flags = unknown>(definition: SolvingDefinition<Flags>): CommandDefinition {
  let name = "";
  // A report is passed around, so it names no folder.
  const subjectOf = (args: string[]) => [name, ...given(args).map((path) => basename(nameOf(path)))].join(" ");
  return {
    examples: definition.examples,
    setup(command) {
      name = command.name();
      definition.setup(command);
      addSolvingFlags(command);
    },
    async run(args: string[], flags: Flags & SolvingFlags) {
      checkOutputs(args, flags);
      const session = new Session(flags);
      try {
        const outcome = await definition.solve(args, flags, session);
        return await conclude(outcome, subjectOf(args), flags, session);
      } catch (error) {
        if (error instanceof OutOfTime) return reportUnread(flags, session);
        if (!(error instanceof PartialFailure)) throw error;
        return reportPartial(error, flags);
      }
    },
    async serve(args: string[], flags: Flags & SolvingFlags, client) {
      checkOutputs(args, flags);
      const session = new Session(flags, client);
      try {
        const found = await definition.solve(args, flags, session);
        const { outcome, failures } = await store(found, subjectOf(args), flags, session);
        return { ...outcome.solution, warnings: [...session.warnings, ...failures.map(({ message }) => message)] };
      } catch (error) {
        if (error instanceof OutOfTime) return unread(session).solution;
        if (!(error instanceof PartialFailure)) throw error;
        return { ...error.solution, extras: { message: describeError(error.cause).message } };
      }
    },
  };
}

/** An optional argument that is left out is undefined. */
function given(args: readonly (string | undefined)[]): string[] {
  return args.filter((arg) => arg !== undefined);
}

function checkOutputs(args: string[], flags: SolvingFlags): void {
  const { solution, report, checkpoint, resume } = flags;
  const outputs = [solution, report, checkpoint].filter((path) => path !== undefined);
  for (const [k, path] of outputs.entries()) {
    const kept = resume === undefined || path === checkpoint ? [] : [resume];
    requireWritable(path, [...given(args), ...kept, ...outputs.slice(0, k)]);
  }
  if ([checkpoint, resume].includes(STANDARD_STREAM)) throw new InputError("A checkpoint must be a file.");
  if (outputs.filter((path) => path === STANDARD_STREAM).length + (flags.json ? 1 : 0) > 1) {
    throw new InputError("Only one of --json, --solution and --report can go to standard output.");
  }
}

/** A file that goes to standard output takes the place of the summary. */
function printResult(outcome: Outcome, { json, solution, report }: SolvingFlags): void {
  if (json) printJson(resultJson(outcome.solution));
  else if (![solution, report].includes(STANDARD_STREAM)) printSummary(outcome);
}

function addSolvingFlags(command: Command): void {
  command
    .optionsGroup("Limits:")
    .option("--tol <number>", "stop within about tol · (1 + |objective|) of the optimum", parseTolerance)
    .option(
      "--time-limit <seconds>",
      "return the best result after this time",
      numberOption("a number of seconds, 0 or more", (s) => s >= 0),
    )
    .option("--max-iterations <count>", "return the best result after so many iterations", parseCount)
    .option("--threads <count>", "use at most so many threads", parseCount)
    .option("--seed <integer>", "seed the random choices", numberOption("a whole number", Number.isSafeInteger))
    .optionsGroup("Output:")
    .option("--json", "print the result as one JSON object")
    .option("-q, --quiet", "print no progress and no warnings")
    .option("--solution <file>", 'store the solution as JSON, for verify ("-" prints it)')
    .option("--report <file>", "write a self-contained HTML page about the run");
}

function unread(session: Session): Outcome {
  const { seconds, warnings } = session;
  const unknown = { objective: NaN, bound: NaN, gap: NaN };
  const solution = {
    kind: "none",
    status: "time_limit",
    method: "none",
    iterations: 0,
    seconds,
    warnings,
    ...unknown,
  } as const;
  session.warn("The time ran out while the file was read, so nothing is stored.");
  return { solution, labels: { objective: "objective", bound: "bound" }, facts: [] };
}

/** Standard output gets its JSON whatever has happened, but a file is not replaced by nothing. */
function reportUnread(flags: SolvingFlags, session: Session): number {
  const outcome = unread(session);
  if (flags.solution === STANDARD_STREAM) writeOutput(STANDARD_STREAM, streamSolution(outcome.solution));
  printResult(outcome, flags);
  return EXIT.noAnswer;
}

function reportPartial({ cause, solution }: PartialFailure, flags: SolvingFlags): number {
  const stored = { ...solution, extras: { message: describeError(cause).message } };
  const unwritten = flags.solution && writeOrRescue(flags.solution, () => streamSolution(stored));
  if (unwritten) printWarning(unwritten.message);
  return reportFailure(cause, flags.json ?? false, { objective: solution.objective });
}

/** Completes the outcome and writes the files that were asked for. Returns the failures to write them too. */
async function store(found: Outcome, subject: string, flags: SolvingFlags, session: Session) {
  for (const warning of found.solution.warnings ?? []) session.warn(warning);
  const { seconds, readingSeconds, warnings } = session;
  const outcome = concluded(found, { tolerance: flags.tol, seconds, readingSeconds, warnings });
  const unwritten = [
    flags.solution ? writeOrRescue(flags.solution, () => streamSolution(outcome.solution)) : undefined,
  ];
  if (flags.report) {
    const { reportPage } = await import("@minorant/app-common/report");
    const page = () => [reportPage(subject, outcome, session.history.all(), `Minorant ${version}`)];
    unwritten.push(writeOrRescue(flags.report, page));
  }
  return { outcome, failures: unwritten.filter((error) => error !== undefined) };
}

async function conclude(found: Outcome, subject: string, flags: SolvingFlags, session: Session): Promise<number> {
  const { outcome, failures } = await store(found, subject, flags, session);
  const { solution } = outcome;
  const [failure, second] = failures;
  if (failure) {
    // The exit code must tell a script that the file which it expects is missing or stale.
    if (second) printWarning(second.message);
    if (!flags.json) printResult(outcome, flags);
    return reportFailure(failure, flags.json ?? false, { objective: solution.objective, savedAs: failure.savedAs });
  }
  printResult(outcome, flags);
  return session.exitOnSignal ?? (ANSWERS.includes(solution.status) ? EXIT.answer : EXIT.noAnswer);
}
