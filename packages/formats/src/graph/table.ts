import { DelimitedRows } from "../input/delimited.js";
import { Entries } from "../input/entries.js";
import { quote } from "../input/errors.js";
import type { Scanner } from "../input/scanner.js";
import type { Arcs } from "./graph.js";
import { namesEnds } from "./heading.js";

/** Where the numbers of an adjacency table stand. */
export interface TableShape {
  readonly order: number;
  /** The rows above the numbers: a title, and the names of the columns. */
  readonly skipped: number;
  /** Whether each row starts with the name of its node. */
  readonly hasLabels: boolean;
  readonly names?: readonly string[];
  /** Whether the first row and column could be names as well as weights. */
  readonly isDoubtful?: boolean;
}

/** A title and a heading. */
const MAX_SKIPPED = 3;

/**
 * The shape of a square table, which may have names above its columns and before its rows. It reads only as many rows
 * as such a table could have, so a long edge list costs nothing. `header` says whether the first row has names.
 */
export function tableShape(scanner: Scanner, header?: boolean): TableShape | undefined {
  scanner.restart("#%");
  const rows = new DelimitedRows(scanner);
  const texts = () => Array.from({ length: rows.count }, (_, field) => rows.text(field));
  const opening: string[][] = [];
  const firsts: string[] = [];
  const widths: number[] = [];
  let widest = 0;
  while (rows.next()) {
    widest = Math.max(widest, rows.count);
    if (widths.push(rows.count) > widest + MAX_SKIPPED) return undefined;
    firsts.push(rows.text(0));
    if (opening.length < MAX_SKIPPED) opening.push(texts());
  }
  if (opening.some(namesEnds)) return undefined;
  if (header === false) return widest > 0 ? { order: widths.length, skipped: 0, hasLabels: false } : undefined;
  const isTitle = (row: string[]) => row.some((text) => /\p{L}{2}/u.test(text));
  for (const [k, heading] of opening.entries()) {
    const labels = firsts.slice(k + 1);
    const order = labels.length;
    const names = heading.slice(-order);
    // In a symmetric table, the first row equals the first column. So a number in the corner marks no heading.
    const hasCorner = heading.length === order + 1 && !/^[\d.,+-]+(e[+-]?\d+)?$/i.test(heading[0]);
    if (order > 1 && (hasCorner || heading.length === order)) {
      // Numbers above the columns must count them, or they could be any row.
      const isCount = names.every((name, j) => name === `${j + Number(names[0] === "1")}`);
      const isWide = widths[k + 1] === order + 1;
      const isHeading = header || isCount || !names.some(isNumber);
      const repeatsNames = (hasCorner || isWide) && names.every((name, j) => name === labels[j]);
      if (repeatsNames && hasCorner && !isHeading && names.every(isNumber)) {
        // The corner may be a cell of the diagonal. It is one if weights repeat, and likely if the next is like it.
        const canBeNames = new Set(names).size === order && !names.includes("");
        const hasLabels = canBeNames && opening[k + 1]?.[1] !== heading[0];
        return hasLabels
          ? { order, skipped: k + 1, hasLabels, names, isDoubtful: true }
          : { order: order + 1, skipped: k, hasLabels, isDoubtful: canBeNames };
      }
      const hasLabels = repeatsNames || (isHeading && isWide);
      const fits = hasLabels || (isHeading && heading.length === order && widths.slice(k).every((w) => w === order));
      if (fits) return { order, skipped: k + 1, hasLabels, ...(!isCount && { names }) };
    }
    if (widths.slice(k).every((width) => width === order + 1) && order > 0) {
      return { order: order + 1, skipped: k, hasLabels: false };
    }
    if (!isTitle(heading)) break;
  }
  return undefined;
}

/** An empty cell counts, because it is zero. */
function isNumber(text: string): boolean {
  return !Number.isNaN(Number(text.replace(",", ".")));
}

/** An entry that is not zero is an edge with that weight. An empty cell is zero. */
export function parseTable(scanner: Scanner, { order, skipped, hasLabels, names, isDoubtful }: TableShape): Arcs {
  if (isDoubtful) {
    const [taken, other, flag] = hasLabels ? ["names", "weights", "--no-header"] : ["weights", "names", "--header"];
    scanner.warn(
      `The first row and column are read as ${taken}. If they are ${other}, set format and header (--graph-format table ${flag}).`,
    );
  }
  scanner.restart("#%");
  const rows = new DelimitedRows(scanner);
  const entries = new Entries(scanner);
  const first = Number(hasLabels);
  for (let k = 0; k < skipped; k++) rows.next();
  for (let i = 0; i < order && rows.next(); i++) {
    if (rows.count > first + order) scanner.fail(`Expected ${order} numbers, but the row has ${rows.count - first}.`);
    const label = hasLabels ? names?.[i] : undefined;
    if (label !== undefined && rows.text(0).toLowerCase() !== label.toLowerCase()) {
      rows.expected(0, `${quote(label)}, as above the columns`);
    }
    for (let field = first; field < rows.count; field++) {
      const weight = rows.length(field) === 0 ? 0 : rows.number(field, "a weight");
      if (weight !== 0) entries.add(i, field - first, weight);
    }
  }
  rows.refuseDoubtfulNumbers();
  return { nodes: order, entries, weighted: true, names, listsBothWays: true };
}

/** Whether the table has a zero diagonal and equals its transpose, as a list of edges hardly ever does. */
export function isSymmetric({ entries: { count, rows, columns, values } }: Arcs): boolean {
  const weights = new Map(Array.from({ length: count }, (_, k) => [`${rows[k]} ${columns[k]}`, values[k]]));
  return values
    .subarray(0, count)
    .every((w, k) => rows[k] !== columns[k] && weights.get(`${columns[k]} ${rows[k]}`) === w);
}
