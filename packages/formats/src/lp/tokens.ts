import { decodeText, LINE_FEED } from "../input/decode.js";
import { quote } from "../input/errors.js";
import { BLANK, type Scanner, WORD } from "../input/scanner.js";

export type Section =
  | "minimize"
  | "maximize"
  | "rows"
  | "bounds"
  | "general"
  | "binary"
  | "semi"
  | "semi-integer"
  | "sos"
  | "unsupported"
  | "end";
export type Relation = "<" | ">" | "=";
type Kind = Section | Relation | "name" | "number" | "+" | "-" | "*" | "/" | "^" | ":" | "[" | "]" | "->" | "eof";

export const MIRRORED = { "<": ">", ">": "<", "=": "=" } as const;

const HEADINGS: readonly (readonly [Section, RegExp])[] = [
  ["minimize", /^min(imi[sz]e|imum)?$/],
  ["maximize", /^max(imi[sz]e|imum)?$/],
  ["rows", /^(subject to|such that|lazy constraints|user cuts|st\.?|s\.t\.?)$/],
  ["bounds", /^bounds?$/],
  ["general", /^(gen(erals?)?|int(egers?)?)$/],
  ["binary", /^bin(ary|aries)?$/],
  ["semi", /^(semis?|semi-continuous)$/],
  ["semi-integer", /^semi-integers?$/],
  ["sos", /^sos[12]?$/],
  ["unsupported", /^(general constraints|pwlobj)$/],
  ["end", /^end$/],
];

/** The section that a word or two stand for. */
export function sectionOf(words: string): Section | undefined {
  const lower = words.toLowerCase().replace(/\s+/, " ");
  return HEADINGS.find(([, pattern]) => pattern.test(lower))?.[0];
}

const HEADING_WORDS =
  /^((?:subject|such|lazy|user|general)[ \t]+(?:to|that|constraints|cuts)\b|semi-continuous|semi-integers?|\S+)[ \t]*(.?)/i;
const HEADING_INITIALS = "mslbgiupeMSLBGIUPE";
const OPERATORS = "+-*^:<>=[]\\";
const [BACKSLASH, STAR, OPEN, CLOSE, GREATER] = Array.from("\\*[]>", (character) => character.charCodeAt(0));
const ENDS_NAME = new Uint8Array(256).map((_, byte) => Number(OPERATORS.includes(String.fromCharCode(byte))));

/** The tokens of an LP file, one at a time. */
export class Tokens {
  kind: Kind = "eof";
  /** The token's bytes run from here to `end`. */
  start = 0;
  end = 0;
  value = 0;
  startsLine = true;

  /** How many times a line has ended between two tokens. */
  lineEnds = 0;

  /** In a loose file, a heading may stand anywhere on a line and a term may lack its sign. */
  constructor(
    readonly scanner: Scanner,
    readonly isLoose: boolean,
  ) {
    scanner.restart("");
    this.advance();
  }

  /** Whether the token is of one of these kinds. */
  is(kind: Kind, other?: Kind, third?: Kind): boolean {
    return this.kind === kind || this.kind === other || this.kind === third;
  }

  accept(kind: Kind): boolean {
    const found = this.kind === kind;
    if (found) this.advance();
    return found;
  }

  /** Whether the token can start a term, a constraint or a bound. */
  startsItem(): boolean {
    return this.is("name", "number", "[") || this.is("+", "-");
  }

  /** The answer of a test that moves on through the tokens, after which they are as they were. */
  lookAhead(test: () => boolean): boolean {
    const { position } = this.scanner;
    const state = { ...this };
    const answer = test();
    Object.assign(this, state);
    this.scanner.position = position;
    return answer;
  }

  /** Passes any signs, and returns their product. */
  sign(): number {
    let sign = 1;
    for (; this.is("+", "-"); this.advance()) if (this.is("-")) sign = -sign;
    return sign;
  }

  number(what: string): number {
    const value = this.sign() * this.value + 0;
    return this.accept("number") ? value : this.expected(what);
  }

  relation(): Relation {
    const { kind } = this;
    if (kind !== "<" && kind !== ">" && kind !== "=") return this.expected("a sign, <=, >= or =");
    this.advance();
    return kind;
  }

  /** Passes a label and its colon. */
  skipLabel(): void {
    this.advance();
    this.advance();
  }

  text(): string {
    return this.scanner.text(this.start, this.end);
  }

  /** Whether the token is indented, and whether it starts with a capital: what a file's headings have in common. */
  style(): string {
    const { bytes } = this.scanner;
    return `${bytes[this.start - 1] !== LINE_FEED} ${/^[A-Z]/.test(this.text())}`;
  }

  /** Whether the token is a label, which a colon follows. A label may be a number. */
  isLabel(): boolean {
    return this.is("name", "number") && this.scanner.peek() === ":".charCodeAt(0);
  }

