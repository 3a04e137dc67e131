import { InputError } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { parseCbf } from "./cbf/read.js";
import type { Source } from "./input/options.js";
import { Scanner } from "./input/scanner.js";
import { parseJsonProblem } from "./json/problem.js";
import { refuseLpSolve } from "./lp/lp-solve.js";
import { parseLp } from "./lp/read.js";
import { parseMps } from "./mps/read.js";
import { parseQplib, QPLIB_TYPE, type QplibOptions } from "./qplib.js";
import { parseSdpa } from "./sdpa/read.js";

/** Each stands behind a function, so that the command line loads only the one that it needs. */
const PARSERS = {
  sdpa: () => parseSdpa,
  mps: () => parseMps,
  lp: () => parseLp,
  cbf: () => parseCbf,
  qplib: () => parseQplib,
  json: () => parseJsonProblem,
};

export type ProblemFormat = keyof typeof PARSERS;

export interface ProblemOptions extends QplibOptions {
  /** By default the content decides, and the extension of `name` only where it cannot. */
  readonly format?: ProblemFormat;
}

const EXTENSIONS: readonly (readonly [ProblemFormat, RegExp])[] = [
  ["sdpa", /\.(dat-s|dat|sdpa)$/],
  ["mps", /\.(mps|qps)$/],
  ["lp", /\.lp$/],
  ["cbf", /\.cbf$/],
  ["qplib", /\.qplib$/],
  ["json", /\.json$/],
];

/** The format that a file's extension stands for. That of a compression, such as `.gz`, is passed over. */
export function formatOfName(name: string): ProblemFormat | undefined {
  const plain = name.toLowerCase().replace(/\.(gz|bz2|xz|zip)$/, "");
  return EXTENSIONS.find(([, pattern]) => pattern.test(plain))?.[0];
}

/** Reads a problem in any of the formats. */
export function readProblem(source: Source, options: ProblemOptions = {}): ConicProblem {
  const scanner = new Scanner(source, options);
  const format = options.format ?? detectFormat(scanner);
  if (!Object.hasOwn(PARSERS, format)) {
    throw new InputError(`The format must be one of ${Object.keys(PARSERS).join(", ")}, but it is ${format}.`);
  }
  return PARSERS[format]()(scanner, options.offDiagonal);
}

/** The first three lines that are no comment in any of the formats. The scanner is left at the first. */
function firstLines(scanner: Scanner): string[] {
  scanner.restart('"*#%!\\');
  scanner.more();
  const start = scanner.position;
  const lines = [0, 1, 2].map(() => (scanner.more() ? scanner.restOfLine() : ""));
  scanner.position = start;
  return lines;
}

/** The format whose keywords the file starts with. SDPA has none. */
export function markedFormat(scanner: Scanner): ProblemFormat | undefined {
  const [first, second, third] = firstLines(scanner);
  if (/^\{(?![\s+]*\d)/.test(first)) return "json";
  if (QPLIB_TYPE.test(second.split(/\s/)[0]) && /^(min|max)/i.test(third)) return "qplib";
  // As in "name,friend", the first row of a table.
  if (/^[a-z]+[,;]/i.test(first)) return undefined;
  if (/^(NAME|ROWS|OBJSEN[SC]E?|OBJNAME)\b/i.test(first)) return "mps";
  if (/^(min|max)(imi[sz]e|imum)?\b/i.test(first)) return "lp";
  return /^VER\b/i.test(first) ? "cbf" : undefined;
}

function detectFormat(scanner: Scanner): ProblemFormat {
  const marked = markedFormat(scanner);
  if (marked) return marked;
  const [first] = firstLines(scanner);
  if (!scanner.more()) scanner.fail("The file holds no problem: it is empty, or has only comments.");
  refuseLpSolve(scanner);
  const named = formatOfName(scanner.options.name ?? "");
  if (/^[{(+]*\d[^\s,]*[\s,]*($|[^\d\s,])/.test(first)) return "sdpa";
  if (named) return named;
  if (/^\d+\s+\d+\s+\S/.test(first)) return "sdpa";
  const isGraph = /^(\d+\s+\d+$|[cp]\b)/.test(first);
  const hint = isGraph ? " It looks like a graph, or like an instance for a relaxation." : "";
  return scanner.fail(`The file is not in the SDPA, MPS, LP, CBF, QPLIB or JSON format.${hint}`);
}
