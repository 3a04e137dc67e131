import type { StoredSolution } from "@minorant/formats";
import type { OracleStreams } from "@minorant/parallel";
import { type Command, InvalidArgumentError } from "commander";

export const EXIT = { answer: 0, noAnswer: 1, badInput: 2, interrupted: 130, terminated: 143 } as const;

/** The default export of a file in `commands`. `solvingCommand` makes one for a command that solves something. */
export interface CommandDefinition {
  /** Declares the arguments and the options. */
  setup(command: Command): void;
  /** For the help: command lines without the leading `minorant`. */
  readonly examples: readonly string[];
  /** Returns the exit code. An error that it throws is reported for it. */
  run(args: string[], options: never): Promise<number> | number;
  /** What a solving command does in place of `run` for a client of `serve`. It prints nothing. */
  serve?(args: string[], options: never, client: Client): Promise<StoredSolution>;
}

/** Makes the parser of a numeric option. `expected` completes "It must be …". */
export function numberOption(expected: string, holds: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (!holds(value)) throw new InvalidArgumentError(`It must be ${expected}.`);
    return value;
  };
}

export const parseTolerance = numberOption("a number between 0 and 1", (value) => value > 0 && value < 1);
export const parsePositive = numberOption("a positive number", (value) => value > 0 && value < Infinity);
export const parseCount = numberOption("a whole number, 1 or more", (value) => Number.isInteger(value) && value > 0);

/** A program for which `serve` runs a command. It takes the place of the terminal. */
export interface Client {
  readonly signal: AbortSignal;
  log(text: string): void;
  /** For `minimize`. */
  readonly oracle: OracleStreams;
}
