import { DimensionError, InputError } from "@minorant/core";
import type { SparseMatrix } from "@minorant/matrix";

/** Where the lower triangle of a symmetric matrix has entries. The diagonal always counts as present. */
export type SparsePattern = Pick<SparseMatrix, "rows" | "columns" | "columnStarts" | "rowIndices">;

/** An undirected graph without loops. Node i has the neighbours from `starts[i]` up to `starts[i + 1]`. */
export interface Adjacency {
  readonly nodes: number;
  readonly starts: Int32Array;
  readonly neighbors: Int32Array;
}

export const NO_EDGES = /* @__PURE__ */ new Int32Array(0);

/** Throws unless the pattern is a lower triangle with no repeated entry. Its rows may come in any order. */
export function checkPattern({ rows, columns, columnStarts, rowIndices }: SparsePattern): void {
  if (rows !== columns) throw new DimensionError(`A symmetric matrix is square, but this one is ${rows} × ${columns}.`);
  if (columnStarts.length !== columns + 1 || columnStarts[0] !== 0 || columnStarts[columns] > rowIndices.length) {
    throw new DimensionError(`The column starts do not fit ${columns} columns with ${rowIndices.length} entries.`);
  }
  const seenIn = new Int32Array(rows).fill(-1);
  for (let j = 0; j < columns; j++) {
    if (columnStarts[j + 1] < columnStarts[j]) throw new InputError(`Column ${j} ends before it starts.`);
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      const i = rowIndices[p];
      if (!(i >= 0 && i < rows)) throw new DimensionError(`Column ${j} has row ${i}, but there are ${rows} rows.`);
      if (i < j) throw new InputError(`The entry (${i}, ${j}) is above the diagonal. Pass the lower triangle only.`);
      if (seenIn[i] === j) throw new InputError(`The entry (${i}, ${j}) is stored twice.`);
      seenIn[i] = j;
    }
  }
}

/** The graph that has an edge for each entry off the diagonal, and for each pair of `edges`, which may repeat one. */
export function adjacencyOf(
  { columns: nodes, columnStarts, rowIndices }: SparsePattern,
  edges: Int32Array = NO_EDGES,
): Adjacency {
  const starts = new Int32Array(nodes + 1);
  for (let j = 0; j < nodes; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      if (rowIndices[p] === j) continue;
      starts[j + 1]++;
      starts[rowIndices[p] + 1]++;
    }
  }
  for (let k = 0; k < edges.length; k++) starts[edges[k] + 1]++;
  accumulate(starts);
  const neighbors = new Int32Array(starts[nodes]);
  const free = starts.slice(0, nodes);
  for (let j = 0; j < nodes; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      const i = rowIndices[p];
      if (i === j) continue;
      neighbors[free[j]++] = i;
      neighbors[free[i]++] = j;
    }
  }
  for (let k = 0; k < edges.length; k++) neighbors[free[edges[k]]++] = edges[k ^ 1];
  return { nodes, starts, neighbors };
}

/** Replaces each entry by the sum up to it. */
export function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

export function identityPermutation(length: number): Int32Array {
  const permutation = new Int32Array(length);
  for (let i = 0; i < length; i++) permutation[i] = i;
  return permutation;
}

export function invertPermutation(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let k = 0; k < permutation.length; k++) inverse[permutation[k]] = k;
  return inverse;
}
