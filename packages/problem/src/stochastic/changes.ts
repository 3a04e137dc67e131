import { InputError } from "@minorant/core";
import { type Directories, directoriesOf } from "../blocks/references.js";
import type { ConicProblem } from "../problem.js";
import { keyOf } from "./entries.js";
import type { RandomEntry } from "./program.js";

/** New values for numbers of the core. A key is the name or the index of a variable or a row. */
export interface Changes<Value = number> {
  readonly costs?: Readonly<Record<string, Value>>;
  readonly lower?: Readonly<Record<string, Value>>;
  readonly upper?: Readonly<Record<string, Value>>;
  /** The right-hand side: the one finite side of an inequality, or both sides of an equation. */
  readonly sides?: Readonly<Record<string, Value>>;
  readonly rowLower?: Readonly<Record<string, Value>>;
  readonly rowUpper?: Readonly<Record<string, Value>>;
  /** By row, and then by variable. */
  readonly coefficients?: Readonly<Record<string, Readonly<Record<string, Value>>>>;
  readonly offset?: Value;
}

const FIELDS = ["costs", "lower", "upper", "sides", "rowLower", "rowUpper", "coefficients", "offset"];

/** Gives each number that some change names its index among the random entries. */
export class EntryList {
  readonly entries: RandomEntry[] = [];
  private readonly indices = new Map<string, number>();
  private readonly directories: Directories;

  constructor(private readonly core: ConicProblem) {
    this.directories = directoriesOf(core);
  }

  /** Each change, as the entries that take its value. There are two for the sides of an equation. */
  resolve<Value>(changes: Changes<Value>, owner: string): [entries: number[], value: Value][] {
    const stray = Object.keys(changes).find((field) => !FIELDS.includes(field));
    if (stray) throw new InputError(`${owner} has the field "${stray}", but only ${FIELDS.join(", ")} can change.`);
    const resolved: [number[], Value][] = [];
    const add = (value: Value, ...entries: RandomEntry[]) => resolved.push([entries.map(this.indexOf, this), value]);
    const each = <T>(kind: "rows" | "variables", values?: Readonly<Record<string, T>>) =>
      Object.entries(values ?? {}).map(([key, value]) => [this.directories[kind].indexOf(key, owner), value] as const);
    for (const [variable, value] of each("variables", changes.costs)) add(value, { kind: "cost", variable });
    for (const kind of ["lower", "upper"] as const) {
      for (const [variable, value] of each("variables", changes[kind])) add(value, { kind, variable });
    }
    for (const [row, value] of each("rows", changes.sides)) add(value, ...this.sidesOf(row, owner));
    for (const kind of ["rowLower", "rowUpper"] as const) {
      for (const [row, value] of each("rows", changes[kind])) add(value, { kind, row });
    }
    for (const [row, values] of each("rows", changes.coefficients)) {
      for (const [variable, value] of each("variables", values)) add(value, { kind: "coefficient", row, variable });
    }
    if (changes.offset !== undefined) add(changes.offset, { kind: "offset" });
    return resolved;
  }

  /** The value of each entry that the changes name. */
  valuesOf(changes: Changes, owner: string): Map<number, number> {
    const values = new Map<number, number>();
    for (const [entries, value] of this.resolve(changes, owner)) {
      if (typeof value !== "number") throw new InputError(`${owner} has the value ${String(value)}, and no number.`);
      for (const entry of entries) values.set(entry, value);
    }
    return values;
  }

  private indexOf(entry: RandomEntry): number {
    const key = keyOf(entry);
    if (!this.indices.has(key)) this.indices.set(key, this.entries.push(entry) - 1);
    return this.indices.get(key) as number;
  }

  private sidesOf(row: number, owner: string): RandomEntry[] {
    const [lower, upper] = [this.core.rows.lower[row], this.core.rows.upper[row]];
    const sides: RandomEntry[] = [];
    if (Number.isFinite(lower)) sides.push({ kind: "rowLower", row });
    if (Number.isFinite(upper)) sides.push({ kind: "rowUpper", row });
    if (sides.length === 1 || lower === upper) return sides;
    const name = this.directories.rows.label(row);
    throw new InputError(`${owner} must use rowLower or rowUpper for ${name}, which has no single right-hand side.`);
  }
}
