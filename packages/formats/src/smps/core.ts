import type { ConicProblem } from "@minorant/problem";
import { quote } from "../input/errors.js";
import type { Scanner } from "../input/scanner.js";
import { parseMps } from "../mps/read.js";
import { Lines } from "./lines.js";

/** Stands for the objective where a row is expected. */
export const OBJECTIVE = -1;

const HEADINGS = /^(NAME|OBJ[A-Z]+|ROWS|LAZYCONS|COLUMNS|RANGES|BOUNDS|QUADOBJ|QC?MATRIX|[QC]SECTION|INDICATORS)$/;

/** The core file: its problem, and those facts of its text to which the time file and the stoch file refer. */
export class Core {
  readonly problem: ConicProblem;
  readonly columns: ReadonlyMap<string, number>;
  readonly rows: Map<string, number>;
  /** Whether a name holds a space, which only the fixed format allows. */
  readonly isFixed: boolean;
  /** How many rows are declared before the objective. */
  rowsBeforeObjective = 0;
  /** The names of the right-hand side and of the ranges. */
  readonly setNames = new Map<string, string>();
  /** The rows whose right-hand side is their upper side: those of type L, and equations with a negative range. */
  readonly opensDown = new Set<number>();
  private readonly equations = new Set<number>();

  constructor(scanner: Scanner) {
    this.problem = parseMps(scanner);
    const { variableNames = [], rows } = this.problem;
    const rowNames = rows.names ?? [];
    this.columns = new Map(variableNames.map((name, j) => [name, j]));
    this.rows = new Map(rowNames.map((name, i) => [name, i]));
    this.isFixed = [variableNames, rowNames].some((names) => names.some((name) => name.includes(" ")));
    const lines = new Lines(scanner, HEADINGS, this.isFixed);
    for (let section = ""; lines.next(); ) {
      if (lines.heading) section = lines.heading;
      else if (opensSides(lines)) section = "RHS";
      else if (section === "ROWS" && lines.count === 2) this.noteRow(lines.text(0).toUpperCase(), lines.text(1));
      else if (section === "RHS" || section === "RANGES") this.noteVector(section, lines);
    }
  }

  row(lines: Lines, field: number): number {
    const name = lines.text(field);
    return this.rows.get(name) ?? lines.fail(`Unknown row ${quote(name)}: the core does not declare it.`);
  }

  column(lines: Lines, field: number): number {
    const name = lines.text(field);
    return this.columns.get(name) ?? lines.fail(`Unknown column ${quote(name)}: the core does not declare it.`);
  }

  rowName(row: number): string {
    return quote(this.problem.rows.names?.[row] ?? "");
  }

  columnName(column: number): string {
    return quote(this.problem.variableNames?.[column] ?? "");
  }

  private noteRow(type: string, name: string): void {
    const row = this.rows.get(name);
    if (row === undefined) this.rows.set(name, OBJECTIVE);
    else {
      if (this.rows.size === this.problem.rows.lower.length) this.rowsBeforeObjective++;
      if (type === "L") this.opensDown.add(row);
      if (type === "E") this.equations.add(row);
    }
  }

  private noteVector(section: string, lines: Lines): void {
    const first = lines.count % 2;
    if (first === 1 && !this.setNames.has(section)) this.setNames.set(section, lines.text(0));
    if (section === "RHS" || (first === 1 && lines.text(0) !== this.setNames.get(section))) return;
    for (let field = first; field < lines.count; field += 2) {
      const row = this.rows.get(lines.text(field)) ?? OBJECTIVE;
      if (this.equations.has(row) && lines.fields.tryNumber(field + 1) < 0) this.opensDown.add(row);
    }
  }
}

/** The data of that section often starts with the word RHS too, but it ends in a number. */
function opensSides(lines: Lines): boolean {
  return lines.count <= 2 && /^RHS$/i.test(lines.text(0)) && Number.isNaN(lines.fields.tryNumber(lines.count - 1));
}
