import { formatError } from "@minorant/app-common";
import { InputError } from "@minorant/core";
import { printable, readSolution } from "@minorant/formats";
import { type CommandDefinition, EXIT, parseTolerance } from "../frame/command.js";
import { readInput } from "../frame/files.js";
import { addGraphFlags, addProblemFlags } from "../frame/inputs.js";
import { paint, print, printFacts, printJson } from "../frame/terminal.js";
import { contradictions } from "../verifiers/figures.js";
import { VERIFIERS } from "../verifiers/index.js";
import type { VerifyFlags } from "../verifiers/verifier.js";

/** A method measures its errors in its own way, so the check allows ten times the run's tolerance. */
const ALLOWANCE = 10;
/** The file under test cannot loosen its own check beyond this. */
const [TIGHTEST, LOOSEST] = [1e-6, 1e-3];

export default {
  examples: ["verify truss.dat-s solution.json", "verify graph.txt cut.json --tol 1e-8 --json"],
  setup(command) {
    command
      .argument("<file>", "the problem, graph, instance or module that was solved")
      .argument("[solution]", "the file that --solution wrote")
      .option("--command <line>", "the program that was minimised, in place of the first file")
      .option(
        "--tol <number>",
        "the largest relative error (default: 10 times the run's, from 1e-6 to 1e-3)",
        parseTolerance,
      )
      .option("--json", "print the result as one JSON object");
    addGraphFlags(addProblemFlags(command));
  },
  async run([first, second], flags: VerifyFlags & { tol?: number; json?: boolean }) {
    if ((flags.command === undefined) === (second === undefined)) {
      throw new InputError("Give a problem and its solution, or --command and a solution.");
    }
    const [path, solutionPath] = [flags.command ?? first, second ?? first];
    const solution = readInput(solutionPath, readSolution);
    if (flags.command !== undefined && solution.kind !== "function") {
      throw new InputError(`${solutionPath}: --command applies only to a solution of minimize.`);
    }
    const load = VERIFIERS.get(solution.kind);
    if (!load) {
      throw new InputError(
        `${solutionPath}: The kind "${solution.kind}" is none of ${[...VERIFIERS.keys()].join(", ")}.`,
      );
    }
    const tolerance = flags.tol ?? Math.min(Math.max(ALLOWANCE * (solution.tolerance ?? 0), TIGHTEST), LOOSEST);
    const verification = await (await load()).default(path, solution, { ...flags, tolerance });
    const { confirmed, unchecked } = verification;
    const failures = [...verification.failures, ...contradictions(solution, tolerance)];
    const holds = failures.length === 0;
    if (flags.json)
      printJson({
        holds,
        failures,
        confirmed,
        unchecked,
        status: solution.status,
        objective: solution.objective,
        tolerance,
      });
    else {
      const approval = confirmed.length > 0 ? paint("holds", "green") : paint("cannot be checked", "yellow");
      const verdict = holds ? approval : paint("does not hold", "red");
      print(`${printable(solutionPath)} ${verdict} (status ${solution.status}, tolerance ${formatError(tolerance)})\n`);
      const lists = Object.entries({ confirmed, "not checked": unchecked, failed: failures });
      printFacts(lists.flatMap(([label, claims]) => claims.map((claim) => [label, claim] as const)));
    }
    return holds ? EXIT.answer : EXIT.noAnswer;
  },
} satisfies CommandDefinition;
