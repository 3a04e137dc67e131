import { quote } from "../input/errors.js";
import type { DraftSet } from "../logic.js";
import { type MpsLine, OBJECTIVE } from "./line.js";

const SET_TYPE = /^S\d$/i;

/** Special ordered sets and indicators: the sections SOS, SETS and INDICATORS. */
export class SetSections {
  private readonly byName = new Map<string, DraftSet>();
  private current: DraftSet | undefined;

  constructor(private readonly line: MpsLine) {}

  /**
   * A set opens with `S1 [SOS] [name] [priority]`. A member is `[set] column [weight]`, or `column:weight`.
   * The priority only guides a search, and is not kept.
   */
  readSetLine(): void {
    const { line } = this;
    if (this.opensSet()) {
      const isLabelled = line.count > 2 && line.text(1).toUpperCase() === "SOS";
      this.open(0, line.count > 1 ? line.text(isLabelled ? 2 : 1) : undefined);
      return;
    }
    if (line.count === 1 && line.findColumn(0) < 0) this.splitAtColon();
    const { count } = line;
    line.expectShape(count <= 3 || count === 5, "a member of a set and its weight");
    const namesSet = count > 2 || (count === 2 && !line.isNumber(1));
    if (namesSet) {
      const name = line.text(0);
      const named = this.byName.get(name) ?? (name.toUpperCase() === "SOS" ? this.current : undefined);
      this.current = named ?? line.scanner.fail(`Unknown set ${quote(name)}: no line S1 or S2 declares it.`);
    }
    for (let field = namesSet ? 1 : 0; field < count; field += 2) {
      this.addMember(line.column(field), field + 1 < count ? line.number(field + 1, "a weight") : undefined);
    }
  }

  /** A column or a set may itself have the name S1. */
  private opensSet(): boolean {
    const { line } = this;
    if (!SET_TYPE.test(line.text(0))) return false;
    if (!this.current || line.count === 1) return true;
    if (line.count === 2) return !(line.findColumn(0) >= 0 && line.isNumber(1));
    return !(this.byName.has(line.text(0)) && line.findColumn(1) >= 0);
  }

  private splitAtColon(): void {
    const { line } = this;
    const [start, end] = [line.starts[0], line.ends[0]];
    const colon = start + line.scanner.bytes.subarray(start, end).lastIndexOf(":".charCodeAt(0));
    if (colon <= start) return;
    line.ends[0] = colon;
    line.add(colon + 1, end);
  }

  /** `[S1] name 'MARKER' 'SOSORG'` in COLUMNS, whose members are the columns up to 'SOSEND'. */
  openMarkedSet(): void {
    const { line } = this;
    const isTyped = line.count > 2 && SET_TYPE.test(line.text(0));
    this.open(isTyped ? 0 : undefined, line.count > 2 ? line.text(line.count - 3) : undefined);
  }

  private open(typeField: number | undefined, name: string | undefined): void {
    const { line } = this;
    const digit = typeField === undefined ? "1" : line.text(typeField)[1];
    if (digit !== "1" && digit !== "2") line.expected(0, "a set of the type S1 or S2");
    this.current = line.draft.addSet(digit === "1" ? 1 : 2, name);
    if (name !== undefined) this.byName.set(name, this.current);
  }

  /** Members without weights stand in the order of their lines. */
  addMember(variable: number, weight?: number): void {
    const { members } = this.current ?? this.line.expected(0, "a set of the type S1 or S2");
    members.push({ variable, weight: weight ?? members.length + 1, position: this.line.scanner.position });
  }

  /** `IF row column value`. */
  readIndicator(): void {
    const { line } = this;
    line.expectShape(line.count === 4, "IF, a row, a binary column and its value");
    if (line.text(0).toUpperCase() !== "IF") line.expected(0, "IF");
    const row = line.row(1);
    if (row === OBJECTIVE) line.expected(1, "a constraint");
    line.draft.addIndicator(row, line.column(2), line.number(3, "0 or 1"), line.scanner.position);
  }
}
