import type { Draft } from "../draft.js";
import { quote } from "../input/errors.js";
import type { NameTable } from "../input/names.js";
import type { Scanner } from "../input/scanner.js";

/** Whether a line of this bound type must have a value. Undefined for an unknown type. */
export function boundTakesValue(type: string): boolean | undefined {
  if (/^(UP|LO|FX|LI|UI)$/.test(type)) return true;
  return /^(FR|MI|PL|BV|SC|SI)$/.test(type) ? false : undefined;
}

/** The BOUNDS section, with the two defaults that depend on what it leaves out. */
export class Bounds {
  private readonly hasLower = new Set<number>();
  /** For each column with an upper bound: the position of its line. */
  private readonly hasUpper = new Map<number, number>();

  constructor(
    private readonly scanner: Scanner,
    private readonly draft: Draft,
    private readonly columns: NameTable,
  ) {}

  apply(type: string, column: number, value: number): void {
    const { draft } = this;
    if (type === "LO" || type === "LI" || type === "FX") this.setLower(column, value);
    if (type === "UP" || type === "UI" || type === "FX" || type[0] === "S") this.setUpper(column, value);
    if (type === "MI" || type === "FR") this.setLower(column, -Infinity);
    if (type === "PL" || type === "FR") this.setUpper(column, Infinity);
    if (type === "BV") {
      this.setLower(column, 0);
      this.setUpper(column, 1);
    }
    if (type === "BV" || type === "LI" || type === "UI" || type === "SI") draft.integers.add(column);
    if (type[0] === "S") draft.semicontinuous.set(column, this.scanner.position);
  }

  private setLower(column: number, value: number): void {
    this.draft.lower[column] = value;
    this.hasLower.add(column);
  }

  private setUpper(column: number, value: number): void {
    this.draft.upper[column] = value;
    this.hasUpper.set(column, this.scanner.position);
  }

  finish(): void {
    const { draft, hasLower, hasUpper, scanner } = this;
    const freed = [...hasUpper.keys()].filter((column) => draft.upper[column] < 0 && !hasLower.has(column));
    for (const column of freed) draft.lower[column] = -Infinity;
    if (freed.length > 0) {
      const reason = `A negative upper bound with no lower bound makes the lower bound -Infinity: ${this.list(freed)}.`;
      scanner.warn(reason, hasUpper.get(freed[0]));
    }
    const binary = [...draft.integers].filter((column) => !hasLower.has(column) && !hasUpper.has(column));
    for (const column of binary) draft.upper[column] = 1;
    if (binary.length > 0) scanner.warn(`An integer column with no bounds is binary: ${this.list(binary)}.`);
  }

  private list(columns: number[]): string {
    return quote(this.columns.name(columns[0])) + (columns.length > 1 ? ` and ${columns.length - 1} more` : "");
  }
}
