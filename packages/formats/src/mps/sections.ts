import type { ConicProblem } from "@minorant/problem";
import { toBound } from "../draft.js";
import { decodeText } from "../input/decode.js";
import { quote } from "../input/errors.js";
import { Bounds, boundTakesValue } from "./bounds.js";
import { Columns } from "./columns.js";
import { ConeSections } from "./cones.js";
import { type MpsLine, OBJECTIVE } from "./line.js";
import { QuadraticSections } from "./quadratic.js";
import { SetSections } from "./sets.js";

/** PuLP states the sense in a comment before the first section. */
const SENSE_COMMENT = /^\*\s*SENSE\s*:\s*(min|max)/i;
const SENSE_COMMENT_BYTES = 40;
/** Gurobi adds the level of laziness to the type of a lazy row. */
const ROW_TYPE = /^([NLGE]|[LGE][123])$/;

/** Gives the lines of an MPS file their meaning. */
export class MpsSections {
  private readonly bounds: Bounds;
  private readonly quadratic: QuadraticSections;
  private readonly orderedSets: SetSections;
  private readonly cones: ConeSections;
  private readonly columns: Columns;
  private readonly rowNames: string[] = [];
  private readonly rowTypes: string[] = [];
  private readonly sides = new Map<number, number>();
  private readonly ranges = new Map<number, number>();
  /** For each section with named sets: the one that is used. */
  private readonly usedSets = new Map<string, string>();
  /** Whether the last line that named a set named the one that is used. */
  private inUsedSet = true;
  private section = "";
  private objectiveName: string | undefined;
  private hasObjective = false;

  constructor(private readonly line: MpsLine) {
    this.bounds = new Bounds(line.scanner, line.draft, line.columnTable);
    this.quadratic = new QuadraticSections(line.scanner, line.columnTable);
    this.orderedSets = new SetSections(line);
    this.cones = new ConeSections(line);
    this.columns = new Columns(line, this.orderedSets);
  }

  /** Starts the section whose heading is on the line, and returns the reader of its lines. */
  open(keyword: string): () => void {
    const { line } = this;
    const argument = line.count > 1 ? line.scanner.text(line.starts[1], line.ends[line.count - 1]) : undefined;
    this.section = keyword;
    this.inUsedSet = true;
    switch (keyword) {
      case "NAME":
        line.draft.name = argument ?? "";
        return () => line.expected(0, "ROWS");
      case "OBJNAME":
        this.objectiveName = argument;
        return () => {
          this.objectiveName = line.text(0);
        };
      case "COLUMNS":
        return () => this.columns.read();
      case "RHS":
        return () => this.readVector(this.sides);
      case "RANGES":
        return () => this.readVector(this.ranges);
      case "BOUNDS":
        return () => this.readBound();
      case "SOS":
      case "SETS":
        return () => this.orderedSets.readSetLine();
      case "INDICATORS":
        return () => this.orderedSets.readIndicator();
      case "CSECTION":
        return this.cones.open();
      default:
        if (keyword.startsWith("Q")) return this.openQuadratic(keyword);
        if (!keyword.startsWith("OBJSEN")) return () => this.readRow();
        if (argument) this.readSense(1);
        return () => this.readSense(0);
    }
  }

  readOpeningComment(): void {
    const { scanner, starts, draft } = this.line;
    const text = decodeText(scanner.bytes, starts[0], Math.min(scanner.position, starts[0] + SENSE_COMMENT_BYTES));
    const [, sense] = SENSE_COMMENT.exec(text) ?? [];
    if (sense) draft.sense = /max/i.test(sense) ? "maximize" : "minimize";
  }

  /** Whether a line whose first field starts with a star has the shape of this section's data. */
  fitsSection(): boolean {
    const { line, section } = this;
    const { count } = line;
    const isEnclosed = line.isEnclosedInStars;
    if (section === "OBJNAME") return count === 1 && isEnclosed;
    if (!["COLUMNS", "RHS", "RANGES"].includes(section)) {
      const startsWithName = /^(Q|CSECTION|SOS|SETS)/.test(section);
      return startsWithName && (line.findColumn(0) >= 0 || (count > 2 && isEnclosed && line.findColumn(1) >= 0));
    }
    if (count === 3 && isEnclosed && /^'MARKER'$/i.test(line.text(1))) return true;
    if (count < 2 || count > 5 || !line.isNumber(count - 1)) return false;
    const rowField = count % 2;
    return line.findRow(rowField) >= 0 ? line.length(0) > 1 || rowField === 0 : isEnclosed && rowField === 1;
  }

  private readSense(field: number): void {
    const word = this.line.text(field);
    if (!/^(min|max)(imi[sz]e)?$/i.test(word)) this.line.expected(field, "MIN or MAX");
    this.line.draft.sense = /^max/i.test(word) ? "maximize" : "minimize";
  }

