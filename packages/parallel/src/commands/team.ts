import { InputError } from "@minorant/core";
import type { MinimizeResult } from "@minorant/solver";
import { fingerprintOf } from "../fingerprint.js";
import type { Call, Evaluator } from "../oracles/delegate.js";
import { Child } from "./child.js";
import { Conversation, type OracleStreams } from "./conversation.js";
import { commandFingerprint } from "./fingerprint.js";
import type { Statement } from "./statement.js";
import { wordsOf } from "./words.js";

/** A program that speaks the oracle protocol on its standard streams. */
export interface OracleCommand {
  /** The program and its arguments. A string is split at blanks outside quotes, and never given to a shell. */
  readonly command: string | readonly string[];
  /** Gets what it writes to its standard error. */
  readonly onStderr?: (text: string) => void;
}

/** The processes of one command. Function k stays with process k modulo their number, so it may keep state. */
export class Team implements Evaluator {
  readonly statement: Promise<Statement>;
  private readonly words: readonly string[];
  private readonly children: Child[] = [];
  private readonly conversations: Conversation[] = [];
  private isClosed = false;

  constructor(private readonly source: OracleCommand | OracleStreams) {
    this.words = "command" in source ? wordsOf(source.command) : [];
    this.statement = this.join().statement;
  }

  /** Whether every process waits for a request. */
  get isIdle(): boolean {
    return this.conversations.every(({ isIdle }) => isIdle);
  }

  async fingerprint(): Promise<string> {
    return commandFingerprint(this.words, await this.statement);
  }

  /** Starts processes until there are so many, or one for each function. */
  async grow(size: number): Promise<void> {
    const first = await this.statement;
    const count = Math.min(size, first.functions.length) - this.conversations.length;
    if (count <= 0 || this.isClosed) return;
    const others = await Promise.all(Array.from({ length: count }, () => this.join().statement));
    const identity = ({ variables, ...rest }: Statement) => fingerprintOf({ ...variables, ...rest, start: undefined });
    if (others.some((other) => identity(other) !== identity(first))) {
      throw new InputError("Two processes of the command stated different problems. Does it draw random numbers?");
    }
  }

  split<Item extends Call>(calls: readonly Item[]): Item[][] {
    return this.conversations
      .map((conversation) => calls.filter((call) => this.homeOf(call) === conversation))
      .filter((batch) => batch.length > 0);
  }

  evaluate(batch: readonly Call[]) {
    return this.homeOf(batch[0]).evaluate(batch);
  }

  /** Gives the result to the first process, if it wants it. Returns what went wrong, if anything did. */
  async deliver(result: MinimizeResult | undefined): Promise<string | undefined> {
    return (await this.conversations[0].tell(result)) ? this.children[0]?.finish() : undefined;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(this.children.map((child) => child.close()));
  }

  private homeOf({ index }: Call): Conversation {
    return this.conversations[index % this.conversations.length];
  }

  private join(): Conversation {
    const { source } = this;
    let conversation: Conversation;
    if ("command" in source) {
      const child = new Child(this.words, source.onStderr);
      this.children.push(child);
      conversation = child.conversation;
    } else {
      if (this.conversations.length > 0) throw new InputError("More than one thread needs a command to start.");
      conversation = new Conversation(source, async (fault) => new InputError(`The oracle ${fault}.`));
      for (const event of ["end", "close", "error"]) source.input.on(event, () => conversation.fail("has ended"));
    }
    this.conversations.push(conversation);
    return conversation;
  }
}
