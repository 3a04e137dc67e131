import { InputError } from "@minorant/core";
import { type Stages, type StochasticProgram, validateStochasticProgram } from "@minorant/problem";
import { ParseError } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { BlockSections } from "./blocks.js";
import { Core } from "./core.js";
import { CONTINUOUS } from "./distributions.js";
import { Lines } from "./lines.js";
import { ScenarioSections } from "./scenarios.js";
import { type Modification, Targets } from "./targets.js";
import { parseTime } from "./time.js";

/** The three files of SMPS: the core in MPS, the periods of its rows and columns, and its random numbers. */
export type SmpsPart = "core" | "time" | "stoch";

export interface SmpsOptions extends Omit<ReadOptions, "name"> {
  /** The names of the files, for messages. */
  readonly names?: Partial<Record<SmpsPart, string>>;
}

const HEADINGS = /^(STOCH|NAME|SCENARIOS|INDEP|BLOCKS|NODES|DISTRIB|SIMPLE|CHANCE|ROBUST|PLINQUAD)$/;
const MODIFICATIONS: readonly Modification[] = ["REPLACE", "ADD", "MULTIPLY"];

/** Reads a stochastic program from the three files of SMPS. Its scenarios are not multiplied out. */
export function readSmps(sources: Readonly<Record<SmpsPart, Source>>, options: SmpsOptions = {}): StochasticProgram {
  const { names, ...shared } = options;
  const open = (part: SmpsPart) => {
    if (sources?.[part] === undefined) throw new InputError(`SMPS has three files, but the ${part} file is missing.`);
    return new Scanner(sources[part], { ...shared, name: names?.[part] ?? `the ${part} file` });
  };
  const core = new Core(open("core"));
  return parseStoch(open("stoch"), core, parseTime(open("time"), core));
}

/** Which of the three files an extension stands for. That of a compression, such as `.gz`, is passed over. */
export function smpsPartOfName(name: string): SmpsPart | undefined {
  const extension = /\.(core?|time?|sto(?:ch?)?)(\.(gz|bz2|xz|zip))?$/i.exec(name)?.[1].toLowerCase();
  return (["core", "time", "stoch"] as const).find((part) => extension !== undefined && part.startsWith(extension));
}

function parseStoch(scanner: Scanner, core: Core, stages: Stages): StochasticProgram {
  const lines = new Lines(scanner, HEADINGS, core.isFixed);
  const targets = new Targets(lines, core, stages);
  const scenarios = new ScenarioSections(lines, targets);
  const blocks = new BlockSections(lines, targets);
  let readLine = (): void => lines.fields.expected(0, "one of the sections SCENARIOS, INDEP and BLOCKS");
  while (lines.next()) {
    if (!lines.heading) readLine();
    else if (!["STOCH", "NAME"].includes(lines.heading)) readLine = openSection(lines, scenarios, blocks);
  }
  if (scenarios.isEmpty && blocks.isEmpty) scanner.warn("No number is random, so there is one scenario.");
  const randomness = scenarios.isEmpty ? blocks.finish() : scenarios.finish(core.problem);
  const program = { core: core.problem, stages, entries: targets.entries, randomness };
  try {
    validateStochasticProgram(program);
  } catch (error) {
    throw error instanceof InputError ? new ParseError(error.message, scanner.options.name) : error;
  }
  return program;
}

/** Returns the reader of the lines under the present heading. */
function openSection(lines: Lines, scenarios: ScenarioSections, blocks: BlockSections): () => void {
  const { heading = "" } = lines;
  if (!["SCENARIOS", "INDEP", "BLOCKS"].includes(heading)) {
    lines.fail(`The section ${heading} is not supported. SCENARIOS, INDEP and BLOCKS are.`);
  }
  if (!(heading === "SCENARIOS" ? blocks : scenarios).isEmpty) {
    lines.fail("SCENARIOS cannot be combined with INDEP or BLOCKS.");
  }
  let kind = "DISCRETE";
  let how: Modification = "REPLACE";
  for (let field = 1; field < lines.count; field++) {
    const word = lines.text(field).toUpperCase();
    const modification = MODIFICATIONS.find((each) => each === word);
    const isKind = heading === "INDEP" ? CONTINUOUS.test(word) : heading === "BLOCKS" && word === "LINTR";
    if (modification) how = modification;
    else if (isKind) kind = word;
    else if (word !== "DISCRETE") {
      const others = { INDEP: ", UNIFORM, NORMAL, LOGNORM, GAMMA, BETA", BLOCKS: ", LINTR" }[heading] ?? "";
      lines.fields.expected(field, `DISCRETE${others}, REPLACE, ADD or MULTIPLY`);
    }
  }
  if (heading === "SCENARIOS") return () => scenarios.readLine(how);
  blocks.openSection();
  return heading === "INDEP" ? () => blocks.readIndependent(kind, how) : () => blocks.readBlockLine(kind, how);
}
