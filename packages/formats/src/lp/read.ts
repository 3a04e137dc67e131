import type { ConicProblem } from "@minorant/problem";
import { Draft, toBound } from "../draft.js";
import { decodeText } from "../input/decode.js";
import { ParseError, quote } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { firstReading, Notices } from "../input/readings.js";
import { Scanner } from "../input/scanner.js";
import { withCommentNames } from "../name-comments.js";
import { Constraints } from "./constraints.js";
import { Expressions, OBJECTIVE } from "./expressions.js";
import { refuseLpSolve } from "./lp-solve.js";
import { MIRRORED, type Relation, sectionOf, Tokens } from "./tokens.js";

/** Where a comment with the name of the problem is looked for. */
const OPENING_BYTES = 300;

/** Reads the CPLEX LP format, with ranges, constants on the left and repeated terms. */
export function readLp(source: Source, options?: ReadOptions): ConicProblem {
  return parseLp(new Scanner(source, options));
}

/** The strict reading comes first, because it lets a variable have the name of a section. */
export function parseLp(scanner: Scanner): ConicProblem {
  const readings = [false, true].map((isLoose) => () => new LpParser(new Tokens(scanner, isLoose)).parse());
  try {
    return withCommentNames(scanner, "\\", firstReading(scanner, readings));
  } catch (error) {
    if (error instanceof ParseError) refuseLpSolve(scanner);
    throw error;
  }
}

class LpParser {
  private readonly draft: Draft;
  private readonly expressions: Expressions;
  private readonly constraints: Constraints;
  private readonly binaries: number[] = [];

  constructor(private readonly tokens: Tokens) {
    const { scanner } = tokens;
    const opening = decodeText(scanner.bytes, 0, Math.min(scanner.bytes.length, OPENING_BYTES));
    const notices = new Notices(scanner);
    this.draft = new Draft(scanner);
    this.draft.name = /^\\\*? *Problem(?: name)? *: *(.*?) *(?:\*\\)?$/im.exec(opening)?.[1] ?? "";
    this.expressions = new Expressions(tokens, this.draft, notices);
    this.constraints = new Constraints(tokens, this.draft, this.expressions, notices);
  }

  parse(): ConicProblem {
    const { tokens, draft } = this;
    if (!tokens.is("minimize", "maximize")) tokens.expected("Minimize or Maximize");
    if (tokens.is("maximize")) draft.sense = "maximize";
    tokens.advance();
    if (tokens.isLabel()) tokens.skipLabel();
    draft.offset = this.expressions.read(OBJECTIVE);
    while (!tokens.is("end")) this.section();
    if (tokens.hasMore()) tokens.scanner.warn("The text after End is ignored.", tokens.scanner.position);
    for (const variable of this.binaries) {
      draft.lower[variable] = Math.max(draft.lower[variable], 0);
      draft.upper[variable] = Math.min(draft.upper[variable], 1);
    }
    return draft.finish(this.expressions.variables.names(), this.constraints.names());
  }

  private section(): void {
    const { tokens, constraints } = this;
    if (tokens.is("unsupported")) {
      const [heading, position] = [tokens.text(), tokens.start];
      tokens.advance();
      if (tokens.startsItem()) tokens.scanner.fail(`The section ${quote(heading)} is not supported.`, position);
    } else if (tokens.accept("rows")) while (tokens.startsItem()) constraints.readRow();
    else if (tokens.accept("sos")) while (tokens.startsItem()) constraints.readSet();
    else if (tokens.is("bounds")) this.bounds();
    else if (tokens.is("general", "binary") || tokens.is("semi", "semi-integer")) this.declarations();
    else tokens.expected(tokens.is("eof") ? "End" : "a sign or the name of a section");
  }

  /**
   * Makes a heading a name if a variable has that name, and if it is not written as the heading of its section is. PuLP
   * lists a variable `bin` on a line of its own.
   */
  private resolveKeyword(headingStyle: string): void {
    const { tokens, expressions } = this;
    if (tokens.startsItem() || tokens.is("eof") || expressions.variables.find(tokens.start, tokens.end) < 0) return;
    if (tokens.is("end") && !tokens.lookAhead(() => tokens.hasMore())) return;
    if (tokens.style() !== headingStyle || tokens.is("minimize", "maximize")) tokens.kind = "name";
    else
      tokens.scanner.warn(
        `${quote(tokens.text())} is read as a heading. Indent it if it is the variable.`,
        tokens.start,
      );
  }

  private bounds(): void {
    const { tokens } = this;
    const style = tokens.style();
    tokens.advance();
    for (this.resolveKeyword(style); tokens.startsItem(); this.resolveKeyword(style)) this.bound();
  }

  private declarations(): void {
    const { tokens, draft, expressions } = this;
    const { kind } = tokens;
    const style = tokens.style();
    tokens.advance();
    for (this.resolveKeyword(style); tokens.is("name"); this.resolveKeyword(style)) {
      const position = tokens.start;
      // In "General x Binary y", the second heading is no variable.
      const isNew = expressions.variables.find(position, tokens.end) < 0;
      if (isNew && sectionOf(tokens.text())) tokens.expected("a variable");
      const variable = expressions.variable();
      if (kind === "semi" || kind === "semi-integer") draft.semicontinuous.set(variable, position);
      if (kind !== "semi") draft.integers.add(variable);
      if (kind === "binary") this.binaries.push(variable);
    }
  }

  private bound(): void {
    const { tokens, draft, expressions } = this;
    const restrict = (variable: number, relation: Relation, value: number) => {
      if (relation !== "<") draft.lower[variable] = toBound(value);
      if (relation !== ">") draft.upper[variable] = toBound(value);
    };
    if (tokens.is("name")) {
      const variable = expressions.variable();
      if (tokens.is("name") && tokens.text().toLowerCase() === "free") {
        restrict(variable, ">", -Infinity);
        restrict(variable, "<", Infinity);
        tokens.advance();
      } else restrict(variable, tokens.relation(), tokens.number("a bound"));
      return;
    }
    const value = tokens.number("a bound");
    const relation = tokens.relation();
    const variable = expressions.variable();
    restrict(variable, MIRRORED[relation], value);
    if (relation !== "=" && tokens.accept(relation)) restrict(variable, relation, tokens.number("a bound"));
  }
}
