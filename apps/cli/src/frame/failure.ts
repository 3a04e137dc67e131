import { describeError } from "@minorant/app-common";
import { InputError, MinorantError, NumericalError } from "@minorant/core";
import { printable } from "@minorant/formats";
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
  const status = statusOf(error);
  const described = describeError(error);
  const message = printable(described.message);
  printError(`${paint("error:", "red", 2)} ${message}\n`);
  if (error instanceof Error && described.isBug) printError(`${error.stack}\n`);
  if (error instanceof UserCodeError) printError(error.frames.map((line) => `${printable(line)}\n`).join(""));
  if (json) printJson({ status, objective: null, ...known, message });
  return status === "invalid_input" ? EXIT.badInput : EXIT.noAnswer;
}

/** A queue that is out of reach is no fault of the input, and the same command may succeed later. */
export function statusOf(error: unknown) {
  if (!(error instanceof MinorantError) || error instanceof NumericalError) return "numerical_failure";
  // By its name, because loading its package would slow every start.
  return error.name === "QueueError" ? "unavailable" : "invalid_input";
}
