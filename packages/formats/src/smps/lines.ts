import { LINE_FEED } from "../input/decode.js";
import { quote } from "../input/errors.js";
import { Fields } from "../input/fields.js";
import { BLANK, type Scanner } from "../input/scanner.js";

/** The first column of each field of the fixed format, from 0. */
const FIXED_COLUMNS = [1, 4, 14, 24, 39, 49];

/** The lines of one of the three files of SMPS, without their comments. */
export class Lines {
  readonly fields: Fields;
  /** The keyword of the present line in capitals, if the line is a heading. */
  heading: string | undefined;
  private readonly warned = new Set<string>();

  /** With `isFixed`, data is split by the columns of the fixed format, so that names may hold spaces. */
  constructor(
    readonly scanner: Scanner,
    private readonly keywords: RegExp,
    private readonly isFixed = false,
  ) {
    this.fields = new Fields(scanner);
    scanner.restart("");
  }

  get count(): number {
    return this.fields.count;
  }

  text(field: number): string {
    return this.fields.text(field);
  }

  /** Goes to the next line. Returns false at ENDATA. */
  next(): boolean {
    const { scanner, fields } = this;
    if (fields.count > 0) scanner.skipLine();
    for (; scanner.position < scanner.bytes.length; scanner.skipLine()) {
      const start = scanner.position;
      fields.splitWords();
      if (fields.count === 0 || this.isComment(start)) continue;
      // A heading may be indented and data may not be, but only data has a number after its first two words.
      const word = fields.length(0) < 4 ? "" : this.text(0).toUpperCase();
      const isHeading =
        this.keywords.test(word) && (fields.starts[0] === start || fields.count <= 2 || !this.hasNumber());
      this.heading = isHeading || word === "ENDATA" ? word : undefined;
      if (this.isFixed && !this.heading) this.splitFixed(start);
      for (let k = 2; k < fields.count; k++) if (fields.length(k) === 1 && this.text(k) === "$") fields.count = k;
      return word !== "ENDATA";
    }
    return scanner.fail("The file is cut short: it ends before ENDATA.");
  }

  /** Fails unless the line has one of these numbers of fields. */
  expectFields(counts: readonly number[], shape: string): void {
    const { count, scanner } = this;
    if (counts.includes(count)) return;
    if (scanner.position >= scanner.bytes.length) this.fail("The file is cut short: it ends before ENDATA.");
    const found = quote(scanner.text(this.fields.starts[0], this.fields.ends[count - 1]).replace(/\s+/g, " "));
    this.fail(`Expected ${shape}, but found ${found}.`);
  }

  probability(field: number): number {
    const value = this.fields.number(field, "a probability");
    return value >= 0 ? value : this.fields.expected(field, "a probability that is not negative");
  }

  fail(reason: string, position?: number): never {
    return this.scanner.fail(reason, position);
  }

  warnOnce(kind: string, reason: string, position = this.scanner.position): void {
    if (!this.warned.has(kind)) this.scanner.warn(reason, position);
    this.warned.add(kind);
  }

  /** An indented star starts a comment too, unless it opens a name such as `*RHS*`. */
  private isComment(lineStart: number): boolean {
    const first = String.fromCharCode(this.scanner.bytes[this.fields.starts[0]]);
    if (this.fields.starts[0] === lineStart) return first === "*" || first === "#";
    return first === "*" && !/^\*\w+\*$/.test(this.text(0));
  }

  private hasNumber(): boolean {
    for (let k = 2; k < this.count; k++) if (!Number.isNaN(this.fields.tryNumber(k))) return true;
    return false;
  }

  private splitFixed(lineStart: number): void {
    const { bytes, classes, position: lineEnd } = this.scanner;
    const words = this.fields.count;
    this.fields.count = 0;
    FIXED_COLUMNS.forEach((column, field) => {
      let start = lineStart + column;
      let end = Math.min(lineStart + (FIXED_COLUMNS[field + 1] ?? Infinity), lineEnd);
      if (start < end && classes[bytes[start - 1]] !== BLANK && bytes[start - 1] !== LINE_FEED) {
        this.fail(`The core has names with spaces, so these ${words} words must keep the columns of the fixed format.`);
      }
      while (start < end && classes[bytes[start]] === BLANK) start++;
      while (start < end && classes[bytes[end - 1]] === BLANK) end--;
      if (start < end) this.fields.add(start, end);
    });
  }
}
