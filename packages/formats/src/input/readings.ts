import { ParseError } from "./errors.js";
import type { Scanner } from "./scanner.js";

/** The result of one way to read a file, or its fault. Its warnings are given only if it succeeds. */
export function tryReading<Result>(scanner: Scanner, read: () => Result): Result | ParseError {
  const outer = scanner.heldWarnings;
  const held: Scanner["heldWarnings"] = [];
  let result: Result;
  scanner.heldWarnings = held;
  try {
    result = read();
  } catch (error) {
    if (error instanceof ParseError) return error;
    throw error;
  } finally {
    scanner.heldWarnings = outer;
  }
  for (const [reason, position] of held) scanner.warn(reason, position);
  return result;
}

/** Whether a file can be read in this way. No warning is given. */
export function succeeds(scanner: Scanner, read: () => unknown): boolean {
  const outer = scanner.heldWarnings;
  scanner.heldWarnings = [];
  try {
    return !(tryReading(scanner, read) instanceof ParseError);
  } finally {
    scanner.heldWarnings = outer;
  }
}

/** The result of the first reading that succeeds. If none does, the one that got furthest names the fault. */
export function firstReading<Result>(scanner: Scanner, readings: readonly (() => Result)[]): Result {
  let furthest: ParseError | undefined;
  for (const read of readings) {
    const result = tryReading(scanner, read);
    if (!(result instanceof ParseError)) return result;
    if (!furthest || (result.line ?? 0) > (furthest.line ?? 0)) furthest = result;
  }
  throw furthest;
}

/** Gives each kind of warning once, at its first place, however often the file gives cause for it. */
export class Notices {
  private readonly given = new Set<string>();

  constructor(private readonly scanner: Scanner) {}

  warnOnce(kind: string, reason: () => string, position = this.scanner.position): void {
    if (this.given.has(kind)) return;
    this.given.add(kind);
    this.scanner.warn(reason(), position);
  }
}
