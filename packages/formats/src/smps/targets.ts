import type { RandomEntry, Stages } from "@minorant/problem";
import { toBound } from "../draft.js";
import { quote } from "../input/errors.js";
import { type Core, OBJECTIVE } from "./core.js";
import type { Lines } from "./lines.js";

/** A number of the core file. Its value v sets each of its entries to `sign` · v + `shift`. */
export interface Target {
  readonly name: string;
  readonly coreValue: number;
  /** Whether the sign of a value is ignored, as that of a range is. */
  readonly isRange: boolean;
  readonly parts: readonly { readonly entry: number; readonly sign: number; readonly shift: number }[];
}

type Part = readonly [entry: RandomEntry, sign?: number, shift?: number];

/** How a value of the stoch file acts on that of the core. */
export type Modification = "REPLACE" | "ADD" | "MULTIPLY";

/** Stoch files often call the right-hand side by one of these names, whatever the core calls it. */
const USUAL_SIDE = /^(RHS|RIGHT)\w*$/i;
const BOUND_TYPE = /^(UP|LO|FX|UI|LI)$/i;

/** Turns the names on the lines of a stoch file into the random entries of a program. */
export class Targets {
  readonly entries: RandomEntry[] = [];
  private readonly known = new Map<string, Target>();
  private readonly owners = new Map<string, string>();

  constructor(
    private readonly lines: Lines,
    private readonly core: Core,
    readonly stages: Stages,
  ) {}

  /** 1 if the line starts with the type of a bound, which moves its other fields by one, and otherwise 0. */
  get indent(): number {
    const { lines, core } = this;
    if (lines.fields.length(0) !== 2 || lines.count < 4 || !BOUND_TYPE.test(lines.text(0))) return 0;
    return Number(core.columns.has(lines.text(2)) || !core.columns.has(lines.text(0)));
  }

  /** Whether the line starts with a column and a row, so that its first word is no code such as BL. */
  get startsWithColumn(): boolean {
    const { lines, core } = this;
    return lines.count > 1 && core.columns.has(lines.text(0)) && core.rows.has(lines.text(1));
  }

  /** Visits the one or two pairs of a target and a value on the line. */
  forEachPair(visit: (target: Target, value: number) => void): void {
    const { lines, indent } = this;
    lines.expectFields(
      indent ? [4] : [3, 5],
      "a column or a right-hand side, then one or two pairs of a row and a value",
    );
    for (let field = indent + 1; field < lines.count; field += 2) visit(this.at(field), this.value(field + 1));
  }

  value(field: number): number {
    const value = this.lines.fields.tryNumber(field);
    return Number.isNaN(value) ? this.lines.fields.expected(field, "a number") : value;
  }

  /** The target that the start of the line and this field name together. */
  at(field: number): Target {
    const { lines } = this;
    const name = `${lines.text(0)} ${lines.text(field)}`;
    const key = field === 2 ? `bound\n${name}` : name;
    const target = this.known.get(key) ?? this.create(name, field === 2 ? this.bound() : this.rowTarget(field));
    this.known.set(key, target);
    return target;
  }

  /** Visits each entry of a target with the value that it takes. */
  assign(target: Target, stated: number, how: Modification, visit: (entry: number, value: number) => void): void {
    const { coreValue } = target;
    const value = how === "REPLACE" ? stated : how === "ADD" ? coreValue + stated : coreValue * stated;
    for (const { entry, sign, shift } of target.parts) {
      const { kind } = this.entries[entry];
      const result = sign * (target.isRange ? Math.abs(value) : value) + shift;
      const open = /upper/i.test(kind) ? Infinity : /lower/i.test(kind) ? -Infinity : NaN;
      const isOpen = toBound(result) === open;
      if (!isOpen && !Number.isFinite(result)) this.lines.fail(`${quote(target.name)} cannot be ${result}.`);
      visit(entry, isOpen ? open : result);
    }
  }

