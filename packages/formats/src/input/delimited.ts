import { quote } from "./errors.js";
import { Fields } from "./fields.js";
import { type Scanner, WORD } from "./scanner.js";

/** Enough lines to outvote a title and a heading. */
const SAMPLED_LINES = 24;

/** The rows of a table as people and spreadsheets save it: split at commas, semicolons, tabs, bars or blanks. */
export class DelimitedRows extends Fields {
  /** Undefined where blanks separate the fields. */
  readonly delimiter: number | undefined;
  /** The first number such as 1,234, whose comma may separate decimals or thousands. */
  private doubtful: { text: string; position: number } | undefined;
  private hasDecimalComma = false;

  /** Starts at the scanner's position. */
  constructor(scanner: Scanner) {
    super(scanner);
    this.delimiter = detectDelimiter(scanner)?.charCodeAt(0);
    if (this.delimiter !== undefined) scanner.classes[this.delimiter] = WORD;
  }

  /** Splits the next row that is not empty, and stops at its end. Returns whether there was one. */
  next(): boolean {
    while (this.scanner.more()) {
      this.splitDelimited(this.delimiter);
      if (this.count > 0) return true;
    }
    return false;
  }

  /** Also reads a decimal comma and a typographic minus sign. */
  override tryNumber(field: number): number {
    const value = super.tryNumber(field);
    if (!Number.isNaN(value) || this.length(field) > 64) return value;
    const text = this.text(field).trim().replace("\u2212", "-");
    if (!/^[+-]?\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(text)) return NaN;
    if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) this.doubtful ??= { text, position: this.starts[field] };
    else if (text.includes(",")) this.hasDecimalComma = true;
    return Number(text.replace(",", "."));
  }

  /** Call after the last row: only the other numbers of the file can settle what 1,234 means. */
  refuseDoubtfulCommas(): void {
    if (!this.doubtful || this.hasDecimalComma) return;
    const reason = `The comma in ${quote(this.doubtful.text)} may separate decimals or thousands.`;
    this.scanner.fail(`${reason} Write a decimal point, and no separator of thousands.`, this.doubtful.position);
  }
}

function detectDelimiter(scanner: Scanner): string | undefined {
  let start = scanner.position;
  const lines: string[] = [];
  while (lines.length < SAMPLED_LINES && scanner.more()) {
    const line = scanner.restOfLine();
    // Excel declares its delimiter in a first line of this form.
    if (lines.length === 0 && /^sep=.?$/i.test(line)) start = scanner.position;
    else lines.push(line.replace(/"[^"]*"/g, "q").replace(/\s[#%].*/, ""));
  }
  scanner.position = start;
  const most = (holds: (line: string) => boolean) => 2 * lines.filter(holds).length >= lines.length;
  if (most((line) => line.includes(";"))) return ";";
  if (most((line) => line.includes("|"))) return "|";
  // Tabs differ from other blanks only where a name holds a space or a field is empty.
  const hasSpacedName = lines.some((line) => /\t/.test(line) && /[^\d\s.] +\S/.test(line));
  if (most((line) => line.includes("\t") && !/,\s/.test(line))) return hasSpacedName ? "\t" : undefined;
  // In "1 2 0,5", the comma is a decimal one.
  return most((line) => line.includes(",") && !/^[\d.,+-]*\d +[+-]?\d[\d\s,eE+-]*$/.test(line)) ? "," : undefined;
}
