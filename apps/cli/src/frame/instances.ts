// What `inspect` says of a file that holds no conic problem.
import { type Fact, formatCount, formatValue } from "@minorant/app-common";
import {
  type Content,
  type ReadOptions,
  readAssignment,
  readBoxQp,
  readCover,
  readGraph,
  readTsp,
} from "@minorant/formats";
import { COMMANDS_FOR } from "./other-command.js";

type Sizes = Record<string, number | string>;

const SIZES: Record<Exclude<Content, "problem">, (bytes: Uint8Array, options: ReadOptions) => Sizes> = {
  graph(bytes, options) {
    const { nodes, from, to, weights } = readGraph(bytes, options);
    const degrees = new Int32Array(nodes);
    for (const ends of [from, to]) for (const node of ends) degrees[node]++;
    return { nodes, edges: from.length, ...rangeOf("Degree", degrees), ...rangeOf("Weight", weights) };
  },
  tsp(bytes, options) {
    const { cities, metric } = readTsp(bytes, options);
    return { cities, metric };
  },
  cover(bytes, options) {
    const { matrix, costs } = readCover(bytes, options);
    return { rows: matrix.rows, columns: matrix.columns, nonzeros: matrix.nonzeros, ...rangeOf("Cost", costs) };
  },
  assignment(bytes, options) {
    const { agents, jobs, costs, weights } = readAssignment(bytes, options);
    return { agents, jobs, ...rangeOf("Cost", costs), ...rangeOf("Weight", weights) };
  },
  boxqp(bytes, options) {
    const { costs, quadratic } = readBoxQp(bytes, options);
    return { variables: costs.length, nonzeros: quadratic?.nonzeros ?? 0, ...rangeOf("Cost", costs) };
  },
};

function rangeOf(noun: string, values: Float64Array | Int32Array): Sizes {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) [least, greatest] = [Math.min(least, value), Math.max(greatest, value)];
  return values.length > 0 ? { [`least${noun}`]: least, [`greatest${noun}`]: greatest } : {};
}

/** The object of `--json`, and the lines for a person. */
export function inspectInstance(content: keyof typeof SIZES, bytes: Uint8Array, options: ReadOptions) {
  const sizes = SIZES[content](bytes, options);
  const facts = Object.entries(sizes).map(([key, value]): Fact => {
    const label = key.replace(/[A-Z]/, (letter) => ` ${letter.toLowerCase()}`);
    if (typeof value === "string") return [label, value];
    return [label, Number.isSafeInteger(value) ? formatCount(value) : formatValue(value)];
  });
  return { json: { kind: content, ...sizes }, facts: [["content", COMMANDS_FOR[content]] as const, ...facts] };
}
