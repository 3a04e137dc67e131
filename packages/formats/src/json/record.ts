import { quote } from "../input/errors.js";
import type { Scanner } from "../input/scanner.js";
import { JsonObject, type JsonValue, parseJson } from "./parse.js";

/** The first version of the JSON problem, and the only one of the solution file. */
export const FORMAT_VERSION = 1;

/** Typed access to a JSON object. A value of the wrong type fails with its path and its line. */
export class JsonRecord {
  private readonly unread: Set<string>;

  constructor(
    readonly scanner: Scanner,
    private readonly object: JsonObject,
    private readonly path = "",
  ) {
    this.unread = new Set(object.keys());
  }

  /** Parses a whole file and checks that its `formatVersion` is no later than `latest`. */
  static ofFile(scanner: Scanner, latest = FORMAT_VERSION): JsonRecord {
    const value = parseJson(scanner);
    if (!(value instanceof JsonObject)) return scanner.fail("Expected a JSON object.", 0);
    const record = new JsonRecord(scanner, value);
    const known = Array.from({ length: latest }, (_, k) => k + 1);
    if (!known.some((version) => version === record.take("formatVersion"))) {
      record.fail("formatVersion", `${known.join(" or ")}, which this release reads`);
    }
    return record;
  }

  /** `null` counts as absent. */
  has(key: string): boolean {
    return this.take(key) !== undefined;
  }

  /** Whether the key is there, even as `null`. */
  mentions(key: string): boolean {
    return this.object.has(key);
  }

  take(key: string): JsonValue | undefined {
    this.unread.delete(key);
    return this.object.get(key) ?? undefined;
  }

  /** `{ [key]: read(key) }` if the key is present, to be spread into a result. */
  optional<Key extends string, Value>(key: Key, read: (key: Key) => Value): { [K in Key]?: Value } {
    return this.has(key) ? ({ [key]: read(key) } as { [K in Key]: Value }) : {};
  }

  number(key: string, fallback?: number): number {
    const value = this.take(key) ?? fallback;
    return typeof value === "number" ? value : this.fail(key, "a number");
  }

  /** A size, checked against the limits before anything is allocated for it. */
  size(key: string, what: string): number {
    const value = this.number(key);
    if (!Number.isInteger(value) || value < 0) this.fail(key, "a whole number, 0 or more");
    this.scanner.position = this.positionOf(key);
    return this.scanner.claim(value, what);
  }

  text(key: string): string {
    const value = this.take(key);
    return typeof value === "string" ? value : this.fail(key, "a string");
  }

  choice<Word extends string | number>(key: string, words: readonly Word[]): Word {
    const value = this.take(key);
    return words.find((word) => word === value) ?? this.fail(key, `one of ${words.join(", ")}`);
  }

  /** `null` in the list stands for `missing`. */
  numbers(key: string, missing = NaN): Float64Array {
    const value = this.take(key);
    if (Array.isArray(value) && value.length === 0) return new Float64Array(0);
    if (!(value instanceof Float64Array)) return this.fail(key, "a list of numbers");
    return Number.isNaN(missing) ? value : value.map((entry) => (Number.isNaN(entry) ? missing : entry));
  }

  indices(key: string): Int32Array {
    const values = this.numbers(key);
    return values.every((value) => value === (value | 0)) ? Int32Array.from(values) : this.fail(key, "whole numbers");
  }

  texts(key: string): string[] {
    const value = this.take(key);
    const holds = Array.isArray(value) && value.every((item) => typeof item === "string");
    return holds ? value : this.fail(key, "a list of strings");
  }

  record(key: string): JsonRecord {
    return this.child(key, this.take(key), "");
  }

  /** An absent list is empty. */
  records(key: string): JsonRecord[] {
    const value = this.take(key) ?? [];
    if (!Array.isArray(value)) return this.fail(key, "a list of objects");
    return value.map((item, k) => this.child(key, item, `[${k}]`));
  }

  private child(key: string, value: JsonValue | undefined, index: string): JsonRecord {
    if (!(value instanceof JsonObject)) return this.fail(key, index ? "a list of objects" : "an object");
    return new JsonRecord(this.scanner, value, `${this.path}${key}${index}.`);
  }

  /** The keys that nothing has asked for. */
  rest(): string[] {
    return [...this.unread];
  }

  /** A mistyped key would otherwise drop a part of the problem. */
  refuseRest(): void {
    for (const key of this.unread) this.scanner.fail(`Unknown key ${quote(this.path + key)}.`, this.positionOf(key));
  }

  fail(key: string, expected: string): never {
    const fault = this.object.has(key) ? "must be" : "is missing. It must be";
    return this.scanner.fail(`${quote(this.path + key)} ${fault} ${expected}.`, this.positionOf(key));
  }

  private positionOf(key: string): number {
    return this.object.positions.get(key) ?? this.object.position;
  }
}
