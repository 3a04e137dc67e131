import type { ConicProblem } from "@minorant/problem";
import { Draft, toBound } from "../draft.js";
import { decodeText } from "../input/decode.js";
import { quote } from "../input/errors.js";
import { NameTable } from "../input/names.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { withCommentNames } from "../name-comments.js";
import { joinRange } from "./ranges.js";
import { type Relation, Tokens } from "./tokens.js";

/** Where a comment with the name of the problem is looked for. */
const OPENING_BYTES = 300;
const OBJECTIVE = -1;
const MIRRORED = { "<": ">", ">": "<", "=": "=" } as const;

/** Reads the CPLEX LP format, with ranges, constants on the left and repeated terms. */
export function readLp(source: Source, options?: ReadOptions): ConicProblem {
  return parseLp(new Scanner(source, options));
}

export function parseLp(scanner: Scanner): ConicProblem {
  return withCommentNames(scanner, "\\", new LpParser(scanner).parse());
}

class LpParser {
  private readonly tokens: Tokens;
  private readonly draft: Draft;
  private readonly variables: NameTable;
  private readonly rowNames: string[] = [];
  private readonly labels: NameTable;
  private readonly binaries: number[] = [];
  /** Whether the last expression had a variable. */
  private hasTerms = false;

  constructor(private readonly scanner: Scanner) {
    this.draft = new Draft(scanner);
    this.draft.name =
      /^\\\*? *Problem(?: name)? *: *(.*?) *(?:\*\\)?$/im.exec(
        decodeText(scanner.bytes, 0, Math.min(scanner.bytes.length, OPENING_BYTES)),
      )?.[1] ?? "";
    this.variables = new NameTable(scanner);
    this.labels = new NameTable(scanner);
    this.tokens = new Tokens(scanner);
  }

  parse(): ConicProblem {
    const { tokens, draft } = this;
    if (!tokens.is("minimize", "maximize")) tokens.expected("Minimize or Maximize");
    if (tokens.is("maximize")) draft.sense = "maximize";
    tokens.advance();
    if (tokens.isLabel()) this.skipLabel();
    draft.offset = this.expression(OBJECTIVE);
    while (!tokens.is("end")) this.section();
    for (const variable of this.binaries) {
      draft.lower[variable] = Math.max(draft.lower[variable], 0);
      draft.upper[variable] = Math.min(draft.upper[variable], 1);
    }
    return draft.finish(this.variables.names(), withDefaults(this.rowNames));
  }

  private section(): void {
    const { tokens, draft } = this;
    const { kind } = tokens;
    if (kind === "unsupported") {
      const [heading, position] = [tokens.text(), tokens.start];
      tokens.advance();
      if (this.startsItem()) this.scanner.fail(`The section ${quote(heading)} is not supported.`, position);
    } else if (tokens.accept("rows")) while (this.startsItem()) this.constraint();
    else if (tokens.accept("bounds")) while (this.startsItem()) this.bound();
    else if (tokens.is("general", "binary", "semi")) {
      for (tokens.advance(); tokens.is("name"); ) {
        const position = tokens.start;
        const variable = this.variable();
        if (kind === "semi") draft.semicontinuous.set(variable, position);
        else draft.integers.add(variable);
        if (kind === "binary") this.binaries.push(variable);
      }
    } else tokens.expected(kind === "eof" ? "End" : "a sign or the name of a section");
  }

  private startsItem(): boolean {
    return this.tokens.is("name", "number", "[") || this.tokens.is("+", "-");
  }

  private skipLabel(): void {
    this.tokens.advance();
    this.tokens.advance();
  }

  /** `terms ≤ number`, `number ≤ terms` or `number ≤ terms ≤ number`. */
  private constraint(): void {
    const { tokens, draft, labels, scanner } = this;
    const row = draft.addRow(-Infinity, Infinity);
    this.rowNames.push(tokens.isLabel() ? tokens.text() : "");
    if (tokens.isLabel()) {
      if (labels.find(tokens.start, tokens.end) >= 0)
        scanner.fail(`The row ${quote(tokens.text())} is declared twice.`);
      labels.intern(tokens.start, tokens.end);
      this.skipLabel();
    }
    const restrict = (relation: Relation, side: number, constant: number) => {
      const value = toBound(side) - constant;
      if (!Number.isFinite(constant)) scanner.fail("A constant beside a variable must be finite.", tokens.start);
      if (relation !== "<") draft.rowLower[row] = value;
      if (relation !== ">") draft.rowUpper[row] = value;
    };
    const left = this.expression(row);
    const relation = this.relation();
    if (this.hasTerms || this.endsWithNumber()) restrict(relation, this.number("a right-hand side"), left);
    else {
      const constant = this.expression(row);
      restrict(MIRRORED[relation], left, constant);
      if (relation !== "=" && tokens.accept(relation)) restrict(relation, this.number("a right-hand side"), constant);
    }
    if (!tokens.startsLine && this.startsItem() && !tokens.isLabel()) {
      tokens.expected("the end of the constraint (variables go on the left, and indicators are not supported)");
    }
    joinRange(draft, this.rowNames);
  }

