// JSON lines, in which a list of numbers may travel as its bytes.
import type { Readable } from "node:stream";
import { InputError } from "@minorant/core";
import { DEFAULT_LIMITS } from "@minorant/formats";

export type Encoding = "text" | "base64";

const LINE_FEED = 10;

/** Passes on each line that is not blank. `onOverflow` takes the place of all from a line that is too long. */
export function readLines(stream: Readable, onLine: (line: string) => void, onOverflow: () => void): void {
  let pieces: Buffer[] = [];
  let length = 0;
  const take = (chunk: Buffer) => {
    let start = 0;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
      const line = Buffer.concat([...pieces, chunk.subarray(start, end)]).toString();
      [pieces, length, start] = [[], 0, end + 1];
      if (/\S/.test(line)) onLine(line.trim());
    }
    pieces.push(chunk.subarray(start));
    length += chunk.length - start;
    if (length <= DEFAULT_LIMITS.lineLength) return;
    stream.off("data", take);
    onOverflow();
  };
  stream.on("data", take);
}

/** A string, or a word by which Python, C or JavaScript prints a number that JSON lacks. */
const STRING_OR_NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?)\b(?:(inf(?:inity)?)|nan)\b/gi;

/** Throws a `SyntaxError` at a line that is not JSON. NaN becomes a string, which no check takes for a number. */
export function parseLine(line: string): unknown {
  let parsed: unknown;
  try {
    parsed = JSON.parse(line);
  } catch {
    const mend = (text: string, sign?: string, infinity?: string) =>
      sign === undefined ? text : infinity ? `${sign}1e999` : '"NaN"';
    parsed = JSON.parse(line.replace(STRING_OR_NOT_FINITE, mend));
  }
  return line.includes('"base64"') ? unpack(parsed) : parsed;
}

function unpack(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const fields = value as Record<string, unknown>;
  if (typeof fields.base64 === "string") return fromBase64(fields.base64);
  if (Array.isArray(value)) return value.map(unpack);
  for (const key of Object.keys(fields)) fields[key] = unpack(fields[key]);
  return fields;
}

function fromBase64(text: string): Float64Array {
  const length = Buffer.byteLength(text, "base64");
  const numbers = new Float64Array(Math.floor(length / 8));
  if (Buffer.from(numbers.buffer).write(text, "base64") === length) return numbers;
  throw new InputError("a list in base64 must be whole numbers of 8 bytes each");
}

/** One line, with its end. A number that is not finite is `null`, except in base64. */
export function formatLine(message: object, encoding: Encoding): string {
  const pack = (_: string, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    if (encoding === "text" || !(value instanceof Float64Array)) return Array.from(value as Float64Array);
    return { base64: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64") };
  };
  return `${JSON.stringify(message, pack)}\n`;
}
