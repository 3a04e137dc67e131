import { InputError } from "@minorant/core";

/** A file that cannot be read. The message is `file, line N: reason`. */
export class ParseError extends InputError {
  override name = "ParseError";

  constructor(
    /** The cause, as a sentence. */
    readonly reason: string,
    /** The `name` that was given to the reader. */
    readonly file?: string,
    /** Counted from 1. Absent where the fault has no line, as in a broken gzip stream. */
    readonly line?: number,
  ) {
    super(locate(reason, file, line));
  }
}

/** A problem with a feature that the target format cannot hold. */
export class UnsupportedError extends InputError {
  override name = "UnsupportedError";
}

export function locate(reason: string, file?: string, line?: number): string {
  const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(", ");
  return place ? `${printable(place)}: ${reason}` : reason;
}

/**
 * Escapes the control and direction characters through which text from a file could command a terminal.
 * @internal
 */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u00a0\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const LONGEST_QUOTATION = 40;

/** Text from a file, fit for a message. */
export function quote(text: string): string {
  return `"${printable(text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}…` : text)}"`;
}
