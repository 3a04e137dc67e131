import { LimitError } from "@minorant/core";
import { decode, decodeText, LINE_FEED, lineAt } from "./decode.js";
import { locate, ParseError, quote } from "./errors.js";
import { type Limits, type ReadOptions, resolveLimits, type Source } from "./options.js";

/** The classes of bytes. A word is a run of `WORD` bytes. */
export const WORD = 0;
export const BLANK = 1;
const NEWLINE = 2;

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** 10²² is the last power of ten that a double holds exactly. */
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** How many declared items one byte of a file can account for. See `Limits.unlisted`. */
const ITEMS_PER_BYTE = 16;

/** A cursor over the bytes of a text file. Every reader is built on it. */
export class Scanner {
  readonly bytes: Uint8Array;
  readonly limits: Limits;
  readonly classes = new Uint8Array(256);
  position = 0;
  /** While a reading is only tried, its warnings wait here. */
  heldWarnings: [reason: string, position?: number][] | undefined;
  private comments = "";

  constructor(
    source: Source,
    readonly options: ReadOptions = {},
  ) {
    this.limits = resolveLimits(options.limits);
    this.bytes = decode(source, this.limits, options.name);
    this.restart("");
  }

  /** Goes to the start, with the characters that begin a comment and those that separate words as spaces do. */
  restart(comments: string, separators = ""): void {
    this.position = 0;
    this.comments = comments;
    this.classes.fill(WORD)[LINE_FEED] = NEWLINE;
    for (const character of ` \t\v\f${separators}`) this.classes[character.charCodeAt(0)] = BLANK;
  }

  /** Skips blanks and returns the next byte of the line. The end of the file counts as a line feed. */
  peek(): number {
    const { bytes, classes } = this;
    let at = this.position;
    while (at < bytes.length && classes[bytes[at]] === BLANK) at++;
    this.position = at;
    return at < bytes.length ? bytes[at] : LINE_FEED;
  }

  /** Whether only blanks and a comment remain on the line. */
  atLineEnd(): boolean {
    const byte = this.peek();
    return byte === LINE_FEED || ((byte < ZERO || byte > 57) && this.comments.includes(String.fromCharCode(byte)));
  }

