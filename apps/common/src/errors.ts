import { InputError, MinorantError } from "@minorant/core";
import { ParseError } from "@minorant/formats";
import { NonconvexError } from "@minorant/problem";

/** The sentence for a user, and whether the error is a fault in the program and so deserves its stack. */
export function describeError(error: unknown): { message: string; isBug: boolean } {
  const cause = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError && /allocation failed|memory|Invalid (typed )?array/i.test(cause)) {
    return { message: `The problem does not fit in memory (${cause}).`, isBug: false };
  }
  return { message: cause, isBug: !(error instanceof MinorantError) };
}

/** By name, as the package that has them needs Node. */
const NOT_OF_THE_FILE = ["CheckpointError", "QueueError"];

/** Puts the file's name, and the line of a nonconvex term, before a fault that a method has found in its content. */
export function locateError(error: unknown, name: string, quadraticLines?: Map<number | undefined, number>): unknown {
  if (!(error instanceof InputError) || NOT_OF_THE_FILE.includes(error.name)) return error;
  const line = error instanceof NonconvexError ? quadraticLines?.get(error.row) : undefined;
  return new ParseError(error.message, name, line);
}
