import { InputError } from "@minorant/core";

/** The content of a file: its text, or its bytes in any common encoding, compressed or not. */
export type Source = string | Uint8Array | ArrayBuffer;

/** What a reader accepts at most. Past a limit it throws a `LimitError`. */
export interface Limits {
  /** The size of the text, after decompression. */
  readonly bytes: number;
  /** Variables, rows, nodes, or the order of a matrix. */
  readonly dimension: number;
  /** Named variables, rows or nodes. */
  readonly names: number;
  /** Nonzeros or edges. */
  readonly entries: number;
  /** How far a declared size may exceed 16 for each byte of the file, so that memory follows the file's size. */
  readonly unlisted: number;
  /** The bytes of one line. A whole vector may stand on a line. */
  readonly lineLength: number;
  /** The bytes of one name or number. */
  readonly nameLength: number;
  /** The depth of brackets in JSON. */
  readonly nesting: number;
}

export const DEFAULT_LIMITS: Limits = {
  bytes: 2 ** 30,
  dimension: 100_000_000,
  // A `Map` holds at most 2²⁴ keys.
  names: 16_000_000,
  entries: 250_000_000,
  unlisted: 2_000_000,
  lineLength: 2 ** 28,
  nameLength: 4096,
  nesting: 32,
};

export interface ReadOptions {
  /** The file's name, for messages. */
  readonly name?: string;
  readonly limits?: Partial<Limits>;
  /** Told of each reading that the file's author may not expect. */
  readonly onWarning?: (message: string) => void;
  /** Told the line on which each quadratic term starts, so that a later `NonconvexError` can be traced to it. */
  readonly onQuadratic?: (row: number | undefined, line: number) => void;
}

export function resolveLimits(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(limits, key)) {
      throw new InputError(`There is no limit ${key}. The limits are ${Object.keys(limits).join(", ")}.`);
    }
    if (value === undefined) continue;
    if (!(value >= 0)) throw new InputError(`The limit ${key} must be a number, 0 or more, but it is ${value}.`);
    // Positions and indices are stored in 32 bits.
    limits[key as keyof Limits] = Math.min(value, 2 ** 31 - 1);
  }
  return limits;
}