  /** Whether only a signed number remains on the line. */
  private endsWithNumber(): boolean {
    const { tokens, scanner } = this;
    const { position } = scanner;
    const state = { ...tokens };
    this.sign();
    const ends = tokens.accept("number") && (tokens.startsLine || tokens.is("eof"));
    Object.assign(tokens, state);
    scanner.position = position;
    return ends;
  }

  private bound(): void {
    const { tokens, draft } = this;
    const restrict = (variable: number, relation: Relation, value: number) => {
      if (relation !== "<") draft.lower[variable] = toBound(value);
      if (relation !== ">") draft.upper[variable] = toBound(value);
    };
    if (tokens.is("name")) {
      const variable = this.variable();
      if (tokens.is("name") && tokens.text().toLowerCase() === "free") {
        restrict(variable, ">", -Infinity);
        restrict(variable, "<", Infinity);
        tokens.advance();
      } else restrict(variable, this.relation(), this.number("a bound"));
      return;
    }
    const value = this.number("a bound");
    const relation = this.relation();
    const variable = this.variable();
    restrict(variable, MIRRORED[relation], value);
    if (relation !== "=" && tokens.accept(relation)) restrict(variable, relation, this.number("a bound"));
  }

  /** Adds the terms to a row or to the objective, and returns the sum of the constants. */
  private expression(row: number): number {
    const { tokens, draft } = this;
    let constant = 0;
    this.hasTerms = false;
    for (let first = true; first ? this.startsItem() : tokens.is("+", "-"); first = false) {
      const sign = this.sign();
      const isNumber = tokens.is("number");
      const coefficient = sign * (isNumber ? this.number("a coefficient") : 1);
      const isProduct = isNumber && tokens.accept("*");
      if (isNumber && !isProduct && (!tokens.is("name", "[") || tokens.isLabel())) {
        constant += coefficient;
        continue;
      }
      if (!Number.isFinite(coefficient)) this.scanner.fail("A coefficient must be finite.", tokens.start);
      this.hasTerms = true;
      if (tokens.accept("[")) this.quadraticTerms(row, coefficient);
      else if (row !== OBJECTIVE) draft.linear.add(row, this.variable(), coefficient);
      else {
        const variable = this.variable();
        draft.costs[variable] += coefficient;
      }
    }
    if (tokens.is("^", "*")) this.scanner.fail("Quadratic terms must stand in square brackets.", tokens.start);
    return constant;
  }

  /** The terms in brackets, and a divisor after them. A term a·x² gives Qᵢᵢ = 2a, and a·x·y gives Qᵢⱼ = a. */
  private quadraticTerms(row: number, factor: number): void {
    const { tokens, draft, scanner } = this;
    const entries = row === OBJECTIVE ? draft.quadratic : draft.rowQuadratic;
    const first = entries.count;
    while (!tokens.accept("]")) {
      if (entries.count > first && !tokens.is("+", "-")) tokens.expected('a sign or "]"');
      const { start } = tokens;
      const coefficient = this.sign() * (tokens.is("number") ? this.number("a coefficient") : 1);
      tokens.accept("*");
      const i = this.variable();
      const isSquare = tokens.accept("^");
      if (isSquare ? tokens.value !== 2 || !tokens.accept("number") : !tokens.accept("*"))
        tokens.expected('"^ 2" or "*"');
      const j = isSquare ? i : this.variable();
      entries.addLower(i, j, coefficient, Math.max(row, 0));
      entries.positions[entries.count - 1] = start;
    }
    const isDivided = tokens.accept("/");
    if (row === OBJECTIVE && !isDivided)
      scanner.warn('The brackets in the objective have no "/ 2", and are not halved.');
    const scale = factor / (isDivided ? this.number("a divisor") : 1);
    for (let k = first; k < entries.count; k++) {
      entries.values[k] *= entries.rows[k] === entries.columns[k] ? 2 * scale : scale;
      if (!Number.isFinite(entries.values[k])) scanner.fail("A coefficient must be finite.", entries.positions[k]);
    }
  }

  private variable(): number {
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

  private sign(): number {
    const { tokens } = this;
    let sign = 1;
    for (; tokens.is("+", "-"); tokens.advance()) if (tokens.is("-")) sign = -sign;
    return sign;
  }

  private number(what: string): number {
    const value = this.sign() * this.tokens.value + 0;
    return this.tokens.accept("number") ? value : this.tokens.expected(what);
  }

  private relation(): Relation {
    const { kind } = this.tokens;
    if (kind !== "<" && kind !== ">" && kind !== "=") return this.tokens.expected("a sign, <=, >= or =");
    this.tokens.advance();
    return kind;
  }
}

/** Rows without a label are named after their place. */
function withDefaults(names: string[]): string[] {
  const taken = new Set(names);
  return names.map((name, row) => {
    let free = name || `c${row + 1}`;
    while (!name && taken.has(free)) free += "_";
    return free;
  });
}
