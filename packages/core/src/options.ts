// Checks of the options that users pass. Each accepts `undefined`, which stands for the default.
import { InputError } from "./errors.js";

function refuse(name: string, expected: string, value: unknown): never {
  throw new InputError(`The option ${name} must be ${expected}, but it is ${String(value)}.`);
}

/** `expected` says in words what `holds` tests. */
export function checkNumber(name: string, value: unknown, expected: string, holds: (value: number) => boolean): void {
  if (value !== undefined && !(typeof value === "number" && holds(value))) refuse(name, expected, value);
}

export function checkPositive(name: string, value: unknown): void {
  checkNumber(name, value, "a positive number", (number) => number > 0 && number < Infinity);
}

export function checkCount(name: string, value: unknown, least: number): void {
  checkNumber(name, value, `a whole number, ${least} or more`, (count) => Number.isInteger(count) && count >= least);
}

/** A count that may be `Infinity`, for no limit. */
export function checkLimit(name: string, value: unknown, least: number): void {
  if (value !== Infinity) checkCount(name, value, least);
}

export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value !== undefined && !choices.includes(value))
    refuse(name, `${choices.length > 1 ? "one of " : ""}${choices.join(", ")}`, value);
}
