import { MinorantError } from "@minorant/core";
import { formatOfName, markedFormat, readProblem } from "./detect.js";
import { isDimacs } from "./graph/dimacs.js";
import { readGraph } from "./graph/read.js";
import { ParseError } from "./input/errors.js";
import type { ReadOptions, Source } from "./input/options.js";
import { Scanner } from "./input/scanner.js";
import { readAssignment } from "./instances/assignment.js";
import { readBoxQp } from "./instances/box-qp.js";
import { readCover } from "./instances/cover.js";
import { isTsp } from "./instances/tsp.js";
import { isMatrixMarket } from "./tables/market-entries.js";

/** Which reader a file is for: `readProblem`, `readGraph`, `readTsp`, `readCover`, `readAssignment` or `readBoxQp`. */
export type Content = "problem" | "graph" | "tsp" | "cover" | "assignment" | "boxqp";

/** The formats that are bare numbers. Where two fit, the earlier is the likelier. */
const UNMARKED = [
  ["problem", readProblem],
  ["assignment", readAssignment],
  ["boxqp", readBoxQp],
  ["graph", readGraph],
  ["cover", readCover],
] as const;

/**
 * Tells what a file holds: by its keywords, or else by the reader under which its numbers add up. For a faulty file it
 * gives the likeliest reader, whose message is then the one to show, or undefined if none gets past the first line.
 */
export function detectContent(source: Source, { name, limits }: ReadOptions = {}): Content | undefined {
  const scanner = new Scanner(source, { name, limits });
  if (isMatrixMarket(scanner) || isDimacs(scanner)) return "graph";
  if (isTsp(scanner)) return "tsp";
  if (markedFormat(scanner)) return "problem";
  let furthest: { content?: Content; line: number } = { line: 1 };
  for (const [content, read] of UNMARKED) {
    try {
      read(scanner.bytes, { name, limits });
      return content;
    } catch (error) {
      if (!(error instanceof MinorantError)) throw error;
      const line = (error instanceof ParseError && error.line) || 0;
      if (line > furthest.line) furthest = { content, line };
    }
  }
  if (formatOfName(name ?? "")) return "problem";
  // A reader of a stream of numbers gets far in any file, so the shape of the lines counts for more.
  return furthest.content !== undefined && hasEdgeLines(scanner) ? "graph" : furthest.content;
}

const SAMPLED_LINES = 12;

/** Whether each of the first lines has two or three fields. */
function hasEdgeLines(scanner: Scanner): boolean {
  scanner.restart("#%");
  for (let k = 0; k < SAMPLED_LINES && scanner.more(); k++) {
    if (![2, 3].includes(scanner.restOfLine().split(/[\s,;|]+/).length)) return false;
  }
  return true;
}
