import { InputError } from "@minorant/core";
import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { COMMANDS, type ListedCommand } from "../commands/index.js";
import { EXIT } from "./command.js";
import { reportFailure } from "./failure.js";
import { withFileBeforeRedis } from "./queue.js";
import { hasColor, print, printError, printJson } from "./terminal.js";

/** It runs the other commands, so it is not in their list. */
const SERVE: ListedCommand = {
  name: "serve",
  summary: "Solve for the Python package",
  isHidden: true,
  load: () => import("../commands/serve.js"),
};

const EPILOGUE = `
Run "minorant help COMMAND" for its options and examples.
A file may be in gzip, bzip2, xz or zip, and "-" is standard input.
Exit codes: 0 an answer, 1 a limit or a failure, 2 bad input, 130 Ctrl-C, 143 SIGTERM.`;

/** Runs one command line and returns its exit code. */
export async function runProgram(argv: string[]): Promise<number> {
  const wantsJson = argv.some(
    (word, k) => word === "--json" || word === "--solution=-" || (word === "--solution" && argv[k + 1] === "-"),
  );
  let exitCode: number = EXIT.answer;
  const program = new Command("minorant")
    .description("Convex optimisation: conic bundle, low-rank semidefinite and interior-point methods")
    .version(version)
    .addHelpText("after", EPILOGUE)
    .configureOutput({ writeOut: print, writeErr: printError, getOutHasColors: () => hasColor(1) })
    .showHelpAfterError('Run "minorant --help" for the commands.')
    .exitOverride();
  // A promise in a user's module that never settles would otherwise end the process in silence, with the code 0.
  process.once("beforeExit", () => {
    process.exitCode = reportFailure(new InputError("The run waits for a promise that can never settle."), wantsJson);
  });
  try {
    for (const { name, summary, isHidden, load } of [...COMMANDS, SERVE]) {
      const command = program.command(name, { hidden: isHidden }).description(summary);
      if (name !== argv.find((word) => word !== "help" && word !== "--")) continue;
      const { default: definition } = await load();
      definition.setup(command);
      command
        .addHelpText("after", `\nExamples:\n${definition.examples.map((line) => `  minorant ${line}`).join("\n")}`)
        .showHelpAfterError(`Run "minorant help ${name}" for the options and examples.`)
        .action(async () => {
          exitCode = await definition.run(command.processedArgs, command.opts() as never);
        });
    }
    await program.parseAsync(withFileBeforeRedis(argv), { from: "user" });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) return reportFailure(error, wantsJson);
    if (error.exitCode === 0) return EXIT.answer;
    const message = error.code === "commander.help" ? "No command is given." : error.message.replace(/^error: /, "");
    if (wantsJson) printJson({ status: "invalid_input", objective: null, message });
    return EXIT.badInput;
  }
}
