import { type Adjacency, identityPermutation, invertPermutation } from "./pattern.js";

/** The elimination tree of an order, renumbered so that each subtree is a run of columns that ends at its root. */
export interface EliminationTree {
  /** The node that each column stands for. */
  readonly permutation: Int32Array;
  /** The first row below the diagonal in each column of L, or −1. */
  readonly parents: Int32Array;
  /** The entries of each column of L, with the diagonal. */
  readonly counts: Int32Array;
  /** Σ counts. */
  readonly entries: number;
  /** Σ counts², the additions and multiplications of the factorisation. */
  readonly flops: number;
}

/** Takes time nearly linear in the size of the graph, however large the factor is. */
export function eliminationTree(graph: Adjacency, order: Int32Array): EliminationTree {
  const unsorted = findParents(graph, order);
  const places = postorderPlaces(unsorted);
  const permutation = new Int32Array(graph.nodes);
  const parents = new Int32Array(graph.nodes);
  for (let k = 0; k < graph.nodes; k++) {
    permutation[places[k]] = order[k];
    parents[places[k]] = unsorted[k] < 0 ? -1 : places[unsorted[k]];
  }
  const counts = countColumns(graph, permutation, parents);
  let entries = 0;
  let flops = 0;
  for (let k = 0; k < graph.nodes; k++) {
    entries += counts[k];
    flops += counts[k] * counts[k];
  }
  return { permutation, parents, counts, entries, flops };
}

/** Liu's method: row k adopts the current root above each of its earlier neighbours. Shortcuts keep the climbs short. */
function findParents({ nodes, starts, neighbors }: Adjacency, order: Int32Array): Int32Array {
  const position = invertPermutation(order);
  const parents = new Int32Array(nodes).fill(-1);
  const shortcut = identityPermutation(nodes);
  for (let k = 0; k < nodes; k++) {
    for (let p = starts[order[k]], end = starts[order[k] + 1]; p < end; p++) {
      for (let j = position[neighbors[p]]; j < k; ) {
        const above = shortcut[j];
        shortcut[j] = k;
        if (above === j) parents[j] = k;
        j = above === j ? k : above;
      }
    }
  }
  return parents;
}

/** The place of each column in a postorder that keeps the order of siblings. A parent has a higher number than its child. */
function postorderPlaces(parents: Int32Array): Int32Array {
  const n = parents.length;
  const sizes = new Int32Array(n).fill(1);
  for (let k = 0; k < n; k++) if (parents[k] >= 0) sizes[parents[k]] += sizes[k];
  const places = new Int32Array(n);
  // The highest place in the run of each subtree that is not handed out yet. Roots draw on the last entry.
  const free = new Int32Array(n + 1).fill(n - 1);
  for (let k = n - 1; k >= 0; k--) {
    const parent = parents[k] < 0 ? n : parents[k];
    places[k] = free[parent];
    free[parent] -= sizes[k];
    free[k] = places[k] - 1;
  }
  return places;
}

/**
 * After Gilbert, Ng and Peyton (1994). Row i of L is the union of the paths from i's earlier neighbours up to i.
 * Put +1 on each such neighbour and on i, −1 on the lowest common ancestor of each two that follow each other in
 * postorder, and −1 on the parent of i. The sum over the subtree of j is then 1 if Lᵢⱼ ≠ 0, and 0 otherwise.
 */
function countColumns({ nodes, starts, neighbors }: Adjacency, order: Int32Array, parents: Int32Array): Int32Array {
  const position = invertPermutation(order);
  const counts = new Int32Array(nodes);
  const lastInRow = new Int32Array(nodes).fill(-1);
  // Finished columns point upwards, so the root of an earlier column's set is its common ancestor with the current one.
  const sets = identityPermutation(nodes);
  for (let j = 0; j < nodes; j++) {
    // The diagonal is the last entry of row j. After any other, its +1 and its −1 both fall on j.
    if (lastInRow[j] < 0) counts[j]++;
    for (let p = starts[order[j]], end = starts[order[j] + 1]; p < end; p++) {
      const i = position[neighbors[p]];
      if (i < j) continue;
      counts[j]++;
      if (lastInRow[i] >= 0) counts[findRoot(sets, lastInRow[i])]--;
      lastInRow[i] = j;
    }
    if (parents[j] < 0) continue;
    sets[j] = parents[j];
    counts[parents[j]] += counts[j] - 1;
  }
  return counts;
}

function findRoot(sets: Int32Array, member: number): number {
  let node = member;
  while (sets[node] !== node) {
    sets[node] = sets[sets[node]];
    node = sets[node];
  }
  return node;
}
