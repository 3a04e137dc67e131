import { type Draft, toBound } from "../draft.js";
import { quote } from "../input/errors.js";
import { NameTable } from "../input/names.js";
import type { Notices } from "../input/readings.js";
import type { Expressions } from "./expressions.js";
import { joinRange } from "./ranges.js";
import { MIRRORED, type Relation, type Tokens } from "./tokens.js";

const END_OF_CONSTRAINT = "the end of the constraint (variables go on the left)";

/** The rows of an LP file, with their indicators, and its special ordered sets. */
export class Constraints {
  private readonly rowNames: string[] = [];
  private readonly labels: NameTable;

  constructor(
    private readonly tokens: Tokens,
    private readonly draft: Draft,
    private readonly expressions: Expressions,
    private readonly notices: Notices,
  ) {
    this.labels = new NameTable(tokens.scanner);
  }

  /** `[label:] [binary = value ->] comparison`. */
  readRow(): void {
    const { tokens, draft } = this;
    const row = draft.addRow(-Infinity, Infinity);
    const firstEntry = draft.linear.count;
    this.rowNames.push(this.label());
    const { start } = tokens;
    this.comparison(row);
    if (tokens.accept("->")) {
      const { linear, rowLower, rowUpper } = draft;
      const isCondition = linear.count === firstEntry + 1 && linear.values[firstEntry] === 1;
      if (!isCondition || rowLower[row] !== rowUpper[row]) {
        tokens.scanner.fail('The condition of an indicator must have the form "binary = 0" or "binary = 1".', start);
      }
      draft.addIndicator(row, linear.columns[--linear.count], rowLower[row], start);
      [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
      this.comparison(row);
    } else if (tokens.is("<") && tokens.lookAhead(() => tokens.accept("<") && tokens.is("-", "->"))) {
      tokens.scanner.fail('An indicator with "<-" or "<->" is not supported. Write each direction with "->".', start);
    }
    if (!tokens.startsLine && tokens.startsItem() && !tokens.isLabel()) this.requireConstraintOnLine();
    joinRange(draft, this.rowNames);
  }

  private label(): string {
    const { tokens, labels } = this;
    if (!tokens.isLabel()) return "";
    const name = tokens.text();
    if (labels.find(tokens.start, tokens.end) >= 0) tokens.scanner.fail(`The row ${quote(name)} is declared twice.`);
    labels.intern(tokens.start, tokens.end);
    tokens.skipLabel();
    return name;
  }

  /** `terms ≤ number`, `number ≤ terms` or `number ≤ terms ≤ number`. */
  private comparison(row: number): void {
    const { tokens, draft, expressions } = this;
    const restrict = (relation: Relation, side: number, constant: number) => {
      const value = toBound(side) - constant;
      if (!Number.isFinite(constant)) tokens.scanner.fail("A constant beside a variable must be finite.", tokens.start);
      if (relation !== "<") draft.rowLower[row] = value;
      if (relation !== ">") draft.rowUpper[row] = value;
    };
    const left = expressions.read(row);
    const relation = tokens.relation();
    if (expressions.hasTerms || this.endsWithNumber()) restrict(relation, tokens.number("a right-hand side"), left);
    else {
      const constant = expressions.read(row);
      restrict(MIRRORED[relation], left, constant);
      if (relation !== "=" && tokens.accept(relation)) restrict(relation, tokens.number("a right-hand side"), constant);
    }
  }

  /** Whether only a signed number remains of the constraint. */
  private endsWithNumber(): boolean {
    const { tokens } = this;
    return tokens.lookAhead(() => {
      tokens.sign();
      if (!tokens.accept("number")) return false;
      return tokens.startsLine || tokens.isLabel() || !(tokens.startsItem() || tokens.is("*"));
    });
  }

  /** What follows a right-hand side on its line must be a whole constraint, or it is a misplaced term. */
  private requireConstraintOnLine(): void {
    const { tokens } = this;
    const { lineEnds } = tokens;
    const isWhole = () => {
      while (tokens.startsItem() || tokens.is("*", "^", "]") || tokens.is("/")) tokens.advance();
      return tokens.is("<", ">", "=") && tokens.lineEnds === lineEnds;
    };
    if (!tokens.isLoose || !tokens.lookAhead(isWhole)) tokens.expected(END_OF_CONSTRAINT);
    const reason = () => `A new constraint is taken to start at ${quote(tokens.text())}, after a right-hand side.`;
    this.notices.warnOnce("one line", reason, tokens.start);
  }

  /** `[label:] S1:: variable:weight …`. */
  readSet(): void {
    const { tokens } = this;
    let name: string | undefined;
    if (tokens.isLabel() && !this.isSetType()) {
      name = tokens.text();
      tokens.skipLabel();
    }
    if (!this.isSetType()) tokens.expected('"S1::" or "S2::"');
    const { members } = this.draft.addSet(tokens.text()[1] === "1" ? 1 : 2, name);
    tokens.skipLabel();
    tokens.advance();
    const isMember = () => tokens.accept("name") && tokens.accept(":") && tokens.is("number", "+", "-");
    while (tokens.lookAhead(isMember)) {
      const position = tokens.start;
      const variable = this.expressions.variable();
      tokens.advance();
      members.push({ variable, weight: tokens.number("a weight"), position });
    }
  }

  private isSetType(): boolean {
    const { tokens } = this;
    const hasTwoColons = () => tokens.accept("name") && tokens.accept(":") && tokens.is(":");
    return tokens.is("name") && /^S[12]$/i.test(tokens.text()) && tokens.lookAhead(hasTwoColons);
  }

  /** Rows without a label are named after their place. */
  names(): string[] {
    const taken = new Set(this.rowNames);
    return this.rowNames.map((name, row) => {
      let free = name || `c${row + 1}`;
      while (!name && taken.has(free)) free += "_";
      return free;
    });
  }
}
