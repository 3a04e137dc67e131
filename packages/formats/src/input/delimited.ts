import { quote } from "./errors.js";
import { Fields } from "./fields.js";
import { type Scanner, WORD } from "./scanner.js";

/** Enough lines to outvote a title and a heading. */
const SAMPLED_LINES = 24;
/** In any language: #N/A, #DIV/0!, #NAME?, #WERT!. */
const CELL_ERROR = /^#(N\/[AD]|NV|[A-Z]+(\/0)?[!?])(?=[\t,;|]| +[+-]?\d)/;
const BAR = 124;
const HASH = 35;
const POINT = 46;

/** The rows of a table as people and spreadsheets save it: split at commas, semicolons, tabs, bars or blanks. */
export class DelimitedRows extends Fields {
  /** Undefined where blanks separate the fields. */
  readonly delimiter: number | undefined;
  hasDecimalComma = false;
  /** The first numbers such as 1,234 and 1.234, whose mark may separate decimals or thousands. */
  private readonly doubtful = new Map<string, { text: string; position: number }>();

  /** Starts at the scanner's position. */
  constructor(scanner: Scanner) {
    super(scanner);
    this.delimiter = detectDelimiter(scanner)?.charCodeAt(0);
    if (this.delimiter !== undefined) scanner.classes[this.delimiter] = WORD;
  }

  /** Splits the next row that is not empty, and stops at its end. Returns whether there was one. */
  next(): boolean {
    while (this.skipComments()) {
      // A row between bars starts with one.
      if (this.delimiter === BAR && this.scanner.peek() === BAR) this.scanner.position++;
      this.splitDelimited(this.delimiter);
      if (this.count > 0) return true;
    }
    return false;
  }

  /** As `scanner.more`, but a row whose first cell is a spreadsheet's error must not vanish as a comment. */
  private skipComments(): boolean {
    const { scanner } = this;
    while (scanner.atLineEnd()) {
      const { position } = scanner;
      if (position >= scanner.bytes.length) return false;
      const [cell] = (scanner.peek() === HASH && CELL_ERROR.exec(scanner.restOfLine())) || [];
      if (scanner.position === position) scanner.skipLine();
      if (cell) scanner.fail(`The row starts with ${quote(cell)}, a spreadsheet's error.`, position);
    }
    return true;
  }

  /** Also reads a decimal comma and a typographic minus sign. */
  override tryNumber(field: number): number {
    const value = super.tryNumber(field);
    if (this.scanner.bytes[this.ends[field] - 4] === POINT && !Number.isNaN(value)) this.noteDoubt(".", field);
    if (!Number.isNaN(value) || this.length(field) > 64) return value;
    const text = this.text(field).trim().replace("\u2212", "-");
    if (!/^[+-]?\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(text)) return NaN;
    if (text.includes(",") && !this.noteDoubt(",", field)) this.hasDecimalComma = true;
    return Number(text.replace(",", "."));
  }

  private noteDoubt(mark: string, field: number): boolean {
    const text = this.text(field);
    const isDoubtful = /^\D?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
    if (isDoubtful && !this.doubtful.has(mark)) this.doubtful.set(mark, { text, position: this.starts[field] });
    return isDoubtful;
  }

  /** Call after the last row: only the other numbers of the file can settle what 1,234 and 1.234 mean. */
  refuseDoubtfulNumbers(): void {
    const doubt = this.doubtful.get(this.hasDecimalComma ? "." : ",");
    if (!doubt) return;
    const reason = `The mark in ${quote(doubt.text)} may separate decimals or thousands.`;
    this.scanner.fail(`${reason} Write decimal points, and no separator of thousands.`, doubt.position);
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
