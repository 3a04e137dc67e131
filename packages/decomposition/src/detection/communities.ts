import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { Border } from "./split.js";
import { lengthOf, type Side, type Structure } from "./structure.js";

/** Later passes over the nodes move very few. */
const MOST_PASSES = 8;

/**
 * Borders for a model whose linking rows or columns look like all others. The graph of rows and columns is clustered by
 * modularity (Blondel, Guillaume, Lambiotte and Lefebvre, 2008). Each level of the clustering gives three borders: the
 * rows that reach into two clusters, the columns that do, and a mixture of both.
 */
export function* communityBorders(structure: Structure): Generator<Border> {
  const { rows, columns } = structure;
  let graph = bipartiteGraph(structure);
  const clusters = new Int32Array(rows.count + columns.count).map((_, node) => node);
  // Once no two clusters gain by a merger, a lower resolution goes on to fewer and larger ones.
  for (let resolution = 1; resolution > 1 / 8; ) {
    const { labels, count } = moveNodes(graph, resolution);
    if (count === graph.columns) {
      resolution /= 2;
      continue;
    }
    for (let node = 0; node < clusters.length; node++) clusters[node] = labels[clusters[node]];
    const merged = new SparseBuilder();
    graph.forEach((weight, a, b) => {
      merged.add(labels[a], labels[b], weight);
    });
    graph = merged.build(count, count);
    const sides = { rows: clusters.subarray(0, rows.count), columns: clusters.subarray(rows.count) };
    yield { rows: spanning(structure, "rows", sides.columns), columns: new Uint8Array(columns.count) };
    yield { rows: new Uint8Array(rows.count), columns: spanning(structure, "columns", sides.rows) };
    yield coverCut(structure, sides);
  }
}

/** A long row says less about each of its columns than a short one does. */
function bipartiteGraph({ rows, columns }: Structure): SparseMatrix {
  const builder = new SparseBuilder();
  for (let i = 0; i < rows.count; i++) {
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      const weight = 1 / Math.sqrt(lengthOf(rows, i) * lengthOf(columns, rows.indices[k]));
      builder.add(i, rows.count + rows.indices[k], weight);
      builder.add(rows.count + rows.indices[k], i, weight);
    }
  }
  return builder.build(rows.count + columns.count, rows.count + columns.count);
}

/** Moves each node to the neighbouring cluster that raises the modularity most, until none moves. */
function moveNodes(graph: SparseMatrix, resolution: number): { labels: Int32Array; count: number } {
  const { columns: nodes, columnStarts, rowIndices, values } = graph;
  const degrees = new Float64Array(nodes);
  graph.forEach((weight, node) => {
    degrees[node] += weight;
  });
  const price = resolution / degrees.reduce((sum, degree) => sum + degree, 0);
  const labels = new Int32Array(nodes).map((_, node) => node);
  const volumes = degrees.slice();
  const links = new Float64Array(nodes);
  for (let pass = 0, hasMoved = true; hasMoved && pass < MOST_PASSES; pass++) {
    hasMoved = false;
    for (let node = 0; node < nodes; node++) {
      const [start, end] = [columnStarts[node], columnStarts[node + 1]];
      for (let k = start; k < end; k++) if (rowIndices[k] !== node) links[labels[rowIndices[k]]] += values[k];
      let best = labels[node];
      volumes[best] -= degrees[node];
      let most = links[best] - price * degrees[node] * volumes[best];
      for (let k = start; k < end; k++) {
        const cluster = labels[rowIndices[k]];
        const gain = links[cluster] - price * degrees[node] * volumes[cluster];
        if (gain > most) [best, most] = [cluster, gain];
      }
      for (let k = start; k < end; k++) links[labels[rowIndices[k]]] = 0;
      volumes[best] += degrees[node];
      hasMoved ||= best !== labels[node];
      labels[node] = best;
    }
  }
  const numbers = new Int32Array(nodes).fill(-1);
  let count = 0;
  for (const label of labels) if (numbers[label] < 0) numbers[label] = count++;
  return { labels: labels.map((label) => numbers[label]), count };
}

function spanning(structure: Structure, side: Side, clusters: Int32Array): Uint8Array {
  const { count, starts, indices } = structure[side];
  const border = new Uint8Array(count);
  for (let member = 0; member < count; member++) {
    for (let k = starts[member] + 1; k < starts[member + 1]; k++) {
      if (clusters[indices[k]] !== clusters[indices[k - 1]]) border[member] = 1;
    }
  }
  return border;
}

/** Of the row and the column of each entry between two clusters, takes the one that has more such entries. */
function coverCut({ rows, columns }: Structure, clusters: Record<Side, Int32Array>): Border {
  const forEachCut = (visit: (i: number, j: number) => void) => {
    for (let i = 0; i < rows.count; i++) {
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
        if (clusters.rows[i] !== clusters.columns[rows.indices[k]]) visit(i, rows.indices[k]);
      }
    }
  };
  const [inRow, inColumn] = [new Int32Array(rows.count), new Int32Array(columns.count)];
  forEachCut((i, j) => {
    inRow[i]++;
    inColumn[j]++;
  });
  const border = { rows: new Uint8Array(rows.count), columns: new Uint8Array(columns.count) };
  forEachCut((i, j) => {
    if (inRow[i] >= inColumn[j]) border.rows[i] = 1;
    else border.columns[j] = 1;
  });
  return border;
}
