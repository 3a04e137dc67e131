import { Draft } from "../draft.js";
import { quote } from "../input/errors.js";
import { Fields } from "../input/fields.js";
import { NameTable } from "../input/names.js";
import { Notices } from "../input/readings.js";

/** Stands for the objective where a row is expected. */
export const OBJECTIVE = -1;

export const STAR = 42;

/** In the fixed format, the first name of a line ends before this column. */
const NAME_FIELD_END = 12;

/** The current line of an MPS file, with the rows and columns that its fields may name. */
export class MpsLine extends Fields {
  /** The position of the line's first column. */
  start = 0;
  readonly draft = new Draft(this.scanner);
  readonly notices = new Notices(this.scanner);
  readonly rowTable = new NameTable(this.scanner);
  readonly columnTable = new NameTable(this.scanner);
  /** For each name in `rowTable`: its row in the problem, or `OBJECTIVE`. */
  readonly rowIndices: number[] = [];

  /** In the fixed format, a blank name field repeats the name of the line above. */
  get hasBlankName(): boolean {
    return this.starts[0] - this.start >= NAME_FIELD_END;
  }

  /** Whether the first field has a star at both ends, as the names that Xpress makes up do. */
  get isEnclosedInStars(): boolean {
    const { bytes } = this.scanner;
    return this.length(0) > 2 && bytes[this.starts[0]] === STAR && bytes[this.ends[0] - 1] === STAR;
  }

  findRow(field: number): number {
    return this.rowTable.find(this.starts[field], this.ends[field]);
  }

  row(field: number): number {
    const index = this.findRow(field);
    if (index < 0) this.scanner.fail(`Unknown row ${quote(this.text(field))}: ROWS does not declare it.`);
    return this.rowIndices[index];
  }

  findColumn(field: number): number {
    return this.columnTable.find(this.starts[field], this.ends[field]);
  }

  declareColumn(field: number): number {
    const column = this.columnTable.intern(this.starts[field], this.ends[field]);
    if (column === this.draft.costs.length) this.draft.addVariable();
    return column;
  }

  /** Writers leave a column that has no linear term out of COLUMNS, so a later section may be the first to name it. */
  column(field: number): number {
    const found = this.findColumn(field);
    if (found >= 0) return found;
    const reason = () => `COLUMNS does not declare ${quote(this.text(field))}. Each such name becomes a new column.`;
    this.notices.warnOnce("new column", reason);
    return this.declareColumn(field);
  }

  isNumber(field: number): boolean {
    return !Number.isNaN(this.tryNumber(field));
  }

  /** A number that may be infinite. */
  extendedNumber(field: number): number {
    const value = this.tryNumber(field);
    return Number.isNaN(value) ? this.expected(field, "a number") : value;
  }

  expectShape(holds: boolean, shape: string): void {
    if (holds) return;
    const { scanner, count } = this;
    if (scanner.position >= scanner.bytes.length) scanner.fail("The file is cut short: it ends before ENDATA.");
    scanner.fail(`Expected ${shape}, but the line has ${count} field${count === 1 ? "" : "s"}.`);
  }
}
