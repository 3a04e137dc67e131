import { quote } from "../input/errors.js";
import { type MpsLine, OBJECTIVE } from "./line.js";
import type { SetSections } from "./sets.js";

const MARKER = /^'?(INT|SOS)(ORG|END)'?$/i;
const APOSTROPHE = 39;

/** The COLUMNS section, with its markers. */
export class Columns {
  private previous = -1;
  private inIntegers = false;
  private inSet = false;

  constructor(
    private readonly line: MpsLine,
    private readonly sets: SetSections,
  ) {}

  read(): void {
    const { line } = this;
    const { count, draft } = line;
    const last = line.scanner.bytes[line.starts[count - 1]];
    // A number starts with a digit, a sign or a point.
    if ((last === APOSTROPHE || last > 57) && this.readMarker()) return;
    const continues = count % 2 === 0 && line.hasBlankName && this.previous >= 0;
    const first = continues ? 0 : 1;
    line.expectShape(
      count === first + 2 || count === first + 4,
      "a column, then one or two pairs of a row and a value",
    );
    const column = continues ? this.previous : this.openColumn();
    for (let field = first; field < count; field += 2) {
      const row = line.row(field);
      const value = line.number(field + 1, "a coefficient");
      if (value === 0) continue;
      if (row !== OBJECTIVE) draft.linear.add(row, column, value);
      else {
        if (draft.costs[column] !== 0) this.warnOfRepeat(column, "the objective", line.scanner.position);
        draft.costTotals.add(column, value);
      }
    }
  }

  private openColumn(): number {
    const { line } = this;
    const known = line.columnTable.size;
    const column = line.declareColumn(0);
    if (column === known && this.inIntegers) line.draft.integers.add(column);
    if (column === known && this.inSet) this.sets.addMember(column);
    this.previous = column;
    return column;
  }

  private readMarker(): boolean {
    const { line } = this;
    const last = line.count - 1;
    const [, kind, edge] = MARKER.exec(line.text(last).toUpperCase()) ?? [];
    if (!kind && last === 2 && line.text(last)[0] === "'") line.expected(last, "the marker 'INTORG' or 'INTEND'");
    if (!kind || last === 0) return false;
    if (kind === "INT") this.inIntegers = edge === "ORG";
    else {
      this.inSet = edge === "ORG";
      if (this.inSet) this.sets.openMarkedSet();
    }
    return true;
  }

  /** The draft adds repeated entries up, as the programs that write them mean it. */
  warnOfRepeats(rowNames: readonly string[]): void {
    const { linear } = this.line.draft;
    linear.forEachRepeat((k) => this.warnOfRepeat(linear.columns[k], rowNames[linear.rows[k]], linear.positions[k]));
  }

  private warnOfRepeat(column: number, row: string, position: number): void {
    const { notices, columnTable } = this.line;
    const entry = () => `The entry of ${quote(columnTable.name(column))} in ${quote(row)}`;
    notices.warnOnce("repeat", () => `${entry()} is given twice. Repeated entries are added up.`, position);
  }
}
