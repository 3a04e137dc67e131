// The process behind the Python package, which ships with it. It runs one solving command after another.
//
// The client writes a `Request` on one line. It gets any number of { log } lines, and then a `Reply`. During
// `minimize` it is also the oracle, and the lines in between follow the oracle protocol.
// The end of the input stops the run with its best result, and then the process. So it cannot outlive its client.
import { PassThrough, Writable } from "node:stream";
import { describeError } from "@minorant/app-common";
import { InputError } from "@minorant/matrix";
import { formatLine, readLines } from "@minorant/parallel/wire";
import { Command, CommanderError } from "commander";
import { type CommandDefinition, EXIT } from "../frame/command.js";
import { statusOf } from "../frame/failure.js";
import { STANDARD_STREAM, suppliedFiles } from "../frame/files.js";
import { allowFusedMultiplyAdd } from "../frame/fused.js";
import type { Client } from "../frame/session.js";
import { print } from "../frame/terminal.js";
import { COMMANDS } from "./index.js";

interface Request {
  /** A command line. */
  readonly args: readonly string[];
  /** Where its relative paths start. */
  readonly folder: string;
  /** Texts that the command line names as if they were files. */
  readonly files: Readonly<Record<string, string>>;
}

type Answer = { readonly solution: object } | { readonly error: { status: string; message: string } };

/** `isStopped` tells whether the input ended before the run did. `bytes` is the memory that this process holds. */
type Reply = Answer & { readonly isStopped: boolean; readonly bytes: number };

export default {
  examples: [],
  setup() {},
  async run() {
    // Node's own stream would make the pipe non-blocking, which slows `print`, and nothing else may write there.
    Object.defineProperty(process, "stdout", { get: () => process.stderr });
    await allowFusedMultiplyAdd(Infinity);
    const ending = new AbortController();
    const { signal } = ending;
    const output = new Writable({
      write(line, _, done) {
        print(line);
        done();
      },
    });
    const log = (text: string) => print(formatLine({ log: text }, "text"));
    let running: { readonly input: PassThrough; readonly done: Promise<void> } | undefined;
    const hear = (line: string) => {
      if (running) return void running.input.write(`${line}\n`);
      const input = new PassThrough();
      const done = answer(line, { signal, log, oracle: { input, output } }).then((found) => {
        running = undefined;
        const reply: Reply = { ...found, isStopped: signal.aborted, bytes: process.memoryUsage.rss() };
        print(formatLine(reply, "base64"));
        output.removeAllListeners();
      });
      running = { input, done };
    };
    await new Promise((resolve) => readLines(process.stdin.on("end", resolve), hear, () => resolve(undefined)));
    ending.abort();
    await running?.done;
    return EXIT.answer;
  },
} satisfies CommandDefinition;

async function answer(line: string, client: Client): Promise<Answer> {
  try {
    const { args, folder, files } = JSON.parse(line) as Request;
    const definition = (await COMMANDS.find(({ name }) => name === args[0])?.load())?.default;
    if (!definition?.serve) throw new InputError(`There is no solving command "${args[0]}".`);
    const command = new Command(args[0]).exitOverride().helpOption(false);
    definition.setup(command.configureOutput({ writeErr() {} }));
    await command.action(() => {}).parseAsync(args.slice(1), { from: "user" });
    if ([...command.processedArgs, ...Object.values(command.opts())].includes(STANDARD_STREAM)) {
      throw new InputError('The standard streams are in use, so no file may be "-".');
    }
    process.chdir(folder);
    for (const [name, text] of Object.entries(files)) suppliedFiles.set(name, Buffer.from(text));
    const { extras, ...solution } = await definition.serve(command.processedArgs, command.opts() as never, client);
    return { solution: { ...extras, ...solution } };
  } catch (error) {
    if (error instanceof CommanderError) {
      return { error: { status: "invalid_input", message: error.message.replace(/^error: /, "") } };
    }
    const { message, isBug } = describeError(error);
    return {
      error: { status: statusOf(error), message: isBug && error instanceof Error ? `${error.stack}` : message },
    };
  } finally {
    suppliedFiles.clear();
  }
}