  /** The stage that needs the target's value. */
  stageOf(target: Target): number {
    const entry = this.entries[target.parts[0].entry];
    if ("row" in entry) return this.stages.rows[entry.row];
    return "variable" in entry ? this.stages.variables[entry.variable] : this.stages.names.length - 1;
  }

  /** A row must hold whatever its data turn out to be, so it moves to the period that reveals them. A bound cannot. */
  reveal(target: Target, stage: number): void {
    if (this.stageOf(target) >= stage) return;
    const entry = this.entries[target.parts[0].entry];
    const late = `${quote(target.name)} becomes known only in the period ${quote(this.stages.names[stage])}`;
    if ("row" in entry) {
      this.stages.rows[entry.row] = stage;
      this.lines.warnOnce("late data", `${late}, after that of its row. Such a row is moved to the later period.`);
    } else if (entry.kind === "lower" || entry.kind === "upper")
      this.lines.fail(`${late}, after its column is chosen.`);
  }

  private create(name: string, [kind, coreValue, parts]: [string, number, Part[]]): Target {
    const same = this.known.get(`\n${kind}`);
    if (same) return same;
    const indexed = parts.map(([entry, sign = 1, shift = 0]) => {
      const owner = this.owners.get(JSON.stringify(entry));
      if (owner) this.lines.fail(`${quote(name)} and ${quote(owner)} change the same side, so only one can be random.`);
      this.owners.set(JSON.stringify(entry), name);
      return { entry: this.entries.push(entry) - 1, sign, shift };
    });
    const target = { name, coreValue, isRange: kind.startsWith("range"), parts: indexed };
    this.known.set(`\n${kind}`, target);
    return target;
  }

  /** Each of these returns what identifies the target, its value in the core, and its parts. */
  private bound(): [string, number, Part[]] {
    const type = this.lines.text(0).toUpperCase();
    const variable = this.core.column(this.lines, 2);
    const kinds = type === "FX" ? (["lower", "upper"] as const) : ([type[0] === "U" ? "upper" : "lower"] as const);
    return [`${kinds} ${variable}`, this.core.problem[kinds[0]][variable], kinds.map((kind) => [{ kind, variable }])];
  }

  private rowTarget(field: number): [string, number, Part[]] {
    const { lines, core, stages } = this;
    const { costs, rows, offset } = core.problem;
    const first = lines.text(0);
    const variable = core.columns.get(first);
    const isRange = first === core.setNames.get("RANGES") && first !== core.setNames.get("RHS");
    if (variable === undefined && !isRange && first !== core.setNames.get("RHS") && !USUAL_SIDE.test(first)) {
      lines.fail(`Unknown column ${quote(first)}: the core has no column and no right-hand side of that name.`);
    }
    const row = core.row(lines, field);
    if (variable === undefined) {
      if (row !== OBJECTIVE) return this.sideTarget(row, isRange);
      return isRange ? lines.fail("The objective has no range.") : ["offset", -offset, [[{ kind: "offset" }, -1]]];
    }
    if (row === OBJECTIVE) return [`cost ${variable}`, costs[variable], [[{ kind: "cost", variable }]]];
    stages.rows[row] = Math.max(stages.rows[row], stages.variables[variable]);
    return [`${row} ${variable}`, rows.matrix.get(row, variable), [[{ kind: "coefficient", row, variable }]]];
  }

  /** The right-hand side moves both sides of a row, and the range only the far one. */
  private sideTarget(row: number, isRange: boolean): [string, number, Part[]] {
    const { lower, upper } = this.core.problem.rows;
    const sides = [{ kind: "rowLower", row } as const, { kind: "rowUpper", row } as const];
    const opensDown = this.core.opensDown.has(row);
    const [near, far] = opensDown ? sides.reverse() : sides;
    const [side, sign] = opensDown ? [upper[row], -1] : [lower[row], 1];
    const width = upper[row] - lower[row];
    if (isRange) return [`range ${row}`, width, [[far, sign, side]]];
    return [`side ${row}`, side, width < Infinity ? [[near], [far, 1, sign * width]] : [[near]]];
  }
}
