import type { Draft } from "../draft.js";
import { quote } from "../input/errors.js";
import { NameTable } from "../input/names.js";
import type { Notices } from "../input/readings.js";
import { Totals } from "../input/totals.js";
import type { Tokens } from "./tokens.js";

/** Stands for the objective where a row is expected. */
export const OBJECTIVE = -1;

/** The sums of terms in an LP file, and the variables that they bring in. */
export class Expressions {
  readonly variables: NameTable;
  /** Whether the last expression had a variable. */
  hasTerms = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly draft: Draft,
    private readonly notices: Notices,
  ) {
    this.variables = new NameTable(tokens.scanner);
  }

  /** Adds the terms to a row or to the objective, and returns the sum of the constants. */
  read(row: number): number {
    const { tokens, draft } = this;
    const constant = [0];
    let constants: Totals | undefined;
    let afterVariable = false;
    this.hasTerms = false;
    for (let first = true; first ? tokens.startsItem() : this.continues(afterVariable); first = false) {
      const sign = tokens.sign();
      const isNumber = tokens.is("number");
      const coefficient = sign * (isNumber ? tokens.number("a coefficient") : 1);
      const isProduct = isNumber && tokens.accept("*");
      afterVariable = !isNumber || isProduct || (tokens.is("name", "[") && !tokens.isLabel());
      if (!afterVariable) {
        constants ??= new Totals(constant);
        constants.add(0, coefficient);
        continue;
      }
      if (!Number.isFinite(coefficient)) tokens.scanner.fail("A coefficient must be finite.", tokens.start);
      this.hasTerms = true;
      if (tokens.accept("[")) this.quadraticTerms(row, coefficient);
      else if (row !== OBJECTIVE) draft.linear.add(row, this.variable(), coefficient);
      else draft.costTotals.add(this.variable(), coefficient);
    }
    if (tokens.is("^", "*")) tokens.scanner.fail("Quadratic terms must stand in square brackets.", tokens.start);
    return constant[0];
  }

  /**
   * Whether another term follows. One without a sign must follow a variable and have one, and a bare name must not
   * start a line: a misspelt heading or a number such as "1 000" would otherwise pass for terms.
   */
  private continues(afterVariable: boolean): boolean {
    const { tokens } = this;
    if (tokens.is("+", "-")) return true;
    if (!tokens.isLoose || !afterVariable || tokens.isLabel()) return false;
    const isVariable = () => tokens.is("name") && !tokens.startsLine && !tokens.isLabel();
    if (!tokens.lookAhead(() => isVariable() || (tokens.accept("number") && isVariable()))) return false;
    this.warnOfMissingSign();
    return true;
  }

  private warnOfMissingSign(): void {
    const { tokens } = this;
    const reason = () => `There is no sign before ${quote(tokens.text())}. Each term without one is added.`;
    this.notices.warnOnce("sign", reason, tokens.start);
  }

  /** The terms in brackets, and a divisor after them. A term a·x² gives Qᵢᵢ = 2a, and a·x·y gives Qᵢⱼ = a. */
  private quadraticTerms(row: number, factor: number): void {
    const { tokens, draft } = this;
    const entries = row === OBJECTIVE ? draft.quadratic : draft.rowQuadratic;
    const first = entries.count;
    while (!tokens.accept("]")) {
      if (entries.count > first && !this.continues(true)) tokens.expected('a sign or "]"');
      const { start } = tokens;
      const coefficient = tokens.sign() * (tokens.is("number") ? tokens.number("a coefficient") : 1);
      tokens.accept("*");
      const i = this.variable();
      const isSquare = tokens.accept("^");
      const isWellFormed = isSquare ? tokens.value === 2 && tokens.accept("number") : tokens.accept("*");
      if (!isWellFormed) tokens.expected('"^ 2" or "*"');
      const j = isSquare ? i : this.variable();
      entries.addLower(i, j, coefficient, Math.max(row, 0));
      entries.positions[entries.count - 1] = start;
    }
    const isDivided = tokens.accept("/");
    if (row === OBJECTIVE && !isDivided) {
      this.notices.warnOnce("halves", () => 'The brackets in the objective have no "/ 2", and are not halved.');
    }
    const scale = factor / (isDivided ? tokens.number("a divisor") : 1);
    for (let k = first; k < entries.count; k++) {
      entries.values[k] *= entries.rows[k] === entries.columns[k] ? 2 * scale : scale;
      if (!Number.isFinite(entries.values[k]))
        tokens.scanner.fail("A coefficient must be finite.", entries.positions[k]);
    }
  }

  variable(): number {
    const { tokens, draft } = this;
    if (!tokens.is("name")) tokens.expected("a variable");
    const variable = this.variables.intern(tokens.start, tokens.end);
    if (variable === draft.costs.length) {
      // Otherwise "2,5 x" would hold a variable ",5".
      if (/^[,;.\u2212]/.test(tokens.text())) tokens.expected("a variable, or a number such as -2.5");
      draft.addVariable();
    }
    tokens.advance();
    return variable;
  }
}
