import { LINE_FEED } from "../input/decode.js";
import { DelimitedRows } from "../input/delimited.js";
import { Entries } from "../input/entries.js";
import { NameTable } from "../input/names.js";
import type { Scanner } from "../input/scanner.js";
import { type Arcs, checkEdgeCount, type GraphOptions } from "./graph.js";
import { detectLayout, type Layout } from "./heading.js";
import { mergeSpellings, warnOfOddNames } from "./node-names.js";

const LARGEST_ID = 2 ** 31 - 1;
const SPACE = 32;
const TAB = 9;

/** Gset and plain or CSV edge lists, with numbered or named nodes. */
export function parseEdgeList(scanner: Scanner, { header, weights }: GraphOptions): Arcs {
  scanner.restart("#%");
  const rows = new DelimitedRows(scanner);
  const layout = detectLayout(rows, header, weights);
  const weighted = layout.weight >= 0;
  const counts = layout.counts === undefined ? undefined : readCounts(rows, layout.counts);
  const entries = new Entries(scanner, counts?.edges ?? scanner.bytes.length >> 4);
  let nodes: number | undefined;
  if (readNumbered(rows, layout, entries)) {
    const declared = counts ?? (header === undefined ? takeLeadingCounts(rows, layout, entries) : undefined);
    if (declared) checkEdgeCount(scanner, declared.edges, entries);
    nodes = renumber(scanner, entries, declared?.nodes);
  } else if (counts && entries.count > 0) {
    rows.expected(Number.isInteger(rows.tryNumber(layout.from)) ? layout.to : layout.from, "the number of a node");
  }
  const names = nodes === undefined ? readNamed(rows, layout, entries) : undefined;
  if (names && counts) {
    checkEdgeCount(scanner, counts.edges, entries);
    if (names.length !== counts.nodes)
      scanner.fail(`The file declares ${counts.nodes} nodes, but names ${names.length}.`);
  }
  rows.refuseDoubtfulNumbers();
  nodes ??= names?.length;
  return nodes ? { nodes, entries, weighted, names } : scanner.fail("The file holds no graph: it has no nodes.");
}

function readCounts(rows: DelimitedRows, position: number) {
  const { scanner } = rows;
  scanner.position = position;
  rows.next();
  return {
    nodes: scanner.claim(rows.tryNumber(0), "nodes"),
    edges: scanner.claim(rows.tryNumber(1), "edges", "entries"),
  };
}

/** Reads the edges with their ids as they stand. Returns false at the first id that is no whole number. */
function readNumbered(rows: DelimitedRows, layout: Layout, entries: Entries): boolean {
  const { scanner } = rows;
  const isPlain = layout.from === 0 && layout.to === 1 && layout.width === (layout.weight === 2 ? 3 : 2);
  const hadDecimalComma = rows.hasDecimalComma;
  entries.count = 0;
  scanner.position = layout.start;
  for (;;) {
    if (isPlain && !rows.hasDecimalComma) readPlainLines(scanner, entries, rows.delimiter ?? SPACE, layout.width === 3);
    // With decimal commas, each point is suspect, and the hot loop has not looked at those that it passed.
    if (!rows.next()) return rows.hasDecimalComma && !hadDecimalComma ? readNumbered(rows, layout, entries) : true;
    const weight = readWeight(rows, layout);
    const from = rows.tryNumber(layout.from);
    const to = rows.tryNumber(layout.to);
    if (from !== (from & LARGEST_ID) || to !== (to & LARGEST_ID)) return false;
    entries.add(from, to, weight);
    scanner.skipLine();
  }
}

/** The hot loop: reads lines of two ids and a weight with one separator between them, up to the first other line. */
function readPlainLines(scanner: Scanner, entries: Entries, separator: number, weighted: boolean): void {
  const { bytes } = scanner;
  const last = bytes.length - 1;
  const other = separator === SPACE ? TAB : separator;
  let at = scanner.position;
  let lineStart = at;
  for (; at < last; lineStart = ++at) {
    let from = 0;
    let to = 0;
    for (; at < last && bytes[at] >= 48 && bytes[at] <= 57; at++) from = from * 10 + bytes[at] - 48;
    if (at === lineStart || at === last || (bytes[at] !== separator && bytes[at] !== other)) break;
    const second = ++at;
    for (; at < last && bytes[at] >= 48 && bytes[at] <= 57; at++) to = to * 10 + bytes[at] - 48;
    if (at === second || from > LARGEST_ID || to > LARGEST_ID) break;
    if (weighted && bytes[at] !== separator && bytes[at] !== other) break;
    scanner.position = weighted ? at + 1 : at;
    const weight = weighted ? scanner.numberPrefix() : 1;
    at = scanner.position;
    if (at > last || bytes[at] !== LINE_FEED || !Number.isFinite(weight)) break;
    entries.add(from, to, weight);
  }
  scanner.position = lineStart;
}

