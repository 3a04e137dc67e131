import { Entries } from "../input/entries.js";
import type { Scanner } from "../input/scanner.js";
import { type Arcs, checkEdgeCount } from "./graph.js";

const LOWER_CASE = 32;
const [ARC, COMMENT, EDGE, NODE, PROBLEM] = [97, 99, 101, 110, 112];

/** Whether the first line that is no comment is a problem line. */
export function isDimacs(scanner: Scanner): boolean {
  scanner.restart("cC#%");
  return scanner.more() && /^p\s+[a-z]+\s+\d+\s+\d+/i.test(scanner.restOfLine());
}

/** `p edge n m`, then `e u v` with an optional weight. The arcs `a u v w` of shortest-path files are edges too. */
export function parseDimacs(scanner: Scanner): Arcs {
  scanner.restart("#%");
  const entries = new Entries(scanner, scanner.bytes.length >> 3);
  let nodes = -1;
  let declared = 0;
  let weighted = false;
  let nodeLine: number | undefined;
  while (scanner.more()) {
    const kind = scanner.peek() | LOWER_CASE;
    if (kind === COMMENT || kind === NODE) {
      if (kind === NODE) nodeLine ??= scanner.position;
      scanner.skipLine();
      continue;
    }
    if (nodes < 0 ? kind !== PROBLEM : kind !== EDGE && kind !== ARC) scanner.expected("an edge line, e");
    scanner.position++;
    if (kind === PROBLEM) {
      scanner.word();
      nodes = scanner.size("nodes", 1);
      declared = scanner.size("edges", 0, "entries");
    } else {
      const from = scanner.integer("a node", 1, nodes) - 1;
      const to = scanner.integer("a node", 1, nodes) - 1;
      const hasWeight = !scanner.atLineEnd();
      weighted ||= hasWeight;
      entries.add(from, to, hasWeight ? scanner.number("a weight") : 1);
    }
    scanner.endLine();
  }
  // Some colouring files count each edge in both directions and list it in one.
  if (declared === 2 * entries.count && declared > 0) {
    scanner.warn(`The file declares ${declared} edges and lists half as many. It is taken to count both directions.`);
  } else checkEdgeCount(scanner, declared, entries);
  if (nodeLine !== undefined) scanner.warn("The weights of nodes are ignored.", nodeLine);
  return { nodes, entries, weighted };
}
