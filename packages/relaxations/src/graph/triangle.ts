import type { Graph } from "@minorant/formats";
import { DimensionError, InputError, SparseMatrix } from "@minorant/matrix";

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
  return SparseMatrix.fromTriplets(
    nodes,
    nodes,
    rows.subarray(0, count),
    columns.subarray(0, count),
    values.subarray(0, count),
  );
}