  skipLine(): void {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== LINE_FEED) at++;
    this.position = at < bytes.length ? at + 1 : at;
  }

  /** Skips blanks, comments and line ends. Returns whether anything remains. */
  more(): boolean {
    while (this.atLineEnd()) {
      if (this.position >= this.bytes.length) return false;
      this.skipLine();
    }
    return true;
  }

  /** Goes to the next word, on whichever line it is. */
  seek(what: string): this {
    if (!this.more()) this.fail(`The file is cut short: it ends before ${what}.`);
    return this;
  }

  endLine(): void {
    if (!this.atLineEnd()) this.expected("the end of the line");
    this.skipLine();
  }

  endFile(after: string): void {
    if (this.more()) this.expected(`the end of the file after ${after}`);
  }

  /** The end of the word that starts here. */
  wordEnd(): number {
    const { bytes, classes, position } = this;
    let at = position;
    while (at < bytes.length && classes[bytes[at]] === WORD) at++;
    return at;
  }

  /** The next word of the line, or "" at its end. */
  word(): string {
    this.peek();
    const start = this.position;
    this.position = this.wordEnd();
    return this.text(start, this.position);
  }

  /** What remains of the line, trimmed and cut to the length of a name. Moves to the next line. */
  restOfLine(): string {
    this.peek();
    const start = this.position;
    this.skipLine();
    return this.text(start, Math.min(this.position, start + this.limits.nameLength)).trim();
  }

  text(start: number, end: number): string {
    this.limit("nameLength", end - start, "bytes in one word");
    return decodeText(this.bytes, start, end);
  }

  /** A whole number from `least` to `most`, on this line. `3.0` and `3e0` are whole too. */
  integer(what: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
    const { bytes, classes } = this;
    const { length } = bytes;
    let at = this.position;
    while (at < length && classes[bytes[at]] === BLANK) at++;
    const start = at;
    let value = 0;
    for (; at < length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (at > start && value >= least && value <= most && (at === length || classes[bytes[at]] !== WORD)) {
      this.position = at;
      return value;
    }
    return this.unusualInteger(what, least, most);
  }

  private unusualInteger(what: string, least: number, most: number): number {
    this.peek();
    const start = this.position;
    const value = this.tryNumber();
    if (Number.isInteger(value) && value >= least && value <= most) return value + 0;
    this.position = start;
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    return this.expected(`${what}, a whole number ${range}`);
  }

  /** A finite number, on this line. */
  number(what: string): number {
    const value = this.tryNumber();
    return Number.isFinite(value) ? value : this.expected(`${what}, a finite number`);
  }

  /** The next word as a finite number. Otherwise NaN, and the word is not passed. */
  tryNumber(): number {
    this.peek();
    const { bytes, position } = this;
    const value = this.numberPrefix();
    const at = this.position;
    if (Number.isFinite(value) && (at === bytes.length || this.classes[bytes[at]] !== WORD)) return value;
    this.position = position;
    return NaN;
  }

  /**
   * Passes the longest number that starts here, or returns NaN. Exponents may be Fortran's `D`.
   * Digits below 2⁵³ and a power of ten up to 10²² are both exact, so their product or quotient is correctly rounded.
   */
  numberPrefix(): number {
    const { bytes, position: start } = this;
    const { length } = bytes;
    let at = start;
    if (at < length && (bytes[at] === MINUS || bytes[at] === PLUS)) at++;
    const firstDigit = at;
    let digits = 0;
    let point = -1;
    for (; at < length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === POINT - ZERO && point < 0) point = at;
      else break;
    }
    if (at - firstDigit === (point < 0 ? 0 : 1)) return NaN;
    this.position = at;
    // Setting these bits maps each of d, e, D and E to e.
    const exponent = (point < 0 ? 0 : point + 1 - at) + (at < length && (bytes[at] | 33) === 101 ? this.exponent() : 0);
    if (digits > Number.MAX_SAFE_INTEGER || exponent < -22 || exponent > 22) return this.roundedNumber(start);
    const size = exponent < 0 ? digits / EXACT_POWERS[-exponent] : digits * EXACT_POWERS[exponent];
    return bytes[start] === MINUS ? 0 - size : size;
  }

  private exponent(): number {
    const { bytes } = this;
    let at = this.position + 1;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[at] === PLUS) at++;
    let value = 0;
    for (; at < bytes.length && bytes[at] >= ZERO && bytes[at] <= 57; this.position = ++at) {
      value = value * 10 + bytes[at] - ZERO;
    }
    return sign < 0 ? 0 - value : value;
  }

  private roundedNumber(start: number): number {
    const { bytes, position } = this;
    this.limit("nameLength", position - start, "bytes in one number");
    const codes: number[] = [];
    for (let at = start; at < position; at++) codes.push(bytes[at] > 57 ? 101 : bytes[at]);
    return Number(String.fromCharCode.apply(null, codes)) + 0;
  }

  /** Reads a declared size, on whichever line it is, and checks it before anything is allocated for it. */
  size(what: string, least = 0, kind: "dimension" | "entries" = "dimension"): number {
    const label = `the number of ${what}`;
    return this.claim(this.seek(label).integer(label, least), what, kind);
  }

  claim(count: number, what: string, kind: "dimension" | "entries" = "dimension"): number {
    this.limit(kind, count, what);
    if (count > this.limits.unlisted + ITEMS_PER_BYTE * this.bytes.length) {
      this.refuse(`A file of ${this.bytes.length} bytes cannot describe ${count} ${what} (the limit "unlisted").`);
    }
    return count;
  }

  limit(kind: keyof Limits, count: number, what: string): void {
    const most = this.limits[kind];
    if (count > most) this.refuse(`The file has ${count} ${what}, but the limit "${kind}" is ${most}.`);
  }

  private refuse(reason: string): never {
    throw new LimitError(locate(reason, this.options.name, lineAt(this.bytes, this.position)));
  }

  expected(what: string): never {
    const atEnd = this.peek() === LINE_FEED;
    const { bytes, position } = this;
    if (position >= bytes.length) this.fail(`The file is cut short: it ends before ${what}.`);
    const found = atEnd
      ? "the end of the line"
      : quote(decodeText(bytes, position, Math.min(this.wordEnd(), position + 99)));
    return this.fail(`Expected ${what}, but found ${found}.`);
  }

  fail(reason: string, position = this.position): never {
    throw new ParseError(reason, this.options.name, lineAt(this.bytes, position));
  }

  /** Counts lines up to `position`, so a reader gives each kind of warning once. */
  warn(reason: string, position?: number): void {
    const { name, onWarning } = this.options;
    if (this.heldWarnings) this.heldWarnings.push([reason, position]);
    else onWarning?.(locate(reason, name, position === undefined ? undefined : lineAt(this.bytes, position)));
  }
}
