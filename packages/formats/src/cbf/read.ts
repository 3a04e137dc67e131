import type { ConicProblem } from "@minorant/problem";
import { Entries } from "../input/entries.js";
import { quote } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { withCommentNames } from "../name-comments.js";
import { assembleCbf, type CbfData } from "./assemble.js";
import { type Domain, type PowerTables, readDomains, readPowerTable } from "./cones.js";

const LATEST_VERSION = 4;
const STRUCTURE = /^(POW\*?CONES|PSDVAR|VAR|PSDCON|CON)$/;

/**
 * Reads the Conic Benchmark Format. The scalar variables come first, and then the lower triangle of each matrix
 * variable, row by row. Linear cones become bounds and ranged rows.
 */
export function readCbf(source: Source, options?: ReadOptions): ConicProblem {
  return parseCbf(new Scanner(source, options));
}

export function parseCbf(scanner: Scanner): ConicProblem {
  const parser = new CbfParser(scanner);
  scanner.restart("#");
  const seen = new Set<string>();
  let hasData = false;
  while (scanner.more()) {
    const keyword = scanner.word().toUpperCase();
    if (seen.size === 0 && keyword !== "VER") scanner.fail(`Expected VER, but found ${quote(keyword)}.`);
    if (keyword === "CHANGE") {
      scanner.warn("The file is a sequence of problems. Only the first is read.", scanner.position);
      break;
    }
    if (seen.has(keyword)) scanner.fail(`The section ${keyword} is given twice.`);
    if (hasData && STRUCTURE.test(keyword)) scanner.fail(`The section ${keyword} must come before the coordinates.`);
    hasData ||= keyword.endsWith("COORD");
    seen.add(keyword);
    parser.section(keyword);
  }
  if (!seen.has("OBJSENSE")) scanner.fail("The file is cut short, or has no OBJSENSE.");
  if (!hasData && !seen.has("VAR") && !seen.has("PSDVAR")) scanner.fail("The file is cut short: it has no variables.");
  if (!hasData && (seen.has("CON") || seen.has("PSDCON")))
    scanner.fail("The file is cut short: it has no coordinates.");
  return withCommentNames(scanner, "#", assembleCbf(scanner, parser));
}

const dimensionOf = (domains: Domain[]) => domains.reduce((sum, { dimension }) => sum + dimension, 0);

class CbfParser implements CbfData {
  sense: ConicProblem["sense"] = "minimize";
  offset = 0;
  variables: Domain[] = [];
  constraints: Domain[] = [];
  matrixOrders: number[] = [];
  blockOrders: number[] = [];
  readonly integers: number[] = [];
  readonly objective: Entries;
  readonly linear: Entries;
  readonly constants: Entries;
  readonly blocks: Entries[] = [];
  private readonly powers: PowerTables = { POW: [], "POW*": [] };

  constructor(private readonly scanner: Scanner) {
    this.objective = new Entries(scanner);
    this.linear = new Entries(scanner);
    this.constants = new Entries(scanner);
  }

  section(keyword: string): void {
    const { scanner, powers } = this;
    if (keyword === "VER") scanner.seek("the version").integer("the version", 1, LATEST_VERSION);
    else if (keyword === "OBJSENSE") this.readSense();
    else if (keyword === "POWCONES") powers.POW = readPowerTable(scanner);
    else if (keyword === "POW*CONES") powers["POW*"] = readPowerTable(scanner);
    else if (keyword === "VAR") this.variables = readDomains(scanner, "variables", powers);
    else if (keyword === "CON") this.constraints = readDomains(scanner, "constraints", powers);
    else if (keyword === "PSDVAR")
      this.matrixOrders = this.readOrders((order) => (order * (order + 1)) / 2, "variables");
    else if (keyword === "PSDCON") this.blockOrders = this.readOrders((order) => order, "rows in its blocks");
    else if (keyword === "OBJBCOORD") this.offset = scanner.seek("the constant").number("the objective's constant");
    else {
      const readLine = this.lineReader(keyword) ?? scanner.fail(`Expected a section, but found ${quote(keyword)}.`);
      const last = `the last line of ${keyword}`;
      for (let left = scanner.size(`lines in ${keyword}`, 0, "entries"); left > 0; left--) {
        scanner.seek(last);
        readLine();
        scanner.endLine();
      }
    }
  }

  private readSense(): void {
    const word = this.scanner.seek("MIN or MAX").word();
    if (!/^(min|max)$/i.test(word)) this.scanner.fail(`Expected MIN or MAX, but found ${quote(word)}.`);
    if (/^max/i.test(word)) this.sense = "maximize";
  }

  private readOrders(weight: (order: number) => number, what: string): number[] {
    const { scanner } = this;
    const orders: number[] = [];
    let total = 0;
    for (let left = scanner.size("matrices"); left > 0; left--) {
      const order = scanner.size("rows of a matrix", 1);
      total = scanner.claim(total + weight(order), what);
      orders.push(order);
    }
    return orders;
  }

  private lineReader(keyword: string): (() => unknown) | undefined {
    const { scanner, objective, linear, constants, matrixOrders } = this;
    const [n, m] = [dimensionOf(this.variables), dimensionOf(this.constraints)];
    const index = (what: string, count: number) => scanner.integer(what, 0, count - 1);
    const value = () => scanner.number("a value");
    const starts = [n];
    for (const [k, order] of matrixOrders.entries()) starts.push(starts[k] + (order * (order + 1)) / 2);
    // ⟨F, X⟩ counts an entry off the diagonal twice.
    const addMatrixTerm = (entries: Entries, row: number) => {
      const matrix = index("a matrix variable", matrixOrders.length);
      const [k, l] = [index("a row", matrixOrders[matrix]), index("a column", matrixOrders[matrix])];
      const [i, j] = k < l ? [l, k] : [k, l];
      const coefficient = (i === j ? 1 : 2) * value();
      if (!Number.isFinite(coefficient)) scanner.fail("The value overflows.");
      entries.add(row, starts[matrix] + (i * (i + 1)) / 2 + j, coefficient);
    };
    // The block is Σ xⱼHⱼ + D, so F₀ = −D.
    const addBlockEntry = (isConstant: boolean) => {
      const block = index("a semidefinite constraint", this.blockOrders.length);
      const variable = isConstant ? -1 : index("a variable", n);
      const order = this.blockOrders[block];
      this.blocks[block] ??= new Entries(scanner);
      this.blocks[block].addLower(
        index("a row", order),
        index("a column", order),
        isConstant ? -value() : value(),
        variable,
      );
    };
    return new Map<string, () => unknown>([
      ["INT", () => this.integers.push(index("a variable", n))],
      ["OBJACOORD", () => objective.add(0, index("a variable", n), value())],
      ["OBJFCOORD", () => addMatrixTerm(objective, 0)],
      ["ACOORD", () => linear.add(index("a constraint", m), index("a variable", n), value())],
      ["FCOORD", () => addMatrixTerm(linear, index("a constraint", m))],
      ["BCOORD", () => constants.add(index("a constraint", m), 0, value())],
      ["HCOORD", () => addBlockEntry(false)],
      ["DCOORD", () => addBlockEntry(true)],
    ]).get(keyword);
  }
}
