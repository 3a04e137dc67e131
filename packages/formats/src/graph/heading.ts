import { LINE_FEED } from "../input/decode.js";
import type { DelimitedRows } from "../input/delimited.js";
import { quote } from "../input/errors.js";

/** Which fields of a row hold an edge, and where the edges start. */
export interface Layout {
  readonly start: number;
  /** The number of fields in a row. */
  readonly width: number;
  readonly from: number;
  readonly to: number;
  /** −1 in an unweighted list. */
  readonly weight: number;
  /** Whether a heading names the columns. */
  readonly named: boolean;
  /** The position of a row that counts the nodes and edges. */
  readonly counts?: number;
}

interface Row {
  readonly position: number;
  readonly texts: string[];
  readonly numeric: boolean[];
}

const SAMPLED_ROWS = 12;
const FROM = /^(from|source|src|tail|start|origin)([ _-]?(node|vertex|id)){0,2}$|^(node|vertex|id)[ _-]?[1a]$/i;
const TO = /^(to|target|dst|dest|destination|head|end)([ _-]?(node|vertex|id)){0,2}$|^(node|vertex|id)[ _-]?[2b]$/i;
const WEIGHT = /^(edge[ _-]?)?(w|weights?|value|cost|capacity|length|distance)$/i;
const TIME = /^(ts|(unix[ _-]?)?time[ _-]?stamp|unix[ _-]?(ts|time)|date([ _-]?time)?|created[ _-]?at)$/i;

/** Looks at the first rows of an edge list for a title, column names and counts. */
export function detectLayout(rows: DelimitedRows, header: boolean | undefined, weights: boolean | undefined): Layout {
  const { scanner } = rows;
  const sample = sampleRows(rows);
  if (sample.length === 0) scanner.fail("The file holds no graph: it is empty.");
  const typical = typicalRow(sample);
  const width = typical.texts.length;
  const first = header === false ? 0 : sample.findIndex((row) => !isPreamble(row, typical, sample));
  const headingAt = sample.findIndex((row, k) => k <= first && header !== false && namesColumns(row, sample));
  const heading = sample[headingAt];
  if (!heading && header === undefined && namesSomeColumns(sample[0])) {
    scanner.fail("The heading does not name both a source and a target column.", sample[0].position);
  }
  let next = heading ? headingAt + 1 : first;
  const isCounts = (row?: Row) => row?.texts.length === 2 && row.texts.every((text) => /^\d+$/.test(text));
  const hasCounts = !heading && isCounts(sample[next]) && (header ?? width > 2);
  const counts = hasCounts ? sample[next++].position : undefined;
  if (header && next === 0) next++;
  for (const row of sample.slice(0, hasCounts ? next - 1 : next)) {
    if (row !== heading && !header) scanner.warn(`${quote(row.texts.join(" "))} is taken as a heading.`, row.position);
  }
  const start = sample[next]?.position ?? scanner.bytes.length;
  const edges = sample.slice(next);
  if (heading) return { start, counts, named: true, ...namedColumns(rows, heading, edges, weights) };
  // KONECT gives a weight and then a time.
  const endsInTime =
    !hasCounts && (width === 4 || (width === 3 && weights === undefined)) && holdsTimes(edges, width - 1);
  if (endsInTime) {
    const advice = width === 3 ? " If they are weights, set weights (--weights)." : "";
    scanner.warn(`The last column holds time stamps, and is ignored.${advice}`, start);
  } else if (width < 2 || width > 3) {
    const reason = `Expected two nodes and an optional weight, but the line has ${width} field${width > 1 ? "s" : ""}.`;
    scanner.fail(
      width > 3
        ? `${reason} Name the columns source, target and weight in a heading. An adjacency table must be square, and an adjacency list needs format (--graph-format).`
        : reason,
      typical.position,
    );
  }
  const isWeighted = weights !== false && width - Number(endsInTime) === 3;
  return { start, counts, named: false, width, from: 0, to: 1, weight: isWeighted ? 2 : -1 };
}

/** The seconds of Unix time from 1990 to 2040. */
const EPOCH = { first: 631_152_000, last: 2_208_988_800 };
/** A weight that someone has scaled up is a multiple of this, and a time rarely is. */
const ROUND = 100_000;

