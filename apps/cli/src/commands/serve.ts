// The process behind the Python package, which ships with it. It runs one solving command after another.
//
// The client sends a `Request`. It gets any number of { log } messages, and then a `Reply`. During `minimize` it is
// also the oracle, and the messages in between follow the oracle protocol.
// The end of the input stops the run with its best result, and then the process. So it cannot outlive its client.
import { PassThrough, Writable } from "node:stream";
import { describeError } from "@minorant/app-common";
import { InputError } from "@minorant/core";
import { Command, CommanderError } from "commander";
import { type Client, type CommandDefinition, EXIT } from "../frame/command.js";
import { statusOf } from "../frame/failure.js";
import { STANDARD_STREAM, suppliedFiles } from "../frame/files.js";
import { allowFusedMultiplyAdd } from "../frame/fused.js";
import { formatMessage, readMessages } from "../frame/messages.js";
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

interface Failure {
  readonly status: string;
  readonly message: string;
  /** The class of the error. */
  readonly name?: string;
}

type Answer = { readonly solution: object } | { readonly error: Failure };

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
      objectMode: true,
      write(message, _, done) {
        send(message);
        done();
      },
    });
    const log = (text: string) => send({ log: text });
    let running: { readonly input: PassThrough; readonly done: Promise<void> } | undefined;
    const hear = (message: unknown) => {
      if (running) return void running.input.write(message);
      const input = new PassThrough({ objectMode: true });
      const done = answer(message as Request, { signal, log, oracle: { input, output } }).then((found) => {
        running = undefined;
        const reply: Reply = { ...found, isStopped: signal.aborted, bytes: process.memoryUsage.rss() };
        send(reply);
        output.removeAllListeners();
      });
      running = { input, done };
    };
    await new Promise((resolve) => readMessages(process.stdin.on("end", resolve), hear));
    ending.abort();
    await running?.done;
    return EXIT.answer;
  },
} satisfies CommandDefinition;

function send(message: object): void {
  for (const piece of formatMessage(message)) print(piece);
}

async function answer({ args, folder, files }: Request, client: Client): Promise<Answer> {
  try {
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
    const { name, stack } = error instanceof Error ? error : { name: undefined, stack: undefined };
    return { error: { status: statusOf(error), message: (isBug && stack) || message, name } };
  } finally {
    suppliedFiles.clear();
  }
}
