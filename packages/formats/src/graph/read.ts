import { InputError } from "@minorant/core";
import { ParseError } from "../input/errors.js";
import type { Source } from "../input/options.js";
import { succeeds, tryReading } from "../input/readings.js";
import { Scanner } from "../input/scanner.js";
import { isTsp } from "../instances/tsp.js";
import { isMatrixMarket, parseMarketEntries } from "../tables/market-entries.js";
import { isDimacs, parseDimacs } from "./dimacs.js";
import { parseEdgeList } from "./edge-list.js";
import { type Arcs, type Graph, type GraphOptions, toGraph } from "./graph.js";
import { metisHeader, parseMetis } from "./metis.js";
import { hasDictionaries, isAdjacencyList, parseAdjacencyList, parseDictionaryEdges } from "./networkx.js";
import { isSymmetric, parseTable, tableShape } from "./table.js";

type Format = NonNullable<GraphOptions["format"]>;

const PARSERS: Record<Format, (scanner: Scanner, options: GraphOptions) => Arcs> = {
  edges: (scanner, options) =>
    hasDictionaries(scanner) ? parseDictionaryEdges(scanner) : parseEdgeList(scanner, options),
  metis: parseMetis,
  table: (scanner, { header }) =>
    parseTable(scanner, tableShape(scanner, header) ?? scanner.fail("The file is not a square table.", 0)),
  "adjacency-list": parseAdjacencyList,
};

/** An edge list without a heading has at most so many columns. */
const EDGE_FIELDS = 3;

/** Reads Gset, DIMACS, METIS, Matrix Market, an edge list, or an adjacency table or list. The content tells which. */
export function readGraph(source: Source, options: GraphOptions = {}): Graph {
  const scanner = new Scanner(source, options);
  const arcs = parseArcs(scanner, options);
  if (options.weights !== false) return toGraph(scanner, arcs, options.sumRepeats);
  arcs.entries.values.fill(1);
  return toGraph(scanner, { ...arcs, weighted: false }, options.sumRepeats);
}

function parseArcs(scanner: Scanner, options: GraphOptions): Arcs {
  const { format, header, name = "" } = options;
  if (format !== undefined) {
    if (Object.hasOwn(PARSERS, format)) return PARSERS[format](scanner, options);
    throw new InputError(`The format must be one of ${Object.keys(PARSERS).join(", ")}, but it is ${format}.`);
  }
  if (isMatrixMarket(scanner)) return parseAdjacency(scanner);
  // Its cities would pass for weighted edges below a title.
  if (isTsp(scanner)) scanner.fail("The file is a travelling salesman problem, and not a graph.", 0);
  if (isDimacs(scanner)) return parseDimacs(scanner);
  if (hasDictionaries(scanner)) return parseDictionaryEdges(scanner);
  if (isAdjacencyList(scanner) || /\.adjlist\b/i.test(name)) return parseAdjacencyList(scanner);
  // Without a format, the option `header` speaks of an edge list.
  if (header !== undefined) return parseEdgeList(scanner, options);
  return asMetis(scanner, options) ?? asTable(scanner, options) ?? parseEdgeList(scanner, options);
}

function otherReading(taken: string, other: string, format: Format): string {
  return `The file is read as ${taken}, but it could also be ${other}. For that, set format (--graph-format ${format}).`;
}

/** Lines that agree with each other on every edge are no accident, so METIS wins where both readings succeed. */
function asMetis(scanner: Scanner, options: GraphOptions): Arcs | undefined {
  const counts = metisHeader(scanner);
  if (!counts) return undefined;
  const metis = tryReading(scanner, () => parseMetis(scanner));
  const isEdgeList = () => succeeds(scanner, () => parseEdgeList(scanner, options));
  if (!(metis instanceof ParseError)) {
    if (counts.edges > 0 && isEdgeList()) scanner.warn(otherReading("METIS", "a list of edges", "edges"));
    return metis;
  }
  const isNamed = /\.(graph|metis)\b/i.test(options.name ?? "");
  if (!isNamed && !hasLinePerNode(scanner)) return undefined;
  if (!isEdgeList() && !tableShape(scanner)) throw metis;
  if (isNamed && hasLinePerNode(scanner)) scanner.warn(`The file is not read as METIS. ${metis.reason}`);
  return undefined;
}

/** Whether the lines after the counts are as many as the nodes, and not as many as the edges. */
function hasLinePerNode(scanner: Scanner): boolean {
  const { nodes = 0, edges = 0 } = metisHeader(scanner) ?? {};
  let lines = 0;
  for (; lines <= nodes && scanner.more(); scanner.skipLine()) lines++;
  return lines === nodes && lines !== edges;
}

/** A table of two or three columns could be a list of edges, and is one unless it is symmetric or names its nodes. */
function asTable(scanner: Scanner, options: GraphOptions): Arcs | undefined {
  const shape = tableShape(scanner);
  if (!shape) return undefined;
  const read = () => parseTable(scanner, shape);
  const isEdgeList = succeeds(scanner, () => parseEdgeList(scanner, options));
  const isNarrow = shape.order + Number(shape.hasLabels) <= EDGE_FIELDS;
  if (!isNarrow && !isEdgeList) return read();
  const table = tryReading(scanner, read);
  if (table instanceof ParseError) return undefined;
  if (isSymmetric(table)) {
    if (isEdgeList) scanner.warn(otherReading("an adjacency table", "a list of edges", "edges"));
    return table;
  }
  const { count, rows, columns } = table.entries;
  const hasLoop = rows.subarray(0, count).some((row, k) => row === columns[k]);
  if (isEdgeList && !hasLoop) scanner.warn(otherReading("a list of edges", "an adjacency table", "table"));
  return undefined;
}

function parseAdjacency(scanner: Scanner): Arcs {
  const { field, symmetry, rows, columns, entries } = parseMarketEntries(scanner);
  if (rows !== columns || rows === 0)
    scanner.fail(`An adjacency matrix is square, but this is ${rows} × ${columns}.`, 0);
  if (field === "complex" || symmetry === "skew-symmetric")
    scanner.fail("An adjacency matrix is real and symmetric.", 0);
  entries.dropZeros();
  return { nodes: rows, entries, weighted: field !== "pattern" };
}
