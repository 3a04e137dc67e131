import { LINE_FEED } from "./decode.js";
import { quote } from "./errors.js";
import { BLANK, type Scanner } from "./scanner.js";

const QUOTE = 34;

/** The fields of one line, as ranges of bytes. */
export class Fields {
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  constructor(readonly scanner: Scanner) {}

  add(start: number, end: number): void {
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  /** Splits the rest of the line at blanks, and stops at its end. */
  splitWords(): void {
    const { scanner } = this;
    this.count = 0;
    while (scanner.peek() !== LINE_FEED) {
      const start = scanner.position;
      scanner.position = scanner.wordEnd();
      this.add(start, scanner.position);
    }
  }

  /**
   * Splits the rest of the line at a delimiter, or at blanks if there is none, and stops at its end.
   * Fields are trimmed and may be in double quotes. Empty fields at the end are dropped.
   */
  splitDelimited(delimiter: number | undefined): void {
    const { scanner } = this;
    const { bytes, classes } = scanner;
    this.count = 0;
    while (delimiter === undefined || this.count === 0 ? !scanner.atLineEnd() : scanner.peek() !== LINE_FEED) {
      if (scanner.peek() === QUOTE && this.takeQuoted()) scanner.peek();
      else {
        const start = scanner.position;
        let end = delimiter === undefined ? scanner.wordEnd() : start;
        if (delimiter !== undefined)
          while (end < bytes.length && bytes[end] !== delimiter && bytes[end] !== LINE_FEED) end++;
        scanner.position = end;
        while (end > start && classes[bytes[end - 1]] === BLANK) end--;
        this.add(start, end);
      }
      if (bytes[scanner.position] === delimiter && delimiter !== undefined) scanner.position++;
    }
    while (this.count > 0 && this.length(this.count - 1) === 0) this.count--;
  }

  private takeQuoted(): boolean {
    const { scanner } = this;
    const { bytes, position } = scanner;
    for (let at = position + 1; at < bytes.length && bytes[at] !== LINE_FEED; at++) {
      if (bytes[at] !== QUOTE || bytes[++at] === QUOTE) continue;
      this.add(position + 1, at - 1);
      scanner.position = at;
      return true;
    }
    return scanner.fail("A double quote is opened, but not closed on its line.");
  }

  length(field: number): number {
    return this.ends[field] - this.starts[field];
  }

  text(field: number): string {
    return this.scanner.text(this.starts[field], this.ends[field]);
  }

  /** The field as a number, or NaN. `inf` and `infinity` are numbers. */
  tryNumber(field: number): number {
    const { scanner } = this;
    const { position } = scanner;
    scanner.position = this.starts[field];
    const value = scanner.numberPrefix();
    const whole = scanner.position === this.ends[field];
    scanner.position = position;
    if (whole) return value;
    const infinite = this.length(field) <= 9 ? /^([+-]?)inf(inity)?$/i.exec(this.text(field)) : null;
    return infinite ? Number(`${infinite[1]}Infinity`) : NaN;
  }

  number(field: number, what: string): number {
    const value = this.tryNumber(field);
    return Number.isFinite(value) ? value : this.expected(field, `${what}, a finite number`);
  }

  expected(field: number, what: string): never {
    return this.scanner.fail(`Expected ${what}, but found ${quote(this.text(field))}.`, this.starts[field]);
  }
}
