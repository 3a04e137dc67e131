import type { Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { isTsp } from "../instances/tsp.js";
import { isMatrixMarket, parseMarketEntries } from "../tables/market-entries.js";
import { isDimacs, parseDimacs } from "./dimacs.js";
import { parseEdgeList } from "./edge-list.js";
import { type Arcs, type Graph, type GraphOptions, toGraph } from "./graph.js";

/** Reads a graph as Gset, DIMACS, Matrix Market, or a plain or CSV edge list. The content tells which. */
export function readGraph(source: Source, options: GraphOptions = {}): Graph {
  const scanner = new Scanner(source, options);
  return toGraph(scanner, parseArcs(scanner, options.header), options.sumRepeats);
}

function parseArcs(scanner: Scanner, header: boolean | undefined): Arcs {
  if (isMatrixMarket(scanner)) return parseAdjacency(scanner);
  // Its cities would pass for weighted edges below a title.
  if (isTsp(scanner)) scanner.fail("The file is a travelling salesman problem, and not a graph.", 0);
  return isDimacs(scanner) ? parseDimacs(scanner) : parseEdgeList(scanner, header);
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