/** Also checks the shape of the row. */
function readWeight(rows: DelimitedRows, { width, from, to, weight }: Layout): number {
  const { scanner, count } = rows;
  if (count > width || count <= Math.max(from, to, weight)) {
    const cut = count < width && scanner.position >= scanner.bytes.length ? " The file may be cut short." : "";
    scanner.fail(`Expected ${width} fields as in the other lines, but found ${count}.${cut}`);
  }
  if (rows.length(from) === 0 || rows.length(to) === 0) scanner.fail("A node of the edge is missing.");
  return weight < 0 ? 1 : rows.number(weight, "a weight");
}

function readNamed(rows: DelimitedRows, layout: Layout, entries: Entries): string[] {
  const { scanner, starts, ends } = rows;
  const table = new NameTable(scanner);
  entries.count = 0;
  scanner.position = layout.start;
  while (rows.next()) {
    const weight = readWeight(rows, layout);
    const from = table.intern(starts[layout.from], ends[layout.from]);
    entries.add(from, table.intern(starts[layout.to], ends[layout.to]), weight);
  }
  const names = mergeSpellings(table.names(), entries);
  warnOfOddNames(scanner, names, entries, layout.start === 0 && layout.weight < 0);
  return names;
}

/** In an unweighted list, a first line `n m` looks like an edge. It gives the counts if the other lines bear it out. */
function takeLeadingCounts({ scanner }: DelimitedRows, layout: Layout, entries: Entries) {
  if (layout.width !== 2 || layout.named || entries.count === 0) return undefined;
  const { rows, columns, positions } = entries;
  const [nodes, edges, lines] = [rows[0], columns[0], entries.count - 1];
  for (let k = 1; k <= lines; k++) if (rows[k] > nodes || columns[k] > nodes) return undefined;
  const fits = nodes > 0 && (edges === lines || (2 * edges === lines && nodes > 1));
  // As an edge, the line would bring in an id far beyond all others.
  const standsOut = lines === 0 ? nodes > 2 : edges > 2 * nodes && edges > lines;
  if (!fits && !standsOut) return undefined;
  scanner.position = positions[0];
  scanner.claim(nodes, "nodes");
  const advice = "If it is an edge, set header to false (--no-header).";
  if (!fits) scanner.fail(`The first line seems to declare ${edges} edges, but ${lines} follow. ${advice}`);
  if (edges <= nodes && edges > 0) scanner.warn(`The first line is taken as the counts of nodes and edges. ${advice}`);
  entries.keep((k) => k > 0);
  return { nodes, edges };
}

/** Counts the ids from 0 and returns the number of nodes, or undefined if the ids are too scattered to be a numbering. */
function renumber(scanner: Scanner, entries: Entries, declared: number | undefined): number | undefined {
  const { count, rows, columns } = entries;
  const base = rows.subarray(0, count).includes(0) || columns.subarray(0, count).includes(0) ? 0 : 1;
  let nodes = 0;
  for (let k = 0; k < count; k++) {
    rows[k] -= base;
    columns[k] -= base;
    nodes = Math.max(nodes, rows[k] + 1, columns[k] + 1);
    if (declared !== undefined && nodes > declared) {
      const range = `${base} to ${declared - 1 + base}`;
      scanner.fail(`Node ${nodes - 1 + base} is outside the declared nodes, ${range}.`, entries.positions[k]);
    }
  }
  if (declared !== undefined) return declared;
  if (nodes > 4 * count) return undefined;
  const used = new Uint8Array(scanner.claim(nodes, "nodes"));
  for (let k = 0; k < count; k++) used[rows[k]] = used[columns[k]] = 1;
  const unused = nodes - used.reduce((sum, flag) => sum + flag, 0);
  if (2 * unused > nodes) return undefined;
  if (unused > 0) scanner.warn(`A number that no edge uses is taken as an isolated node: the file has ${unused}.`);
  return nodes;
}
