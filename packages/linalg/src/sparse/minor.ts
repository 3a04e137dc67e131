import type { Adjacency } from "./pattern.js";

/**
 * A minor with `count` nodes. Evenly spaced seeds grow breadth first, and each region becomes one node.
 * Components without a seed are dropped.
 */
export function contract({ nodes, starts, neighbors }: Adjacency, count: number): Adjacency {
  const regions = new Int32Array(nodes).fill(-1);
  // The members of a region are linked, from its seed on.
  const nextMember = new Int32Array(nodes).fill(-1);
  const queue = new Int32Array(nodes);
  for (let r = 0; r < count; r++) {
    queue[r] = Math.floor((r * nodes) / count);
    regions[queue[r]] = r;
  }
  for (let k = 0, size = count; k < size; k++) {
    const node = queue[k];
    for (let p = starts[node]; p < starts[node + 1]; p++) {
      const other = neighbors[p];
      if (regions[other] >= 0) continue;
      regions[other] = regions[node];
      nextMember[other] = nextMember[node];
      nextMember[node] = other;
      queue[size++] = other;
    }
  }
  const minorStarts = new Int32Array(count + 1);
  const minorNeighbors = new Int32Array(neighbors.length);
  const seenBy = new Int32Array(count).fill(-1);
  for (let r = 0, end = 0; r < count; r++) {
    seenBy[r] = r;
    for (let node = queue[r]; node >= 0; node = nextMember[node]) {
      for (let p = starts[node]; p < starts[node + 1]; p++) {
        const other = regions[neighbors[p]];
        if (seenBy[other] !== r) minorNeighbors[end++] = other;
        seenBy[other] = r;
      }
    }
    minorStarts[r + 1] = end;
  }
  return { nodes: count, starts: minorStarts, neighbors: minorNeighbors.subarray(0, minorStarts[count]) };
}
