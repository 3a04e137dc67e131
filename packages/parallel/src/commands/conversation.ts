// Our side of the oracle protocol, which docs/oracle-protocol.md defines.
import type { Readable, Writable } from "node:stream";
import { InputError } from "@minorant/core";
import { DEFAULT_LIMITS } from "@minorant/formats";
import type { MinimizeResult, OracleResult } from "@minorant/solver";
import { messageOf, type Outcome } from "../errors.js";
import type { Call } from "../oracles/delegate.js";
import { formatLine, parseLine, readLines } from "../wire.js";
import { isRecord, readStatement, type Statement } from "./statement.js";

/**
 * A program that speaks the oracle protocol, and that somebody else has started. If both streams are in object
 * mode, they carry the messages themselves in place of their lines.
 */
export interface OracleStreams {
  /** The lines that it writes. */
  readonly input: Readable;
  /** Takes the lines that it reads. */
  readonly output: Writable;
}

/** A line, or the message itself. */
type Heard = string | object;

const QUOTED_LENGTH = 80;

/** The two sides take turns, one line each. After a fault nothing that the other side says can be trusted. */
export class Conversation {
  readonly statement: Promise<Statement>;
  private waiting: { resolve(heard: Heard): void; reject(error: Error): void } | undefined;
  private fault: string | undefined;

  /** `explain` makes the error of a fault, which is told as the rest of a sentence about the program. */
  constructor(
    private readonly streams: OracleStreams,
    private readonly explain: (fault: string) => Promise<Error>,
  ) {
    const hear = (heard: Heard) => this.hear(heard);
    const overflow = () => this.fail(`printed a line of more than ${DEFAULT_LIMITS.lineLength} bytes`);
    if (carriesMessages(streams)) streams.input.on("data", hear);
    else readLines(streams.input, hear, overflow);
    // Writing fails if the program has ended, which its other stream tells.
    streams.output.on("error", () => {});
    this.statement = this.receive("its problem", (message) => {
      if (!isRecord(message)) throw new InputError("it must be an object");
      return readStatement(message);
    });
  }

  /** Whether the program waits for our next line. */
  get isIdle(): boolean {
    return this.waiting === undefined && this.fault === undefined;
  }

  /** The calls are at one point. */
  async evaluate(calls: readonly Call[]): Promise<Outcome<OracleResult>[]> {
    const request = {
      point: calls[0].point,
      functions: calls.map(({ index }) => index),
      relativePrecision: calls.reduce((least, { hint }) => Math.min(least, hint.relativePrecision), Infinity),
      nullStepBounds: calls.map(({ hint }) => hint.nullStepBound),
    };
    await this.send(request);
    return this.receive("an answer", (message) => readAnswers(message, calls.length));
  }

  /** Returns whether the program wants it, and so has it. */
  async tell(result: MinimizeResult | undefined): Promise<boolean> {
    if (!result || !(await this.statement).wantsResult || !this.isIdle) return false;
    await this.send({ result });
    return true;
  }

  fail(fault: string): void {
    this.fault ??= fault;
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting) this.explain(this.fault).then(waiting.reject);
  }

  private async send(message: object): Promise<void> {
    const { encoding } = await this.statement;
    if (this.fault !== undefined) return;
    this.streams.output.write(carriesMessages(this.streams) ? message : formatLine(message, encoding));
  }

  private async receive<Content>(expected: string, read: (message: unknown) => Content): Promise<Content> {
    const heard = await new Promise<Heard>((resolve, reject) => {
      this.waiting = { resolve, reject };
      if (this.fault !== undefined) this.fail(this.fault);
    });
    try {
      return read(typeof heard === "string" ? parseLine(heard) : heard);
    } catch (error) {
      const reason = error instanceof SyntaxError ? "it is not JSON" : messageOf(error).replace(/\.$/, "");
      this.fault = `printed ${quoted(heard)} in place of ${expected}: ${reason}`;
      throw await this.explain(this.fault);
    }
  }

  /** A line out of turn would pass for the answer at the next point. */
  private hear(heard: Heard): void {
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting) waiting.resolve(heard);
    else this.fail(`printed ${quoted(heard)} without being asked`);
  }
}

function carriesMessages({ input, output }: OracleStreams): boolean {
  return input.readableObjectMode && output.writableObjectMode;
}

function readAnswers(message: unknown, count: number): Outcome<OracleResult>[] {
  const isFailure = isRecord(message) && typeof message.error === "string";
  const answers: unknown[] = Array.isArray(message) ? message : new Array(isFailure ? count : 1).fill(message);
  if (answers.length !== count) throw new InputError(`it must have one for each of the ${count} functions asked for`);
  return answers.map((answer) => {
    if (isRecord(answer) && typeof answer.error === "string") {
      return { failure: { kind: "other", name: "Error", message: answer.error } };
    }
    if (!isRecord(answer) || !("value" in answer || "minorants" in answer || "constraint" in answer)) {
      throw new InputError('an answer is an object with "value", "minorants", "constraint" or "error"');
    }
    return { result: (answer.constraint ? { ...answer, value: Infinity } : answer) as OracleResult };
  });
}

function quoted(heard: Heard): string {
  const line = typeof heard === "string" ? heard : formatLine(heard, "text").trim();
  return `'${line.length > QUOTED_LENGTH ? `${line.slice(0, QUOTED_LENGTH)}…` : line}'`;
}
