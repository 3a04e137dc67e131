// Dense blocks in a sparse pattern, without their entries.

import { InputError } from "@minorant/core";
import { type Adjacency, accumulate, invertPermutation, NO_EDGES } from "./pattern.js";
import type { Supernodes } from "./supernodes.js";

/** Sets of rows, each in any order and with none twice. */
export type Cliques = readonly Int32Array[];

/**
 * A graph in which each clique is one more node, after the others, whose neighbours are its members. The list of another
 * node i starts with its `cliqueCounts[i]` cliques.
 */
export interface CliqueGraph extends Adjacency {
  readonly cliqueCounts: Int32Array;
}

export function checkCliques(cliques: Cliques, order: number): void {
  const seenIn = new Int32Array(cliques.length > 0 ? order : 0).fill(-1);
  cliques.forEach((members, c) => {
    for (const i of members) {
      if (!(i >= 0 && i < order)) throw new InputError(`Clique ${c} has row ${i}, but there are ${order} rows.`);
      if (seenIn[i] === c) throw new InputError(`Clique ${c} has row ${i} twice.`);
      seenIn[i] = c;
    }
  });
}

export function withCliques(graph: Adjacency, cliques: Cliques): CliqueGraph {
  const cliqueCounts = new Int32Array(graph.nodes);
  if (cliques.length === 0) return { ...graph, cliqueCounts };
  const nodes = graph.nodes + cliques.length;
  const starts = new Int32Array(nodes + 1);
  cliques.forEach((members, c) => {
    for (let a = 0; a < members.length; a++) cliqueCounts[members[a]]++;
    starts[graph.nodes + c + 1] = members.length;
  });
  for (let i = 0; i < graph.nodes; i++) starts[i + 1] = cliqueCounts[i] + graph.starts[i + 1] - graph.starts[i];
  accumulate(starts);
  const neighbors = new Int32Array(starts[nodes]);
  const free = starts.slice(0, graph.nodes);
  cliques.forEach((members, c) => {
    for (let a = 0; a < members.length; a++) neighbors[free[members[a]]++] = graph.nodes + c;
    neighbors.set(members, starts[graph.nodes + c]);
  });
  for (let i = 0; i < graph.nodes; i++) {
    for (let p = graph.starts[i]; p < graph.starts[i + 1]; p++) neighbors[free[i]++] = graph.neighbors[p];
  }
  return { nodes, starts, neighbors, cliqueCounts };
}

/** Pairs of nodes, from the first pivot of each clique to its other members. That pivot fills in the rest of the clique. */
export function starEdges(cliques: Cliques, order: Int32Array): Int32Array {
  if (cliques.length === 0) return NO_EDGES;
  const position = invertPermutation(order);
  const edges = new Int32Array(2 * cliques.reduce((sum, { length }) => sum + Math.max(0, length - 1), 0));
  let at = 0;
  for (const members of cliques) {
    let first = members[0];
    for (let a = 1; a < members.length; a++) if (position[members[a]] < position[first]) first = members[a];
    for (let a = 0; a < members.length; a++) {
      if (members[a] === first) continue;
      edges[at++] = first;
      edges[at++] = members[a];
    }
  }
  return edges;
}

export function countEdges(cliques: Cliques): number {
  return cliques.reduce((sum, { length }) => sum + (length * (length - 1)) / 2, 0);
}

/** Every pair of nodes in each clique. */
export function allEdges(cliques: Cliques): Int32Array {
  const edges = new Int32Array(2 * countEdges(cliques));
  let at = 0;
  for (const members of cliques) {
    for (let a = 1; a < members.length; a++) {
      for (let b = 0; b < a; b++) {
        edges[at++] = members[a];
        edges[at++] = members[b];
      }
    }
  }
  return edges;
}

/** The supernode of each column. */
export function ownersOf({ starts, permutation }: Supernodes): Int32Array {
  const owners = new Int32Array(permutation.length);
  for (let s = 0; s + 1 < starts.length; s++) for (let j = starts[s]; j < starts[s + 1]; j++) owners[j] = s;
  return owners;
}

/** A smaller block stays in the first cache, whatever the order of its rows. */
const ALIGNED_SIZE = 64;

/**
 * The order within a supernode does not change the fill. Reversing a clique's own order there makes each column of its
 * block a part of one row of L, which is contiguous. Where cliques overlap, the largest has its way.
 */
export function alignWithCliques(supernodes: Supernodes, cliques: Cliques): void {
  const large = cliques.filter(({ length }) => length >= ALIGNED_SIZE).sort((a, b) => a.length - b.length);
  if (large.length === 0) return;
  const { permutation } = supernodes;
  // Cliques tend to list their rows in ascending order, and then all of them agree with this.
  for (let s = 0; s < supernodes.heights.length; s++) {
    permutation
      .subarray(supernodes.starts[s], supernodes.starts[s + 1])
      .sort()
      .reverse();
  }
  const position = invertPermutation(permutation);
  const owners = ownersOf(supernodes);
  const last = new Int32Array(supernodes.heights.length);
  for (const members of large) {
    const columns = members.map((i) => position[i]).sort();
    for (let k = 0; k < columns.length; k++) last[owners[columns[k]]] = k;
    for (const i of members) {
      position[i] = columns[last[owners[position[i]]]--];
      permutation[position[i]] = i;
    }
  }
}
