import { Script } from "node:vm";
import { errorCode } from "./terminal.js";

const SLOT = "minorant.timedCall";
/** The longest timeout that Node takes, in milliseconds. */
const LONGEST = 2 ** 32 - 1;

/** The time ran out before a method had begun. */
export class OutOfTime extends Error {}

/** Runs code that has no steps between which to look at the clock, and breaks it off after so many seconds. */
export function within<Result>(seconds: number, call: () => Result): Result {
  Reflect.set(globalThis, Symbol.for(SLOT), call);
  const timeout = Math.min(Math.ceil(1000 * seconds), LONGEST);
  try {
    return new Script(`globalThis[Symbol.for("${SLOT}")]()`).runInThisContext({ timeout, displayErrors: false });
  } catch (error) {
    throw errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new OutOfTime() : error;
  }
}
