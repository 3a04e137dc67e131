import { finish } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import type { EliminationTree } from "./elimination-tree.js";
import { orderPattern, type SparseOrdering } from "./ordering.js";
import { accumulate, type SparsePattern } from "./pattern.js";
import { findRows, findSupernodes } from "./supernodes.js";

/** A chordal graph that contains a given one, with its clique tree. Nodes keep their numbers. */
export interface ChordalExtension {
  /** A perfect elimination order: the later neighbours of each node form a clique. */
  readonly permutation: Int32Array;
  /** The maximal cliques, each ascending. A clique comes before its parent. */
  readonly cliques: readonly Int32Array[];
  /** The parent of each clique, or −1 for the root of a component. The cliques with a given node form a subtree. */
  readonly parents: Int32Array;
  /** The nodes that each clique shares with its parent, ascending. */
  readonly separators: readonly Int32Array[];
  /** The number of edges that were added. */
  readonly fill: number;
  /** Builds the lower triangle of the extension, with its diagonal. Every value is 1. */
  toMatrix(): SparseMatrix;
}

/** Extends the graph of a lower triangle by the fill of its factor. */
export function chordalExtension(
  pattern: SparsePattern,
  options: { ordering?: SparseOrdering } = {},
): ChordalExtension {
  // With no budget there always is a tree.
  const tree = finish(orderPattern(pattern, options.ordering)) as EliminationTree;
  const supernodes = findSupernodes(tree);
  const { permutation, starts, parents } = supernodes;
  const { rowStarts, rows } = findRows(pattern, supernodes);
  const nodes = rows.map((row) => permutation[row]);
  const cliques = Array.from(parents, (_, s) => nodes.slice(rowStarts[s], rowStarts[s + 1]).sort());
  const separators = Array.from(parents, (_, s) =>
    nodes.slice(rowStarts[s] + starts[s + 1] - starts[s], rowStarts[s + 1]).sort(),
  );
  const forEachEntry = (visit: (i: number, j: number) => void) => {
    for (let s = 0; s < parents.length; s++) {
      for (let p = rowStarts[s]; p < rowStarts[s] + starts[s + 1] - starts[s]; p++) {
        for (let q = p; q < rowStarts[s + 1]; q++) visit(Math.max(nodes[p], nodes[q]), Math.min(nodes[p], nodes[q]));
      }
    }
  };
  const fill = tree.entries - pattern.columns - countEdges(pattern);
  return { permutation, cliques, parents, separators, fill, toMatrix: () => collect(pattern.columns, forEachEntry) };
}

function countEdges({ columns, columnStarts, rowIndices }: SparsePattern): number {
  let edges = 0;
  for (let j = 0; j < columns; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) if (rowIndices[p] !== j) edges++;
  }
  return edges;
}

function collect(order: number, forEachEntry: (visit: (i: number, j: number) => void) => void): SparseMatrix {
  const columnStarts = new Int32Array(order + 1);
  forEachEntry((_, j) => columnStarts[j + 1]++);
  accumulate(columnStarts);
  const rowIndices = new Int32Array(columnStarts[order]);
  const free = columnStarts.slice();
  forEachEntry((i, j) => {
    rowIndices[free[j]++] = i;
  });
  for (let j = 0; j < order; j++) rowIndices.subarray(columnStarts[j], columnStarts[j + 1]).sort();
  return new SparseMatrix(order, order, columnStarts, rowIndices, new Float64Array(rowIndices.length).fill(1));
}
