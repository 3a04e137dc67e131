import { LimitError } from "@minorant/core";
import { locate, ParseError } from "../input/errors.js";

/** Ends the bytes that are worth keeping on a first pass. Larger content is measured before it is stored. */
const KEPT_BYTES = 2 ** 26;

export type Take = (chunk: Uint8Array) => void;

/** Gathers decompressed chunks. Content beyond the limit is refused without ever being held in memory. */
export class Output {
  private chunks: Uint8Array[] = [];
  private size = 0;
  private content: Uint8Array | undefined;

  constructor(
    private readonly limit: number,
    private readonly name?: string,
  ) {}

  readonly take: Take = (chunk) => {
    this.content?.set(chunk, this.size);
    this.size += chunk.length;
    requireWithin(this.size, this.limit, this.name);
    if (!this.content && this.size <= KEPT_BYTES) this.chunks.push(chunk);
  };

  /** Ends a pass. Returns the content, or undefined if it has only been measured and must be given again. */
  finish(): Uint8Array | undefined {
    if (this.content) return this.content;
    const { chunks, size } = this;
    this.content = new Uint8Array(size);
    this.size = 0;
    this.chunks = [];
    if (size > KEPT_BYTES) return undefined;
    for (const chunk of chunks) this.take(chunk);
    return this.content;
  }
}

export function requireWithin(size: number, limit: number, name?: string): void {
  if (size <= limit) return;
  throw new LimitError(locate(`The file expands to more than ${limit} bytes (the limit "bytes").`, name));
}

/** What to throw for an error of a decoder. */
export function faultOf(error: unknown, what: string, name?: string): Error {
  if (error instanceof LimitError || error instanceof ParseError) return error;
  return new ParseError(`The ${what} is damaged or cut short.`, name);
}

/** The length without the zeros at the end. Tapes and block devices pad a file with them. */
export function unpaddedLength(bytes: Uint8Array): number {
  let length = bytes.length;
  while (length > 0 && bytes[length - 1] === 0) length--;
  return length;
}
