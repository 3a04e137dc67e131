import type { Entries } from "../input/entries.js";
import { quote } from "../input/errors.js";
import type { ReadOptions } from "../input/options.js";
import type { Scanner } from "../input/scanner.js";
import { Totals } from "../input/totals.js";

/** An undirected graph on the nodes 0 to `nodes` − 1. Each edge is listed once, and none is a loop. */
export interface Graph {
  readonly nodes: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly weights: Float64Array;
  /** Present where the file names its nodes instead of numbering them. */
  readonly names?: readonly string[];
}

export interface GraphOptions extends ReadOptions {
  /**
   * How to read a file that no keyword marks: as a list of edges (Gset is one), as METIS, as an adjacency table, or as
   * a list of each node's neighbours. Detected by default.
   */
  readonly format?: "edges" | "metis" | "table" | "adjacency-list";
  /** Whether the third column of an edge list holds weights. By default it does, unless it holds time stamps. */
  readonly weights?: boolean;
  /**
   * Whether the first row is a heading: column names, or the counts of nodes and edges. Detected by default. For a
   * table, give `format` too.
   */
  readonly header?: boolean;
  /** Adds up the weights of all the lines that join the same two nodes, in whichever direction. */
  readonly sumRepeats?: boolean;
}

/** The lines of a graph file: from a row to a column, with nodes counted from 0. */
export interface Arcs {
  readonly nodes: number;
  readonly entries: Entries;
  readonly weighted: boolean;
  /** Whether the format expects each edge in both directions, so that this is worth no warning. */
  readonly listsBothWays?: boolean;
  readonly names?: readonly string[];
}

/**
 * Drops loops and merges repeats. An edge that is listed in both directions is one edge. Weighted lines in the same
 * direction are parallel edges, whose weights add up.
 */
export function toGraph(scanner: Scanner, arcs: Arcs, sumRepeats = false): Graph {
  const { nodes, entries, names } = arcs;
  const { rows, columns, values } = entries;
  const reversed = new Uint8Array(entries.count);
  let loops = 0;
  for (let k = 0; k < entries.count; k++) {
    const from = rows[k];
    if (from === columns[k]) loops++;
    if (from <= columns[k]) continue;
    rows[k] = columns[k];
    columns[k] = from;
    reversed[k] = 1;
  }
  const repeats = mergeRepeats(scanner, arcs, reversed, sumRepeats);
  if (loops > 0) scanner.warn(`Loops are ignored: the file has ${loops}.`);
  if (loops + repeats > 0) entries.keep((k) => rows[k] !== columns[k]);
  const { count } = entries;
  return {
    nodes,
    from: rows.slice(0, count),
    to: columns.slice(0, count),
    weights: values.slice(0, count),
    ...(names && { names }),
  };
}

/** Leaves each edge's weight in its first line, turns its other lines into loops, and returns their number. */
function mergeRepeats(
  scanner: Scanner,
  { entries, weighted, names, listsBothWays }: Arcs,
  reversed: Uint8Array,
  sum: boolean,
): number {
  const { count, rows, columns, values, positions } = entries;
  let opposite: Float64Array | undefined;
  let totals: Record<"same" | "opposite", Totals> | undefined;
  let repeats = 0;
  let parallel = -1;
  entries.forEachRepeat((k, first) => {
    if (rows[k] === columns[k]) return;
    opposite ??= new Float64Array(count).fill(NaN);
    totals ??= { same: new Totals(values), opposite: new Totals(opposite) };
    const isOpposite = !sum && reversed[k] !== reversed[first];
    const isMirror = isOpposite && Number.isNaN(opposite[first]);
    if (!isMirror && parallel < 0) parallel = positions[k];
    if (isMirror) opposite[first] = values[k];
    else if (weighted || sum) totals[isOpposite ? "opposite" : "same"].add(first, values[k]);
    if (isOpposite) positions[first] = positions[k];
    if (!Number.isFinite(values[first])) scanner.fail("The weights of an edge overflow.", positions[k]);
    columns[k] = rows[k];
    repeats++;
  });
  let mirrored = 0;
  opposite?.forEach((weight, k) => {
    if (Number.isNaN(weight)) return;
    mirrored++;
    if (weight === values[k]) return;
    const edge = names ? `The edge between ${quote(names[rows[k]])} and ${quote(names[columns[k]])}` : "The edge";
    const reason = `${edge} weighs ${values[k]} in one direction and ${weight} in the other.`;
    scanner.fail(`${reason} To add them up, set sumRepeats (--sum-repeats).`, positions[k]);
  });
  if (mirrored > 0 && !listsBothWays)
    scanner.warn(`An edge that is listed in both directions counts once: the file has ${mirrored}.`);
  if (parallel >= 0 && !sum) {
    scanner.warn(weighted ? "The weights of a repeated edge are added up." : "A repeated edge counts once.", parallel);
  }
  return repeats;
}

/** A file that lists both directions may count either its lines or its edges. */
export function checkEdgeCount(scanner: Scanner, declared: number, entries: Entries): void {
  const { count, rows, columns } = entries;
  if (count === declared) return;
  let forward = 0;
  let backward = 0;
  for (let k = 0; k < count; k++) {
    if (rows[k] < columns[k]) forward++;
    else if (rows[k] > columns[k]) backward++;
  }
  if (forward + backward === declared || (forward === backward && [forward, count - forward].includes(declared)))
    return;
  const counts = `declares ${declared} edges, but lists ${count}`;
  if (count < declared) scanner.fail(`The file is cut short: it ${counts}.`);
  scanner.fail(`The file ${counts}.`, entries.positions[declared]);
}
