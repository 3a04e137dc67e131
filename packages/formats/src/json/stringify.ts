import { printable } from "../input/errors.js";

/** Numbers in one piece of text, which keeps a piece at about a megabyte. */
const PIECE_LENGTH = 50_000;

/** JSON in pieces, with one key on a line. Typed arrays are lists, and a number that is not finite is `null`. */
export function* stringify(value: unknown, indent = ""): Generator<string> {
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Float64Array;
    yield "[";
    for (let start = 0; start < numbers.length; start += PIECE_LENGTH) {
      const piece = JSON.stringify(Array.from(numbers.subarray(start, start + PIECE_LENGTH))).slice(1, -1);
      yield start > 0 ? `,\n${piece}` : piece;
    }
    yield "]";
  } else if (Array.isArray(value) && value.some((item) => typeof item === "object")) {
    for (const [k, item] of value.entries()) {
      yield k === 0 ? "[" : ", ";
      yield* stringify(item, indent);
    }
    yield "]";
  } else if (typeof value === "object" && value !== null && !Array.isArray(value)) {
    let separator = "";
    yield "{";
    for (const [key, item] of Object.entries(value)) {
      if (item === undefined) continue;
      yield `${separator}\n${indent}  ${JSON.stringify(key)}: `;
      yield* stringify(item, `${indent}  `);
      separator = ",";
    }
    yield `\n${indent}}`;
  } else yield printable(JSON.stringify(value ?? null));
}
