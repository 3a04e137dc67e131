// The edge lists and adjacency lists of NetworkX.
import { LINE_FEED } from "../input/decode.js";
import { Entries } from "../input/entries.js";
import { quote } from "../input/errors.js";
import { Fields } from "../input/fields.js";
import { NameTable } from "../input/names.js";
import { Notices } from "../input/readings.js";
import type { Scanner } from "../input/scanner.js";
import type { Arcs } from "./graph.js";
import { mergeSpellings } from "./node-names.js";

const [OPEN_TUPLE, CLOSE_TUPLE, OPEN_DICTIONARY] = Array.from("(){", (character) => character.charCodeAt(0));
/** The value may be wrapped, as in `np.float64(2.5)`. */
const WEIGHT = /[{,]\s*u?['"]weight['"]\s*:\s*(?:[\w.]+\()?['"]?([^,)}'"]*)/i;
const KEY = /^\{\s*u?['"]([^'"]*)/;
/** `write_adjlist` starts with three comments, of which the second is the time. */
const ADJACENCY_COMMENT = /^# GMT \w{3} \w{3} /;
const OPENING_COMMENTS = 3;

/** Whether the first edge ends in a dictionary of Python. */
export function hasDictionaries(scanner: Scanner): boolean {
  scanner.restart("#%");
  return scanner.more() && /^[^{].*[\s,;]\{(\s*u?['"].*)?\}$/.test(scanner.restOfLine());
}

export function isAdjacencyList(scanner: Scanner): boolean {
  scanner.restart("");
  return Array.from({ length: OPENING_COMMENTS }, () => scanner.restOfLine()).some((line) =>
    ADJACENCY_COMMENT.test(line),
  );
}

/** `from to {'weight': 3}`. As in NetworkX, an edge without a weight has the weight 1. */
export function parseDictionaryEdges(scanner: Scanner): Arcs {
  const notices = new Notices(scanner);
  let weighted = false;
  const arcs = readLines(scanner, (nodes, entries) => {
    if (nodes.length !== 2)
      scanner.fail(`Expected two nodes and a dictionary, but the line has ${nodes.length} nodes.`);
    const start = scanner.position;
    const data = scanner.atLineEnd() ? "{}" : scanner.restOfLine();
    scanner.position = start;
    if (!data.endsWith("}")) scanner.fail("The dictionary of the edge is not closed. The file may be cut short.");
    const [, text] = WEIGHT.exec(data) ?? [];
    const weight = text === undefined ? 1 : Number(text.trim() || NaN);
    if (!Number.isFinite(weight)) scanner.fail(`Expected a weight, a finite number, but found ${quote(text)}.`);
    const [, key] = (text === undefined && KEY.exec(data)) || [];
    if (key) notices.warnOnce("key", () => `The edge has ${quote(key)}, but no "weight". Each such edge weighs 1.`);
    weighted ||= text !== undefined;
    entries.add(nodes[0], nodes[1], weight);
  });
  return { ...arcs, weighted };
}

/** Each line is a node and its neighbours. */
export function parseAdjacencyList(scanner: Scanner): Arcs {
  return readLines(scanner, ([node, ...neighbors], entries) => {
    if (!scanner.atLineEnd()) scanner.expected("a neighbour");
    for (const neighbor of neighbors) entries.add(node, neighbor, 1);
  });
}

/** Hands on the nodes of each line, up to its end or a dictionary. */
function readLines(scanner: Scanner, readLine: (nodes: number[], entries: Entries) => void): Arcs {
  scanner.restart("#%", ",;");
  const table = new NameTable(scanner);
  const entries = new Entries(scanner);
  const fields = new Fields(scanner);
  for (; scanner.more(); scanner.skipLine()) {
    splitNodes(fields);
    readLine(
      Array.from({ length: fields.count }, (_, k) => table.intern(fields.starts[k], fields.ends[k])),
      entries,
    );
  }
  if (table.size === 0) scanner.fail("The file holds no graph: it has no nodes.");
  const names = mergeSpellings(table.names(), entries);
  const isNumbered = numberNodes(names, entries);
  return { nodes: names.length, entries, weighted: false, ...(!isNumbered && { names }) };
}

/** A node of a grid is a tuple, such as (0, 1). */
function splitNodes(fields: Fields): void {
  const { scanner } = fields;
  const { bytes } = scanner;
  for (fields.count = 0; !scanner.atLineEnd() && scanner.peek() !== OPEN_DICTIONARY; ) {
    const start = scanner.position;
    for (let depth = 0; scanner.position < bytes.length && bytes[scanner.position] !== LINE_FEED; scanner.position++) {
      if (bytes[scanner.position] === OPEN_TUPLE) depth++;
      else if (bytes[scanner.position] === CLOSE_TUPLE) depth--;
      else if (depth <= 0) break;
    }
    scanner.position = scanner.wordEnd();
    fields.add(start, scanner.position);
  }
}

/** Gives the nodes their own numbers, if their names are just those from 0 or from 1. Returns whether they are. */
function numberNodes(names: readonly string[], { count, rows, columns }: Entries): boolean {
  const base = names.includes("0") ? 0 : 1;
  if (!names.every((name) => /^(0|[1-9]\d*)$/.test(name) && Number(name) - base < names.length)) return false;
  const numbers = names.map((name) => Number(name) - base);
  for (let k = 0; k < count; k++) [rows[k], columns[k]] = [numbers[rows[k]], numbers[columns[k]]];
  return true;
}
