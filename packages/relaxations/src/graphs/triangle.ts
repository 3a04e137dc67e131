import { DimensionError, InputError } from "@minorant/core";
import type { Graph } from "@minorant/formats";
import { SparseMatrix } from "@minorant/matrix";

/** A graph on the nodes 0 to `nodes` − 1, as `readGraph` gives it or in plain arrays. Weights are 1 by default. */
export interface GraphInput extends Pick<Graph, "nodes"> {
  readonly from: ArrayLike<number>;
  readonly to: ArrayLike<number>;
  readonly weights?: ArrayLike<number>;
}

/** Checks a graph, and gives its weights as a strict lower triangle. Loops are dropped, and parallel edges add up. */
export function weightTriangle(graph: GraphInput): SparseMatrix {
  const { nodes, from, to, weights } = graph ?? {};
  if (!(Number.isInteger(nodes) && nodes > 0))
    throw new InputError(`A graph needs at least one node, but it has ${nodes}.`);
  const edges = from?.length;
  if (edges === undefined || to?.length !== edges || (weights && weights.length !== edges)) {
    throw new DimensionError(
      `The arrays from, to and weights must have one length, but have ${edges}, ${to?.length} and ${weights?.length}.`,
    );
  }
  const rows = new Int32Array(edges);
  const columns = new Int32Array(edges);
  const values = new Float64Array(edges);
  const isNode = (node: number) => Number.isInteger(node) && node >= 0 && node < nodes;
  let count = 0;
  for (let e = 0; e < edges; e++) {
    if (!isNode(from[e]) || !isNode(to[e])) {
      throw new DimensionError(`Edge ${e} joins ${from[e]} and ${to[e]}, but the nodes are 0 to ${nodes - 1}.`);
    }
    const weight = weights ? weights[e] : 1;
    if (!Number.isFinite(weight)) throw new InputError(`The weight of edge ${e} is ${weight}.`);
    if (from[e] === to[e]) continue;
    rows[count] = Math.max(from[e], to[e]);
    columns[count] = Math.min(from[e], to[e]);
    values[count++] = weight;
  }
  const [first, second, given] = [rows.subarray(0, count), columns.subarray(0, count), values.subarray(0, count)];
  const triangle = SparseMatrix.fromTriplets(nodes, nodes, first, second, given);
  if (triangle.nonzeros < count) addParallelEdges(triangle, first, second, given);
  return triangle;
}

/** Sums each edge's weights exactly and rounds upwards, so that a bound on the cuts holds for the graph as given. */
function addParallelEdges(triangle: SparseMatrix, rows: Int32Array, columns: Int32Array, weights: Float64Array): void {
  const { columnStarts, rowIndices, values } = triangle;
  const sums = new Map<number, number[]>();
  weights.forEach((weight, e) => {
    let low = columnStarts[columns[e]];
    for (let high = columnStarts[columns[e] + 1] - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (rowIndices[middle] < rows[e]) low = middle + 1;
      else high = middle;
    }
    sums.set(low, grown(sums.get(low) ?? [], weight));
  });
  for (const [place, parts] of sums) values[place] = parts.reduce(sumUpwards, 0);
}

/** Adds to a sum that is held exactly as doubles of ascending size whose digits do not overlap (Shewchuk, 1997). */
function grown(parts: readonly number[], term: number): number[] {
  const result: number[] = [];
  let carry = term;
  for (const part of parts) {
    const sum = carry + part;
    const error = roundingOf(carry, part, sum);
    if (error !== 0) result.push(error);
    carry = sum;
  }
  return [...result, carry];
}

function sumUpwards(a: number, b: number): number {
  const sum = a + b;
  return roundingOf(a, b, sum) > 0 ? sum + Number.EPSILON * Math.abs(sum) : sum;
}

/** a + b − sum, exactly. */
function roundingOf(a: number, b: number, sum: number): number {
  const taken = sum - a;
  return a - (sum - taken) + (b - taken);
}
