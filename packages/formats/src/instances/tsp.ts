import { quote } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { type Distance, METRICS } from "./metrics.js";

/** A symmetric travelling-salesman problem. Distances from coordinates are computed on demand. */
export interface TspInstance {
  readonly name?: string;
  readonly cities: number;
  /** TSPLIB's edge-weight type. */
  readonly metric: keyof typeof METRICS | "EXPLICIT";
  readonly distance: Distance;
  /** Two or three numbers for each city, city by city. With explicit distances they serve only for drawing. */
  readonly coordinates?: Float64Array;
}

/** For each layout of explicit distances: the columns that row i lists. A triangle by columns is the other by rows. */
const LAYOUTS = new Map<string, (i: number, n: number) => [number, number]>([
  ["FULL_MATRIX", (_, n) => [0, n]],
  ["UPPER_ROW", (i, n) => [i + 1, n]],
  ["LOWER_COL", (i, n) => [i + 1, n]],
  ["UPPER_DIAG_ROW", (i, n) => [i, n]],
  ["LOWER_DIAG_COL", (i, n) => [i, n]],
  ["LOWER_ROW", (i) => [0, i]],
  ["UPPER_COL", (i) => [0, i]],
  ["LOWER_DIAG_ROW", (i) => [0, i + 1]],
  ["UPPER_DIAG_COL", (i) => [0, i + 1]],
]);

const IGNORED_KEYS = /^(COMMENT|NODE_COORD_TYPE|DISPLAY_DATA_TYPE)$/;

/** Enough for the keys that may stand before the two that every file has. */
const HEADER_LINES = 12;

export function isTsp(scanner: Scanner): boolean {
  scanner.restart("#%");
  for (let k = 0; k < HEADER_LINES && scanner.more(); k++) {
    if (/^(DIMENSION\s*:|EDGE_WEIGHT_TYPE\b)/i.test(scanner.restOfLine())) return true;
  }
  return false;
}

/** Reads a symmetric TSPLIB file. */
export function readTsp(source: Source, options?: ReadOptions): TspInstance {
  const scanner: Scanner = new Scanner(source, options);
  scanner.restart("#%", ":,;");
  let name: string | undefined;
  let cities = 0;
  let metric: TspInstance["metric"] | undefined;
  let layout = "";
  let coordinates: Float64Array | undefined;
  let distance: Distance | undefined;
  while (scanner.more()) {
    const key = scanner.word().toUpperCase();
    if (key === "EOF") break;
    if (key.endsWith("_SECTION") && !(cities && metric)) {
      scanner.fail(`DIMENSION and EDGE_WEIGHT_TYPE must come before ${quote(key)}.`);
    }
    if (key === "NAME") name = scanner.restOfLine();
    else if (key === "TYPE") requireSymmetricType(scanner);
    else if (key === "DIMENSION" && !cities) cities = scanner.size("cities", 1);
    else if (key === "EDGE_WEIGHT_TYPE" && !metric) metric = readMetric(scanner);
    else if (key === "EDGE_WEIGHT_FORMAT") layout = scanner.word().toUpperCase();
    else if (key === "EDGE_WEIGHT_SECTION" && metric === "EXPLICIT" && !distance)
      distance = readDistances(scanner, cities, layout);
    else if (key === "NODE_COORD_SECTION" && metric && metric !== "EXPLICIT" && !distance) {
      coordinates = readCoordinates(scanner, cities, METRICS[metric].dimension);
      distance = METRICS[metric].create(coordinates);
    } else if (key === "NODE_COORD_SECTION" || key === "DISPLAY_DATA_SECTION") {
      const display = readCoordinates(scanner, cities, 2);
      coordinates ??= display;
    } else if (key === "FIXED_EDGES_SECTION") scanner.fail("Fixed edges are not supported.");
    else if (IGNORED_KEYS.test(key)) scanner.skipLine();
    else scanner.fail(`Did not expect ${quote(key)} here.${/^\d/.test(key) ? " Is DIMENSION too small?" : ""}`);
  }
  if (!metric || !distance) scanner.fail("The file is cut short: it has no coordinates or distances.");
  return { ...(name && { name }), cities, metric, distance, ...(coordinates && { coordinates }) };
}

function requireSymmetricType(scanner: Scanner): void {
  const type = scanner.word();
  if (type.toUpperCase() !== "TSP") scanner.fail(`The type is ${quote(type)}, but only a symmetric TSP can be read.`);
  scanner.skipLine();
}

function readMetric(scanner: Scanner): TspInstance["metric"] {
  const word = scanner.word().toUpperCase();
  if (word === "EXPLICIT" || Object.hasOwn(METRICS, word)) return word as TspInstance["metric"];
  return scanner.fail(`The edge-weight type ${quote(word)} is none of EXPLICIT, ${Object.keys(METRICS).join(", ")}.`);
}

/** Cities may come in any order, counted from 1 or from 0. */
function readCoordinates(scanner: Scanner, cities: number, dimension: number): Float64Array {
  const points = new Float64Array((cities + 1) * dimension);
  const seen = new Uint8Array(cities + 1);
  const last = `the last of ${cities} cities`;
  for (let k = 0; k < cities; k++) {
    if (/[a-z]/i.test(String.fromCharCode(scanner.seek(last).peek()))) scanner.expected(`city ${k + 1} of ${cities}`);
    const city = scanner.integer("the number of a city", seen[cities] ? 1 : 0, cities - seen[0]);
    if (seen[city]++) scanner.fail(`City ${city} is given twice.`);
    for (let axis = 0; axis < dimension; axis++) points[city * dimension + axis] = scanner.number("a coordinate");
    scanner.endLine();
  }
  return seen[0] ? points.slice(0, cities * dimension) : points.slice(dimension);
}

function readDistances(scanner: Scanner, n: number, layout: string): Distance {
  const columnsOf = LAYOUTS.get(layout);
  if (!columnsOf) scanner.fail(`EDGE_WEIGHT_FORMAT must be one of ${[...LAYOUTS.keys()].join(", ")}.`);
  scanner.claim((n * (n - 1)) / 2, "distances", "entries");
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    const [first, end] = columnsOf(i, n);
    for (let j = first; j < end; j++) {
      const value = scanner.seek("the last distance").number("a distance");
      if (layout === "FULL_MATRIX" && j < i && value !== matrix[j * n + i]) {
        scanner.fail(`The distances between the cities ${j + 1} and ${i + 1} differ in the two directions.`);
      }
      if (i !== j) matrix[i * n + j] = matrix[j * n + i] = value;
    }
  }
  return (from, to) => matrix[from * n + to];
}
