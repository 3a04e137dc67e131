import { createHash, type Hash } from "node:crypto";

/**
 * A SHA-256 of plain data. It depends on the values alone: not on the order of keys, on fields that are `undefined` or
 * functions, or on the kind of array that holds numbers. Checkpoints store it, so it must never change.
 */
export function fingerprintOf(data: unknown): string {
  const hash = createHash("sha256");
  feed(hash, data);
  return hash.digest("hex");
}

const JOINED = /^([\da-f]{64}) formerly ([\da-f]{64})$/;

/** A fingerprint that also answers to the one which an earlier version took of the same thing. */
export function withFormer(current: string, former: string): string {
  return current === former ? current : `${current} formerly ${former}`;
}

/** The current and the former part of what `withFormer` gives. Any other data is its own only part. */
export function partsOf<Data>(data: Data): (Data | string)[] {
  return (typeof data === "string" && JOINED.exec(data)?.slice(1)) || [data];
}

/** Numbers that are converted to doubles at a time. */
const CHUNK = 2 ** 16;

function feed(hash: Hash, data: unknown): void {
  if (typeof data !== "object" || data === null) {
    const text = String(data);
    hash.update(`${typeof data} ${text.length}:${text}`);
  } else if (isNumbers(data)) {
    hash.update(`numbers ${data.length}:`);
    for (let first = 0; first < data.length; first += CHUNK) {
      hash.update(new Float64Array(data.slice(first, first + CHUNK)));
    }
  } else {
    const entries = Array.isArray(data) ? [...data.entries()] : fieldsOf(data);
    hash.update(`entries ${entries.length}:`);
    for (const [key, value] of entries) {
      feed(hash, key);
      feed(hash, value);
    }
  }
}

function isNumbers(data: object): data is number[] | Float64Array {
  return Array.isArray(data) ? data.every((entry) => typeof entry === "number") : ArrayBuffer.isView(data);
}

function fieldsOf(data: object): [unknown, unknown][] {
  if (data instanceof Map || data instanceof Set) return [...data.entries()];
  return Object.entries(data)
    .filter(([, value]) => value !== undefined && typeof value !== "function")
    .sort(([a], [b]) => (a < b ? -1 : 1));
}
