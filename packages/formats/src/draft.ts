import { type ConicProblem, INFINITE_BOUND } from "@minorant/problem";
import { noConicRows, toMatrix, toQuadraticTerms } from "./assemble.js";
import { lineAt } from "./input/decode.js";
import { Entries } from "./input/entries.js";
import { quote } from "./input/errors.js";
import type { Scanner } from "./input/scanner.js";
import { Totals } from "./input/totals.js";
import { type DraftIndicator, type DraftSet, logicOf } from "./logic.js";

/** MPS and LP files write infinity as a large number. */
export function toBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}

/** A linear or quadratic program while its file is read. */
export class Draft {
  name = "";
  sense: ConicProblem["sense"] = "minimize";
  offset = 0;
  readonly costs: number[] = [];
  readonly costTotals = new Totals(this.costs);
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integers = new Set<number>();
  /** Variables that are 0 or between their bounds, each with the position that says so. */
  readonly semicontinuous = new Map<number, number>();
  readonly sets: DraftSet[] = [];
  /** By their rows. */
  readonly indicators = new Map<number, DraftIndicator>();
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly linear: Entries;
  /** The lower triangle of the objective's Q. */
  readonly quadratic: Entries;
  /** The lower triangles of the rows' Qᵢ, owned by their rows. */
  readonly rowQuadratic: Entries;

  constructor(private readonly scanner: Scanner) {
    this.linear = new Entries(scanner, scanner.bytes.length >> 5);
    this.quadratic = new Entries(scanner);
    this.rowQuadratic = new Entries(scanner);
  }

  addVariable(lower = 0, upper = Infinity): number {
    this.lower.push(lower);
    this.upper.push(upper);
    return this.costs.push(0) - 1;
  }

  addRow(lower: number, upper: number): number {
    this.rowLower.push(lower);
    return this.rowUpper.push(upper) - 1;
  }

  addSet(type: 1 | 2, name: string | undefined): DraftSet {
    const set: DraftSet = { type, name, members: [] };
    this.sets.push(set);
    return set;
  }

  addIndicator(row: number, variable: number, value: number, position: number): void {
    if (value !== 0 && value !== 1)
      this.scanner.fail(`The value of an indicator must be 0 or 1, not ${value}.`, position);
    if (this.indicators.has(row)) this.scanner.fail("The row already has an indicator.", position);
    this.indicators.set(row, { row, variable, value: value === 1 ? 1 : 0, position });
  }

  /** Repeated entries are added up. */
  finish(variableNames?: string[], rowNames?: string[]): ConicProblem {
    if (variableNames && rowNames) this.switchSemicontinuous(variableNames, rowNames);
    const { costs, linear, quadratic, rowQuadratic } = this;
    if (!Number.isFinite(this.offset) || !costs.every(Number.isFinite)) this.scanner.fail("The objective overflows.");
    for (const [kind, names, lower, upper] of [
      ["variable", variableNames, this.lower, this.upper],
      ["row", rowNames, this.rowLower, this.rowUpper],
    ] as const) {
      const k = lower.findIndex((least, i) => !(least < Infinity && upper[i] > -Infinity));
      if (k < 0) continue;
      const reason = `No number lies within the bounds [${lower[k]}, ${upper[k]}] of the ${kind} ${quote(names?.[k] ?? `${k + 1}`)}.`;
      this.scanner.fail(reason);
    }
    for (const entries of [linear, quadratic, rowQuadratic]) entries.sumRepeats();
    this.reportQuadraticLines();
    return {
      ...(this.name && { name: this.name }),
      sense: this.sense,
      costs: Float64Array.from(costs),
      offset: this.offset,
      ...(quadratic.count > 0 && { quadratic: toMatrix(quadratic, costs.length, costs.length) }),
      lower: Float64Array.from(this.lower),
      upper: Float64Array.from(this.upper),
      integers: Int32Array.from(this.integers).sort(),
      ...(variableNames && { variableNames }),
      rows: {
        matrix: toMatrix(linear, this.rowLower.length, costs.length),
        lower: Float64Array.from(this.rowLower),
        upper: Float64Array.from(this.rowUpper),
        quadratic: toQuadraticTerms(rowQuadratic),
        ...(rowNames && { names: rowNames }),
      },
      conic: noConicRows(costs.length),
      semidefinite: [],
      ...logicOf(this.scanner, this, variableNames ?? []),
    };
  }

  private reportQuadraticLines(): void {
    const { scanner, quadratic, rowQuadratic } = this;
    const { onQuadratic } = scanner.options;
    if (!onQuadratic) return;
    const starts = new Map<number | undefined, number>(
      quadratic.count > 0 ? [[undefined, quadratic.positions[0]]] : [],
    );
    for (let k = rowQuadratic.count - 1; k >= 0; k--) starts.set(rowQuadratic.owners[k], rowQuadratic.positions[k]);
    let [line, counted] = [1, 0];
    for (const [row, position] of [...starts].sort(([, a], [, b]) => a - b)) {
      line += lineAt(scanner.bytes.subarray(counted), position - counted) - 1;
      counted = position;
      onQuadratic(row, line);
    }
  }

  /** x ∈ {0} ∪ [l, u] is l·z ≤ x ≤ u·z with a new binary z. A side without a bound is an indicator, on z = 0. */
  private switchSemicontinuous(variableNames: string[], rowNames: string[]): void {
    const before = this.costs.length;
    for (const [variable, position] of this.semicontinuous) {
      const [lower, upper, name] = [this.lower[variable], this.upper[variable], variableNames[variable]];
      if ((lower <= 0 && upper >= 0) || lower === Infinity || upper === -Infinity) continue;
      const on = this.addVariable(0, 1);
      this.integers.add(on);
      variableNames.push(`${name}.on`);
      rowNames.push(`${name}.lower`, `${name}.upper`);
      for (const [row, bound] of [
        [this.addRow(0, Infinity), lower],
        [this.addRow(-Infinity, 0), upper],
      ]) {
        this.linear.add(row, variable, 1);
        if (Number.isFinite(bound)) this.linear.add(row, on, -bound);
        else this.addIndicator(row, on, 0, position);
      }
      this.lower[variable] = Math.min(lower, 0);
      this.upper[variable] = Math.max(upper, 0);
    }
    if (this.costs.length > before) {
      this.scanner.warn('Each semi-continuous variable x gets a binary variable "x.on" and two rows.');
    }
  }
}