  expected(what: string): never {
    if (this.kind === "eof") this.scanner.fail(`The file is cut short: it ends before ${what}.`);
    return this.scanner.fail(`Expected ${what}, but found ${quote(this.text())}.`, this.start);
  }

  advance(): void {
    const { scanner } = this;
    this.startsLine = this.skipSpace() || this.end === 0;
    if (this.startsLine) this.lineEnds++;
    this.start = scanner.position;
    this.kind = this.start < scanner.bytes.length ? this.scan() : "eof";
    this.end = scanner.position;
  }

  /** Whether more than comments follow the token. */
  hasMore(): boolean {
    this.skipSpace();
    return this.scanner.position < this.scanner.bytes.length;
  }

  /** Returns whether a line has ended. */
  private skipSpace(): boolean {
    const { scanner } = this;
    let crossed = false;
    for (let byte = scanner.peek(); byte === LINE_FEED || byte === BACKSLASH; byte = scanner.peek()) {
      if (scanner.position >= scanner.bytes.length) break;
      if (byte === BACKSLASH && this.skipClosedComment()) continue;
      scanner.skipLine();
      crossed = true;
    }
    return crossed;
  }

  /** A comment of the form `\* … *\` may end before its line does. */
  private skipClosedComment(): boolean {
    const { bytes, position } = this.scanner;
    if (bytes[position + 1] !== STAR) return false;
    for (let at = position + 3; at < bytes.length && bytes[at] !== LINE_FEED; at++) {
      if (bytes[at] !== BACKSLASH || bytes[at - 1] !== STAR) continue;
      this.scanner.position = at + 1;
      return true;
    }
    return false;
  }

  private scan(): Kind {
    const { scanner } = this;
    const character = String.fromCharCode(scanner.bytes[this.start]);
    if (character === "<" || character === ">" || character === "=") return this.scanRelation();
    if (character === "-" && scanner.bytes[this.start + 1] === GREATER) {
      scanner.position += 2;
      return "->";
    }
    if (ENDS_NAME[scanner.bytes[this.start]] || character === "/") {
      scanner.position++;
      return character as Kind;
    }
    // After an operator, a keyword can only be the name of a variable.
    const mayBeHeading = this.startsLine || (this.isLoose && !this.is("+", "-", "*") && !this.is("[", "->"));
    const section = mayBeHeading && HEADING_INITIALS.includes(character) ? this.scanHeading() : undefined;
    if (section) return section;
    this.value = scanner.numberPrefix();
    // In "2d1", the 2 is the coefficient of d1. A Fortran exponent is taken only with its sign.
    const fortran =
      scanner.position - this.start > 2 ? /d\d+$/i.exec(scanner.text(this.start, scanner.position)) : null;
    if (fortran) {
      scanner.position -= fortran[0].length;
      this.value = Number(scanner.text(this.start, scanner.position));
    }
    if (!Number.isNaN(this.value)) return "number";
    this.scanName();
    const length = scanner.position - this.start;
    this.value = Infinity;
    return (length === 3 || length === 8) && /^inf(inity)?$/i.test(scanner.text(this.start, scanner.position))
      ? "number"
      : "name";
  }

  private scanRelation(): Relation {
    const { scanner } = this;
    const pair = String.fromCharCode(scanner.bytes[this.start], scanner.bytes[this.start + 1]);
    const symbol = /^([<>=]=|=[<>])$/.test(pair) ? pair : pair[0];
    scanner.position += symbol.length;
    return (symbol.replace("=", "") || "=") as Relation;
  }

  /** A keyword is a heading, unless a colon or a relation shows it to be a name. */
  private scanHeading(): Section | undefined {
    const { bytes } = this.scanner;
    const start = decodeText(bytes, this.start, Math.min(this.start + 30, bytes.length)).replace(/[:\\]/, " $&");
    const [, words = "", following = ""] = HEADING_WORDS.exec(start) ?? [];
    const section = sectionOf(words);
    const takesColon = this.end === 0 || /\s/.test(words);
    if (!section || /[<>=*^]/.test(following) || (following === ":" && !takesColon)) return undefined;
    this.scanner.position += words.length;
    if (following === ":" && this.scanner.peek() !== LINE_FEED) this.scanner.position++;
    return section;
  }

  /** Brackets belong to a name, as in x[1,2], if they open inside it. */
  private scanName(): void {
    const { scanner } = this;
    const { bytes, classes } = scanner;
    let depth = 0;
    let at = this.start;
    for (; at < bytes.length && classes[bytes[at]] === WORD; at++) {
      if (bytes[at] === OPEN && classes[bytes[at + 1]] !== BLANK) depth++;
      else if (bytes[at] === CLOSE && depth > 0) depth--;
      else if (ENDS_NAME[bytes[at]] && depth === 0) break;
    }
    scanner.position = at;
  }
}
