import type { ConicProblem } from "@minorant/problem";
import { Draft, toBound } from "../draft.js";
import { quote } from "../input/errors.js";
import type { Fields } from "../input/fields.js";
import { NameTable } from "../input/names.js";
import type { Scanner } from "../input/scanner.js";
import { Bounds, boundTakesValue } from "./bounds.js";
import { QuadraticSections } from "./quadratic.js";

const OBJECTIVE = -1;
const APOSTROPHE = 39;

/** Gives the lines of an MPS file their meaning. */
export class MpsSections {
  private readonly draft: Draft;
  private readonly rowTable: NameTable;
  private readonly columnTable: NameTable;
  private readonly bounds: Bounds;
  private readonly quadratic: QuadraticSections;
  /** For each name in `rowTable`: its row in the problem, or `OBJECTIVE`. */
  private readonly rowIndices: number[] = [];
  private readonly rowNames: string[] = [];
  private readonly rowTypes: string[] = [];
  private readonly sides = new Map<number, number>();
  private readonly ranges = new Map<number, number>();
  private readonly hasCost: boolean[] = [];
  /** For each section with named sets: the one that is used. */
  private readonly sets = new Map<string, string>();
  private readonly ignoredSets = new Map<string, number>();
  private objectiveName: string | undefined;
  private hasObjective = false;
  private inIntegers = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly fields: Fields,
  ) {
    this.draft = new Draft(scanner);
    this.rowTable = new NameTable(scanner);
    this.columnTable = new NameTable(scanner);
    this.bounds = new Bounds(scanner, this.draft, this.columnTable);
    this.quadratic = new QuadraticSections(scanner, this.columnTable);
  }

  /** Starts the section whose heading is in the fields, and returns the reader of its lines. */
  open(keyword: string): () => void {
    const { fields, scanner } = this;
    const argument = fields.count > 1 ? scanner.text(fields.starts[1], fields.ends[fields.count - 1]) : undefined;
    switch (keyword) {
      case "NAME":
        this.draft.name = argument ?? "";
        return () => fields.expected(0, "ROWS");
      case "OBJNAME":
        this.objectiveName = argument;
        return () => {
          this.objectiveName = fields.text(0);
        };
      case "ROWS":
      case "LAZYCONS":
        return () => this.readRow();
      case "COLUMNS":
        return () => this.readColumn();
      case "RHS":
        return () => this.readVector(keyword, this.sides);
      case "RANGES":
        return () => this.readVector(keyword, this.ranges);
      case "BOUNDS":
        return () => this.readBound();
      default:
        if (keyword.startsWith("Q")) return this.openQuadratic(keyword);
        if (argument) this.readSense(1);
        return () => this.readSense(0);
    }
  }

  private readSense(field: number): void {
    const word = this.fields.text(field);
    if (!/^(min|max)(imi[sz]e)?$/i.test(word)) this.fields.expected(field, "MIN or MAX");
    this.draft.sense = /^max/i.test(word) ? "maximize" : "minimize";
  }

  private readRow(): void {
    const { fields, rowTable } = this;
    this.expectShape(fields.count === 2, "a row's type and name");
    const type = fields.text(0).toUpperCase();
    if (type.length !== 1 || !"NLGE".includes(type)) fields.expected(0, "the row type N, L, G or E");
    const name = fields.text(1);
    if (rowTable.intern(fields.starts[1], fields.ends[1]) < this.rowIndices.length) {
      this.scanner.fail(`The row ${quote(name)} is declared twice.`);
    }
    if (type === "N" && !this.hasObjective && name === (this.objectiveName ?? name)) {
      this.hasObjective = true;
      this.rowIndices.push(OBJECTIVE);
      return;
    }
    this.rowIndices.push(this.rowNames.length);
    this.rowNames.push(name);
    this.rowTypes.push(type);
  }

  private readColumn(): void {
    const { fields, draft } = this;
    const { count } = fields;
    if (count === 3 && this.readMarker()) return;
    this.expectShape(count === 3 || count === 5, "a column, then one or two pairs of a row and a value");
    const column = this.columnTable.intern(fields.starts[0], fields.ends[0]);
    if (column === draft.costs.length) {
      draft.addVariable();
      this.hasCost.push(false);
      if (this.inIntegers) draft.integers.add(column);
    }
    for (let field = 1; field < count; field += 2) {
      const row = this.row(field);
      const value = fields.number(field + 1, "a coefficient");
      if (row !== OBJECTIVE) draft.linear.add(row, column, value);
      else if (this.hasCost[column]) this.scanner.fail(`The cost of ${quote(fields.text(0))} is given twice.`);
      else {
        draft.costs[column] = value;
        this.hasCost[column] = true;
      }
    }
  }

  private readMarker(): boolean {
    const { fields } = this;
    if (this.scanner.bytes[fields.starts[2]] !== APOSTROPHE) return false;
    const marker = fields.text(2).toUpperCase();
    if (marker !== "'INTORG'" && marker !== "'INTEND'") fields.expected(2, "the marker 'INTORG' or 'INTEND'");
    this.inIntegers = marker === "'INTORG'";
    return true;
  }

  private readVector(section: string, vector: Map<number, number>): void {
    const { fields } = this;
    const { count } = fields;
    this.expectShape(count >= 2 && count <= 5, "a set's name, then one or two pairs of a row and a value");
    if (count % 2 === 1 && !this.isUsedSet(section, 0)) return;
    for (let field = count % 2; field < count; field += 2) {
      const row = this.row(field);
      if (vector.has(row)) this.scanner.fail(`The row ${quote(fields.text(field))} is given twice in ${section}.`);
      vector.set(row, this.extendedNumber(field + 1));
    }
  }

  private readBound(): void {
    const { fields } = this;
    const { count } = fields;
    const type = fields.text(0).toUpperCase();
    const takesValue = boundTakesValue(type) ?? fields.expected(0, "a bound type such as UP, LO, FX or FR");
    this.expectShape(count >= (takesValue ? 3 : 2) && count <= 4, "a bound's type, set, column and value");
    const hasValue = takesValue || count === 4 || (count === 3 && this.findColumn(2) < 0 && this.findColumn(1) >= 0);
    const field = count - (hasValue ? 2 : 1);
    if (field === 2 && !this.isUsedSet("BOUNDS", 1)) return;
    this.bounds.apply(type, this.column(field), hasValue ? toBound(this.extendedNumber(field + 1)) : Infinity);
  }

  private openQuadratic(keyword: string): () => void {
    const { fields } = this;
    this.expectShape(keyword !== "QCMATRIX" || fields.count > 1, "QCMATRIX and the name of a row");
    fields.ends[1] = fields.ends[fields.count - 1];
    const row = fields.count > 1 ? this.row(1) : OBJECTIVE;
    this.quadratic.open(keyword, row);
    return () => {
      const { count } = fields;
      this.expectShape(count === 3 || count === 5, "two columns and a value");
      for (let field = 1; field < count; field += 2) {
        this.quadratic.add(this.column(0), this.column(field), fields.number(field + 1, "a coefficient"));
      }
    };
  }

  /** A file may hold several right-hand sides, ranges or sets of bounds. The first of each is the problem's. */
  private isUsedSet(section: string, field: number): boolean {
    const name = this.fields.text(field);
    const used = this.sets.get(section) ?? name;
    this.sets.set(section, used);
    if (name !== used && !this.ignoredSets.has(section)) this.ignoredSets.set(section, this.scanner.position);
    return name === used;
  }

  private extendedNumber(field: number): number {
    const value = this.fields.tryNumber(field);
    return Number.isNaN(value) ? this.fields.expected(field, "a number") : value;
  }

  private expectShape(holds: boolean, shape: string): void {
    if (holds) return;
    const { scanner, fields } = this;
    if (scanner.position >= scanner.bytes.length) scanner.fail("The file is cut short: it ends before ENDATA.");
    scanner.fail(`Expected ${shape}, but the line has ${fields.count} field${fields.count === 1 ? "" : "s"}.`);
  }

  private row(field: number): number {
    const { fields } = this;
    const index = this.rowTable.find(fields.starts[field], fields.ends[field]);
    if (index < 0) this.scanner.fail(`Unknown row ${quote(fields.text(field))}: ROWS does not declare it.`);
    return this.rowIndices[index];
  }

  private findColumn(field: number): number {
    return this.columnTable.find(this.fields.starts[field], this.fields.ends[field]);
  }

  private column(field: number): number {
    const index = this.findColumn(field);
    if (index < 0) this.scanner.fail(`Unknown column ${quote(this.fields.text(field))}: COLUMNS does not declare it.`);
    return index;
  }

  finish(): ConicProblem {
    const { draft, scanner, rowNames, columnTable } = this;
    if (this.objectiveName !== undefined && !this.hasObjective) {
      scanner.fail(`OBJNAME gives ${quote(this.objectiveName)}, but no row of type N has that name.`);
    }
    const { rows, columns } = draft.linear;
    draft.linear.refuseRepeats(
      (k) => `The entry of ${quote(columnTable.name(columns[k]))} in row ${quote(rowNames[rows[k]])}`,
    );
    draft.offset = 0 - (this.sides.get(OBJECTIVE) ?? 0);
    this.rowTypes.forEach((type, row) => {
      draft.addRow(...rowBounds(type, toBound(this.sides.get(row) ?? 0), this.ranges.get(row)));
    });
    this.quadratic.finish(draft);
    this.bounds.finish();
    for (const [section, position] of this.ignoredSets) {
      scanner.warn(`${section} has several sets. Only the first is used.`, position);
    }
    return draft.finish(columnTable.names(), rowNames);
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
