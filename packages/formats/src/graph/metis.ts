import { LINE_FEED } from "../input/decode.js";
import { Entries } from "../input/entries.js";
import { firstReading } from "../input/readings.js";
import type { Scanner } from "../input/scanner.js";
import type { Arcs } from "./graph.js";

/** `nodes edges [format [constraints]]`. The digits of the format announce sizes, weights of nodes, and of edges. */
const HEADER = /^(\d+)\s+(\d+)(?:\s+0*([01]{1,3})(?:\s+(\d+))?)?\s*(%.*)?$/;

/** The counts of a first line that could be METIS's. The scanner is left after it. */
export function metisHeader(scanner: Scanner) {
  scanner.restart("%");
  const [, nodes, edges, format = "", constraints = "1"] = (scanner.more() && HEADER.exec(scanner.restOfLine())) || [];
  // Each node has a line.
  if (!(Number(nodes) > 0 && Number(nodes) <= scanner.bytes.length)) return undefined;
  const [hasSizes, hasNodeWeights, weighted] = Array.from(format.padStart(3, "0"), (digit) => digit === "1");
  const nodeFields = Number(hasSizes) + (hasNodeWeights ? Math.max(1, Number(constraints)) : 0);
  return { nodes: Number(nodes), edges: Number(edges), nodeFields, weighted };
}

/** Line i lists the neighbours of node i. An empty line is a node without any, unless the file is just spaced out. */
export function parseMetis(scanner: Scanner): Arcs {
  return firstReading(scanner, [() => parseLines(scanner, false), () => parseLines(scanner, true)]);
}

function parseLines(scanner: Scanner, skipsEmptyLines: boolean): Arcs {
  const header = metisHeader(scanner) ?? scanner.fail("Expected the counts of nodes and edges of a METIS graph.", 0);
  const { nodes, edges, nodeFields, weighted } = header;
  const entries = new Entries(scanner);
  scanner.claim(nodes, "nodes");
  for (let node = 0; node < nodes; node++) {
    if (skipsEmptyLines) scanner.more();
    while (scanner.atLineEnd() && scanner.peek() !== LINE_FEED) scanner.skipLine();
    for (let field = 0; field < nodeFields; field++) scanner.number("the weight of a node");
    while (!scanner.atLineEnd()) {
      const neighbor = scanner.integer("a neighbour", 1, nodes) - 1;
      if (neighbor === node) scanner.fail(`Node ${node + 1} lists itself as a neighbour.`);
      entries.add(node, neighbor, weighted ? scanner.number("the weight of an edge") : 1);
    }
    scanner.skipLine();
  }
  scanner.endFile(`the line of node ${nodes}`);
  if (entries.count !== 2 * edges) {
    const cut = entries.count < 2 * edges ? " It may be cut short." : "";
    scanner.fail(`The METIS file declares ${edges} edges, but lists ${entries.count} ends of edges.${cut}`);
  }
  keepOneDirection(scanner, entries);
  if (nodeFields > 0) scanner.warn("The weights of nodes are ignored.");
  return { nodes, entries, weighted };
}

/** Each edge stands in the lines of both its nodes, with one weight. */
function keepOneDirection(scanner: Scanner, entries: Entries): void {
  const { count, rows, columns, values, positions } = entries;
  const describe = (k: number) => `The edge between ${rows[k] + 1} and ${columns[k] + 1}`;
  entries.refuseRepeats(describe);
  for (let k = 0; k < count; k++) if (rows[k] > columns[k]) [rows[k], columns[k]] = [columns[k], rows[k]];
  const [FIRST, SECOND] = [1, 2];
  const roles = new Uint8Array(count);
  entries.forEachRepeat((k, first) => {
    if (values[k] !== values[first]) scanner.fail(`${describe(k)} has two weights.`, positions[k]);
    [roles[first], roles[k]] = [FIRST, SECOND];
  });
  const lone = roles.indexOf(0);
  if (lone >= 0) scanner.fail(`${describe(lone)} is listed for only one of them.`, positions[lone]);
  entries.keep((k) => roles[k] === FIRST);
}
