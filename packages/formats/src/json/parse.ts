import { GrowableArray } from "@minorant/matrix";
import { decodeText } from "../input/decode.js";
import { quote } from "../input/errors.js";
import type { Scanner } from "../input/scanner.js";

/** JSON as it is read. A list of numbers is a typed array, in which `null` is NaN. */
export type JsonValue = null | boolean | number | string | Float64Array | JsonValue[] | JsonObject;

/** A map, so that `__proto__` is a key like any other. It knows where each key stands, for messages. */
export class JsonObject extends Map<string, JsonValue> {
  readonly positions = new Map<string, number>();

  constructor(readonly position: number) {
    super();
  }
}

/** Python writes the last two, though JSON does not have them. */
const LITERALS = [true, false, null, Infinity, -Infinity];
const code = (character: string) => character.charCodeAt(0);
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Array.from(
  '"\\,:[]{}',
  code,
);

/** `JSON.parse` would need the file as one string, which a large factor outgrows, and it gives no line for a fault. */
export function parseJson(scanner: Scanner): JsonValue {
  scanner.restart("");
  const value = parseValue(scanner, 0);
  scanner.endFile("the JSON value");
  return value;
}

function next(scanner: Scanner): number {
  return scanner.seek("the end of the JSON value").peek();
}

function accept(scanner: Scanner, byte: number): boolean {
  const found = next(scanner) === byte;
  if (found) scanner.position++;
  return found;
}

function parseValue(scanner: Scanner, depth: number): JsonValue {
  const byte = next(scanner);
  if (byte === QUOTE) return parseString(scanner);
  if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
    scanner.limit("nesting", depth + 1, "levels of brackets");
    scanner.position++;
    return byte === OPEN_LIST ? parseList(scanner, depth + 1) : parseObject(scanner, depth + 1);
  }
  const number = scanner.numberPrefix();
  if (!Number.isNaN(number)) return number;
  const { bytes, position } = scanner;
  const start = decodeText(bytes, position, Math.min(position + "-Infinity".length, bytes.length));
  // In a list of bounds, NaN would pass for `null`, which is no bound.
  if (start.startsWith("NaN")) scanner.fail("NaN is not a number that a file may hold.");
  const literal = LITERALS.find((candidate) => start.startsWith(String(candidate)));
  if (literal === undefined) return scanner.expected("a JSON value");
  scanner.position += String(literal).length;
  return literal;
}

function parseString(scanner: Scanner): string {
  const { bytes, position } = scanner;
  let at = position + 1;
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  if (at >= bytes.length) scanner.fail("A string is opened, but not closed.");
  const text = scanner.text(position, at + 1);
  scanner.position = at + 1;
  try {
    return JSON.parse(text);
  } catch {
    return scanner.fail(`The string ${quote(text.slice(1, -1))} is not valid JSON.`, position);
  }
}

function parseList(scanner: Scanner, depth: number): JsonValue {
  if (accept(scanner, CLOSE_LIST)) return [];
  const numbers = new GrowableArray(Float64Array);
  let items: JsonValue[] | undefined;
  do {
    const item = parseValue(scanner, depth);
    if (!items && (item === null || typeof item === "number")) numbers.push(item ?? NaN);
    else {
      items ??= Array.from(numbers.view(), (value) => (Number.isNaN(value) ? null : value));
      items.push(item);
    }
  } while (accept(scanner, COMMA));
  if (!accept(scanner, CLOSE_LIST)) scanner.expected('"," or "]"');
  return items ?? numbers.toArray();
}

function parseObject(scanner: Scanner, depth: number): JsonObject {
  const object = new JsonObject(scanner.position - 1);
  if (accept(scanner, CLOSE_OBJECT)) return object;
  do {
    if (next(scanner) !== QUOTE) scanner.expected("a key in double quotes");
    const key = parseString(scanner);
    if (object.has(key)) scanner.fail(`The key ${quote(key)} is given twice.`);
    object.positions.set(key, scanner.position);
    if (!accept(scanner, COLON)) scanner.expected('":"');
    object.set(key, parseValue(scanner, depth));
  } while (accept(scanner, COMMA));
  if (!accept(scanner, CLOSE_OBJECT)) scanner.expected('"," or "}"');
  return object;
}
