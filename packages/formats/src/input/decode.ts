import { InputError, LimitError } from "@minorant/core";
import { refusePacked, unpack, unpackAsync } from "../compression/unpack.js";
import { locate, ParseError } from "./errors.js";
import { type Limits, type ReadOptions, resolveLimits, type Source } from "./options.js";

export const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
/** In Latin-1. In UTF-8 it follows the byte C2. */
const NO_BREAK_SPACE = 0xa0;
const DOS_END_OF_FILE = 26;

/** How much of the start of a file is searched for the zero bytes of UTF-16 or of binary data. */
const SNIFFED_BYTES = 1024;

/**
 * The content of a file in gzip, bzip2, xz or zip, and any other file as it is. The readers unpack all but xz
 * themselves. Its decoder is WebAssembly, which is loaded on demand.
 */
export async function decompress(
  source: Source,
  options: Pick<ReadOptions, "name" | "limits"> = {},
): Promise<Uint8Array> {
  return unpackAsync(toBytes(source), resolveLimits(options.limits).bytes, options.name);
}

/** The text as bytes in UTF-8 or Latin-1, with no byte-order mark, and a line feed alone at the end of each line. */
export function decode(source: Source, limits: Limits, name?: string): Uint8Array {
  let bytes = toBytes(source);
  if (bytes.length > limits.bytes) {
    throw new LimitError(locate(`The file has more than ${limits.bytes} bytes (the limit "bytes").`, name));
  }
  bytes = unpack(bytes, limits.bytes, name);
  refusePacked(bytes, name);
  const encoding = wideEncoding(bytes);
  if (encoding) bytes = transcode(bytes, encoding);
  while (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) bytes = bytes.subarray(3);
  if (bytes.at(-1) === DOS_END_OF_FILE) bytes = bytes.subarray(0, -1);
  refuseBinary(bytes, name);
  if (bytes.includes(CARRIAGE_RETURN)) bytes = withLineFeeds(bytes);
  if (bytes.includes(NO_BREAK_SPACE)) bytes = withPlainSpaces(bytes);
  if (bytes.length > limits.lineLength) refuseLongLines(bytes, limits.lineLength, name);
  return bytes;
}

/** Always a plain `Uint8Array`, so that the scanning loops see one type. */
function toBytes(source: Source): Uint8Array {
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  throw new InputError("A reader takes the content of a file: a string, a Uint8Array or an ArrayBuffer.");
}

function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let k = 0; k < length; k++) if (bytes[k] === 0) zeros[k & 1]++;
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  if (Math.abs(zeros[0] - zeros[1]) <= length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** In slices, because a string cannot be as long as a file. */
function transcode(bytes: Uint8Array, encoding: string): Uint8Array {
  const sliceBytes = 2 ** 24;
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  const result = new Uint8Array(Math.ceil(1.5 * bytes.length) + 3);
  let size = 0;
  for (let start = 0; start < bytes.length; start += sliceBytes) {
    const text = decoder.decode(bytes.subarray(start, start + sliceBytes), {
      stream: start + sliceBytes < bytes.length,
    });
    size += encoder.encodeInto(text, result.subarray(size)).written;
  }
  return result.subarray(0, size);
}

function refuseBinary(bytes: Uint8Array, name?: string): void {
  if (bytes.subarray(0, SNIFFED_BYTES).includes(0)) {
    throw new ParseError("The file is not text in UTF-8, UTF-16 or Latin-1.", name);
  }
}

function withLineFeeds(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(bytes.length);
  let size = 0;
  for (let k = 0; k < bytes.length; k++) {
    if (bytes[k] !== CARRIAGE_RETURN) result[size++] = bytes[k];
    else if (bytes[k + 1] !== LINE_FEED) result[size++] = LINE_FEED;
  }
  return result.subarray(0, size);
}

/** Text from a web page has no-break spaces for blanks. One before three digits may group thousands, and stays. */
function withPlainSpaces(bytes: Uint8Array): Uint8Array {
  const isDigit = (byte: number) => byte >= 48 && byte <= 57;
  const result = new Uint8Array(bytes.length);
  let size = 0;
  for (let k = 0; k < bytes.length; k++) {
    const last = bytes[k] === 0xc2 ? k + 1 : k;
    const isSpace = bytes[last] === NO_BREAK_SPACE && (last > k || !(result[size - 1] >= 128));
    const isGrouping =
      isSpace && [k - 1, last + 1, last + 2, last + 3].every((at) => isDigit(bytes[at])) && !isDigit(bytes[last + 4]);
    result[size++] = isSpace && !isGrouping ? 32 : bytes[k];
    if (isSpace && !isGrouping) k = last;
  }
  return result.subarray(0, size);
}

function refuseLongLines(bytes: Uint8Array, limit: number, name?: string): void {
  for (let start = 0; start + limit < bytes.length; ) {
    const end = bytes.lastIndexOf(LINE_FEED, start + limit);
    if (end < start) {
      const reason = `The line has more than ${limit} bytes (the limit "lineLength").`;
      throw new LimitError(locate(reason, name, lineAt(bytes, start)));
    }
    start = end + 1;
  }
}

/** Lines are counted only for a message, so that scanning does not pay for them. */
export function lineAt(bytes: Uint8Array, position: number): number {
  let line = 1;
  const end = Math.min(position, bytes.length - 1);
  for (let k = 0; k < end; k++) if (bytes[k] === LINE_FEED) line++;
  return line;
}

let legacyDecoder: TextDecoder | undefined;
let strictDecoder: TextDecoder | undefined;

/** The text of a range: UTF-8 where it is valid, and otherwise the Western code page that extends Latin-1. */
export function decodeText(bytes: Uint8Array, start: number, end: number, onLegacy?: () => void): string {
  if (end - start < 32) {
    let text = "";
    let k = start;
    while (k < end && bytes[k] < 128) text += String.fromCharCode(bytes[k++]);
    if (k >= end) return text;
  }
  const range = bytes.subarray(start, end);
  try {
    strictDecoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    return strictDecoder.decode(range);
  } catch {
    onLegacy?.();
    legacyDecoder ??= new TextDecoder("windows-1252");
    return legacyDecoder.decode(range);
  }
}
