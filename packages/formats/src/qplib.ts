import type { ConicProblem } from "@minorant/problem";
import { Draft } from "./draft.js";
import type { Entries } from "./input/entries.js";
import type { ReadOptions, Source } from "./input/options.js";
import { Scanner } from "./input/scanner.js";

export interface QplibOptions extends ReadOptions {
  /**
   * What an entry q below the diagonal adds: q·xᵢxⱼ/2 (`once`, as in the QPLIB library) or q·xᵢxⱼ (`mirrored`, as in
   * GALAHAD). By default the note on the line that counts the entries decides, and without one it is `once`.
   */
  readonly offDiagonal?: "once" | "mirrored";
}

/** The letters for the objective, the variables and the constraints. */
export const QPLIB_TYPE = /^[LDCQ][CBMIG][NBLDCQ]$/i;
const QPLIB_COMMENTS = "!%#";

const [INTEGER, BINARY] = [1, 2];

/** Reads the QPLIB format. Starting points are skipped. */
export function readQplib(source: Source, options: QplibOptions = {}): ConicProblem {
  return parseQplib(new Scanner(source, options), options.offDiagonal);
}

export function parseQplib(scanner: Scanner, offDiagonal?: QplibOptions["offDiagonal"]): ConicProblem {
  scanner.restart(QPLIB_COMMENTS);
  const lines = new QplibLines(scanner, offDiagonal);
  const draft = new Draft(scanner);
  draft.name = lines.word("the name", /./);
  const [objective, variables, constraints] = lines.word("a type such as QCL", QPLIB_TYPE).toUpperCase();
  draft.sense = /^max/i.test(lines.word("minimize or maximize", /^(min|max)/i)) ? "maximize" : "minimize";
  const n = lines.size("variables");
  const hasRows = !"NB".includes(constraints);
  const m = hasRows ? lines.size("constraints") : 0;

  if (objective !== "L") lines.quadratic(draft.quadratic, n);
  const costs = lines.vector("cost", n);
  draft.offset = lines.number("the objective's constant");
  if ("DCQ".includes(constraints)) lines.quadratic(draft.rowQuadratic, n, m);
  if (hasRows) lines.linear(draft.linear, n, m);
  const infinity = lines.number("the value of infinity", true);
  if (!(infinity > 0)) scanner.fail("The value of infinity must be positive.", scanner.position - 1);
  const bounds = (what: string, length: number) =>
    lines.vector(what, length, true).map((value) => (Math.abs(value) >= infinity ? value * Infinity : value));
  const [rowLower, rowUpper] = hasRows ? [bounds("left side", m), bounds("right side", m)] : [];
  for (let i = 0; rowLower && rowUpper && i < m; i++) draft.addRow(rowLower[i], rowUpper[i]);
  const [lower, upper] = variables === "B" ? [] : [bounds("lower bound", n), bounds("upper bound", n)];
  const types = "MG".includes(variables) ? lines.vector("variable type", n) : undefined;
  for (let j = 0; j < n; j++) {
    const type = types?.[j] ?? "CIB".indexOf(variables);
    if (type !== 0 && type !== INTEGER && type !== BINARY)
      scanner.fail(`Variable ${j + 1} has the unknown type ${type}.`);
    const [least, most] = type === BINARY ? [0, 1] : [-Infinity, Infinity];
    draft.costs[draft.addVariable(Math.max(least, lower?.[j] ?? 0), Math.min(most, upper?.[j] ?? 1))] = costs[j];
    if (type !== 0) draft.integers.add(j);
  }

  for (const length of hasRows ? [n, m, n] : [n, n]) lines.vector("starting value", length, true);
  const names = [lines.names("variable", n, "x"), lines.names("constraint", m, "c")];
  scanner.endFile("the names of the constraints");
  return draft.finish(...names);
}

/** Each line has its values first, and any text after them. */
class QplibLines {
  constructor(
    private readonly scanner: Scanner,
    private offDiagonal: QplibOptions["offDiagonal"],
  ) {}

  word(what: string, pattern: RegExp): string {
    const { scanner } = this;
    const { position } = scanner.seek(what);
    const word = scanner.word();
    scanner.position = position;
    if (!pattern.test(word)) scanner.expected(what);
    scanner.skipLine();
    return word;
  }

  size(what: string, kind?: "entries"): number {
    const size = this.scanner.size(what, 0, kind);
    this.scanner.skipLine();
    return size;
  }

  /** The library writes infinity as a number just beyond the largest double. */
  number(what: string, mayBeInfinite = false): number {
    const { scanner } = this;
    const { position } = scanner.seek(what);
    const word = mayBeInfinite ? scanner.word().replace(/inf(inity)?$/i, "Infinity") : "";
    scanner.position = position;
    const value = Math.abs(Number(word)) === Infinity ? Number(word) : scanner.number(what);
    scanner.skipLine();
    return value;
  }

  private index(what: string, count: number): number {
    return this.scanner.seek(what).integer(what, 1, count) - 1;
  }

  /** A default, then the entries that differ from it. */
  vector(what: string, length: number, mayBeInfinite = false): Float64Array {
    const values = new Float64Array(length).fill(this.number(`the default ${what}`, mayBeInfinite));
    for (let left = this.size(`${what}s that differ from the default`); left > 0; left--) {
      const index = this.index(`the index of a ${what}`, length);
      if (this.scanner.atLineEnd()) this.scanner.expected(`a ${what}`);
      values[index] = this.number(`a ${what}`, mayBeInfinite);
    }
    return values;
  }

  linear(entries: Entries, n: number, m: number): void {
    const { scanner } = this;
    for (let left = this.size("linear terms", "entries"); left > 0; left--) {
      entries.add(this.index("a constraint", m), scanner.integer("a variable", 1, n) - 1, scanner.number("a value"));
      scanner.skipLine();
    }
    entries.refuseRepeats(() => "The linear term");
  }

  /** With `m`, each line starts with its constraint. */
  quadratic(entries: Entries, n: number, m?: number): void {
    const { scanner } = this;
    const count = scanner.size("quadratic terms", 0, "entries");
    const note = scanner.restOfLine();
    if (/quadratic terms/i.test(note)) this.offDiagonal ??= "once";
    if (/nonzeros in/i.test(note)) this.offDiagonal ??= "mirrored";
    for (let left = count; left > 0; left--) {
      const row = m === undefined ? 0 : this.index("a constraint", m);
      const i = this.index("a variable", n);
      const j = scanner.integer("a variable", 1, n) - 1;
      if (i !== j && !this.offDiagonal) {
        this.offDiagonal = "once";
        scanner.warn("An entry q below the diagonal is taken as q·x·y/2, as in the QPLIB library.", scanner.position);
      }
      entries.addLower(i, j, scanner.number("a value") / (i !== j && this.offDiagonal === "once" ? 2 : 1), row);
      scanner.skipLine();
    }
    entries.refuseRepeats(() => "The quadratic term");
  }

  names(what: string, length: number, prefix: string): string[] | undefined {
    const count = this.size(`${what} names`);
    const names = count > 0 ? Array.from({ length }, (_, k) => `${prefix}${k + 1}`) : undefined;
    for (let left = count; names && left > 0; left--) {
      const index = this.index(`the index of a ${what}`, length);
      names[index] = this.scanner.word() || this.scanner.expected("a name");
      this.scanner.skipLine();
    }
    return names;
  }
}