/** Whether a column holds dates, or Unix times in seconds or in their thousandths, millionths or billionths. */
function holdsTimes(edges: Row[], field: number): boolean {
  const texts = edges.map((row) => row.texts[field] ?? "");
  if (texts.length > 0 && texts.every((text) => /^\d{4}-\d\d-\d\d/.test(text))) return true;
  return [1, 1e3, 1e6, 1e9].some((unit) => {
    const seconds = texts.map((text) => Number(text) / unit);
    const areRecent = seconds.every((time) => time >= EPOCH.first && time <= EPOCH.last);
    return areRecent && seconds.some((time) => time % ROUND !== 0);
  });
}

function sampleRows(rows: DelimitedRows): Row[] {
  const sample: Row[] = [];
  while (sample.length < SAMPLED_ROWS && rows.next()) {
    const fields = Array.from({ length: rows.count }, (_, field) => field);
    sample.push({
      position: rows.scanner.bytes.lastIndexOf(LINE_FEED, Math.max(rows.starts[0] - 1, 0)) + 1,
      texts: fields.map((field) => rows.text(field)),
      numeric: fields.map((field) => !Number.isNaN(rows.tryNumber(field))),
    });
  }
  return sample;
}

/** The last row of the commonest shape. */
function typicalRow(sample: Row[]): Row {
  const votes = (row: Row) => sample.filter((other) => `${other.numeric}` === `${row.numeric}`).length;
  return sample.reduce((best, row) => (votes(row) >= votes(best) ? row : best));
}

/** A title or a heading has words where the edges have numbers, or another number of fields. */
function isPreamble(row: Row, typical: Row, sample: Row[]): boolean {
  if (row.texts.length > 1 && sharesNode(row, sample, (text) => text)) return false;
  if (row.numeric[0] || (row.numeric[1] && row.texts.length === typical.texts.length)) return false;
  if (row.texts.length !== typical.texts.length) return !(row.numeric[1] && typical.numeric[1] && !typical.numeric[0]);
  return !row.numeric.includes(true) && typical.numeric.includes(true);
}

/** Whether one of the row's first two words comes up in another row, as a node does and a column's name does not. */
function sharesNode(row: Row, sample: Row[], key: (text: string) => string): boolean {
  const ends = (other: Row) => other.texts.slice(0, 2).map(key);
  const later = sample.slice(sample.indexOf(row) + 1);
  return later.some(
    (other) => other.texts.length >= row.texts.length && ends(other).some((end) => end && ends(row).includes(end)),
  );
}

/** "node1 node2" above "node3 node4" is an edge. */
function namesColumns(row: Row, sample: Row[]): boolean {
  const { texts, numeric } = row;
  const isEdge = texts.length === 2 && sharesNode(row, sample, (text) => text.replace(/^(node|vertex|id).*/i, "$1"));
  return namesEnds(texts) && !numeric.includes(true) && !isEdge;
}

export function namesEnds(texts: readonly string[]): boolean {
  return texts.some((text) => FROM.test(text)) && texts.some((text) => TO.test(text));
}

function namesSomeColumns({ texts }: Row): boolean {
  return texts.length === 2 && (FROM.test(texts[0]) || TO.test(texts[0])) && WEIGHT.test(texts[1]);
}

function namedColumns(rows: DelimitedRows, { texts, position }: Row, edges: Row[], weights: boolean | undefined) {
  const [from, to, named] = [FROM, TO, WEIGHT].map((pattern) => texts.findIndex((text) => pattern.test(text)));
  const hasThird = named < 0 && texts.length === 3 && from + to === 1;
  const isThird = hasThird && (weights ?? !(TIME.test(texts[2]) || holdsTimes(edges, 2)));
  const weight = weights === false ? -1 : isThird ? 2 : named;
  if (hasThird && weights === undefined) {
    const reading = isThird
      ? "the weight. If it is not, set weights to false (--no-weights)"
      : "a time. If it is the weight, set weights (--weights)";
    rows.scanner.warn(`The column ${quote(texts[2])} is taken as ${reading}.`, position);
  }
  const ignored = texts.filter((_, field) => !hasThird && ![from, to, weight].includes(field));
  if (ignored.length > 0) rows.scanner.warn(`Ignored columns: ${ignored.slice(0, 8).map(quote).join(", ")}.`, position);
  return { width: texts.length, from, to, weight };
}
