import { ParseError, printable } from "@minorant/formats";
import { InputError, MinorantError, NumericalError } from "@minorant/matrix";
import { NonconvexError } from "@minorant/problem";
import { EXIT } from "./command.js";
import { paint, printError, printJson } from "./terminal.js";

/** A failure of the user's own code, with the lines of its stack. */
export class UserCodeError extends InputError {
  constructor(
    message: string,
    readonly frames: readonly string[],
  ) {
    super(message);
  }
}

/** Prints an error and returns the exit code. Only a fault in code, this program's or the user's, shows its stack. */
export function reportFailure(error: unknown, json: boolean, known: object = {}): number {
  const isOutOfMemory =
    error instanceof RangeError && /allocation failed|memory|Invalid (typed )?array/i.test(error.message);
  const isBadInput = error instanceof MinorantError && !(error instanceof NumericalError);
  const cause = error instanceof Error ? error.message : String(error);
  const message = printable(isOutOfMemory ? `The problem does not fit in memory (${cause}).` : cause);
  printError(`${paint("error:", "red", 2)} ${message}\n`);
  if (error instanceof Error && !(error instanceof MinorantError) && !isOutOfMemory) printError(`${error.stack}\n`);
  if (error instanceof UserCodeError) printError(error.frames.map((line) => `${printable(line)}\n`).join(""));
  if (json)
    printJson({ status: isBadInput ? "invalid_input" : "numerical_failure", objective: null, ...known, message });
  return isBadInput ? EXIT.badInput : EXIT.noAnswer;
}

/** Puts the file's name, and the line of a nonconvex term, before a fault that a method has found in its content. */
export function locateError(error: unknown, path: string, quadraticLines?: Map<number | undefined, number>): unknown {
  if (!(error instanceof InputError)) return error;
  const line = error instanceof NonconvexError ? quadraticLines?.get(error.row) : undefined;
  return new ParseError(error.message, path, line);
}