  /** Lazy constraints and user cuts are rows like any other. */
  private readRow(): void {
    const { line } = this;
    const { rowTable, rowIndices } = line;
    line.expectShape(line.count === 2, "a row's type and name");
    const type = line.text(0).toUpperCase();
    if (!ROW_TYPE.test(type)) line.expected(0, "the row type N, L, G or E");
    const name = line.text(1);
    if (rowTable.intern(line.starts[1], line.ends[1]) < rowIndices.length) {
      line.scanner.fail(`The row ${quote(name)} is declared twice.`);
    }
    if (type === "N" && !this.hasObjective && name === (this.objectiveName ?? name)) {
      this.hasObjective = true;
      rowIndices.push(OBJECTIVE);
      return;
    }
    rowIndices.push(this.rowNames.length);
    this.rowNames.push(name);
    this.rowTypes.push(type[0]);
  }

  private readVector(vector: Map<number, number>): void {
    const { line } = this;
    const { count } = line;
    line.expectShape(count >= 2 && count <= 5, "a set's name, then one or two pairs of a row and a value");
    if (count % 2 === 1) this.enterSet(0);
    if (!this.inUsedSet) return;
    for (let field = count % 2; field < count; field += 2) {
      const [row, value] = [line.row(field), line.extendedNumber(field + 1)];
      if ((vector.get(row) ?? value) !== value) {
        line.scanner.fail(`The row ${quote(line.text(field))} is given twice in ${this.section}, with two values.`);
      }
      vector.set(row, value);
    }
  }

  private readBound(): void {
    const { line } = this;
    const { count } = line;
    const type = line.text(0).toUpperCase();
    const takesValue = boundTakesValue(type) ?? line.expected(0, "a bound type such as UP, LO, FX or FR");
    line.expectShape(count >= (takesValue ? 3 : 2) && count <= 4, "a bound's type, set, column and value");
    const hasValue = takesValue || count === 4 || (count === 3 && line.findColumn(2) < 0 && line.isNumber(2));
    const field = count - (hasValue ? 2 : 1);
    if (field === 2) this.enterSet(1);
    if (!this.inUsedSet) return;
    const lacksColumn = field === 1 && line.findColumn(1) < 0 && line.text(1) === this.usedSets.get(this.section);
    line.expectShape(!lacksColumn, "a bound's type, set, column and value");
    this.bounds.apply(type, line.column(field), hasValue ? toBound(line.extendedNumber(field + 1)) : Infinity);
  }

  private openQuadratic(keyword: string): () => void {
    const { line } = this;
    line.expectShape(keyword !== "QCMATRIX" || line.count > 1, "QCMATRIX and the name of a row");
    line.ends[1] = line.ends[line.count - 1];
    this.quadratic.open(keyword, line.count > 1 ? line.row(1) : OBJECTIVE);
    let column = -1;
    return () => {
      const { count } = line;
      const first = count % 2 === 0 && line.hasBlankName && column >= 0 ? 0 : 1;
      line.expectShape(count === first + 2 || count === first + 4, "two columns and a value");
      if (first === 1) column = line.column(0);
      for (let field = first; field < count; field += 2) {
        this.quadratic.add(column, line.column(field), line.number(field + 1, "a coefficient"));
      }
    };
  }

  /**
   * A file may hold several right-hand sides, ranges or sets of bounds. The first of each is the problem's, and a line
   * without a name belongs to the set of the line above.
   */
  private enterSet(field: number): void {
    const { line, section, usedSets } = this;
    const name = line.text(field);
    if (!usedSets.has(section)) usedSets.set(section, name);
    this.inUsedSet = name === usedSets.get(section);
    if (!this.inUsedSet) line.notices.warnOnce(section, () => `${section} has several sets. Only the first is used.`);
  }

  finish(): ConicProblem {
    const { draft, scanner, columnTable } = this.line;
    if (this.objectiveName !== undefined && !this.hasObjective) {
      scanner.fail(`OBJNAME gives ${quote(this.objectiveName)}, but no row of type N has that name.`);
    }
    this.columns.warnOfRepeats(this.rowNames);
    draft.offset = 0 - (this.sides.get(OBJECTIVE) ?? 0);
    this.rowTypes.forEach((type, row) => {
      draft.addRow(...rowBounds(type, toBound(this.sides.get(row) ?? 0), this.ranges.get(row)));
    });
    this.quadratic.finish(draft);
    this.bounds.finish();
    const problem = draft.finish(columnTable.names(), this.rowNames);
    return { ...problem, conic: this.cones.finish(problem.costs.length) };
  }
}

/** A range R widens a row by |R| on its open side. For an equality, the sign of R gives the side. */
function rowBounds(type: string, side: number, range: number | undefined): [number, number] {
  if (type === "N") return [-Infinity, Infinity];
  const width = toBound(Math.abs(range ?? (type === "E" ? 0 : Infinity)));
  const opensDown = type === "L" || (type === "E" && (range ?? 0) < 0);
  if (width === Infinity) return opensDown ? [-Infinity, side] : [side, Infinity];
  return opensDown ? [side - width, side] : [side, side + width];
}
