import { type Adjacency, identityPermutation } from "./pattern.js";

/** A part below either size is left to minimum degree. Nearly all flops belong to the cuts above it. */
const LEAF_NODES = 64;
const LEAF_SHARE = 1 / 100;
/** A cut that is larger than this share of its smaller side shows that the part is no mesh, and is not made. */
const MAX_CUT_SHARE = 0.5;
/** Each side has at least this share of its part, so the depth is logarithmic. */
const MIN_SIDE_SHARE = 0.1;
/** The level of a separator's nodes, which no search reaches. */
const REMOVED = 2 ** 31 - 1;
/** Nodes that are searched between two yields: some tens of milliseconds. */
const NODES_PER_STEP = 3e5;

/**
 * The separators of a nested dissection by level structures (George and Liu, 1978), inner ones first. Each is a level
 * of a breadth-first search from a far corner of its part. That costs a few passes over the graph for each depth,
 * and on meshes it finds small cuts. Yields the share of the nodes that are placed.
 */
export function* findSeparators(graph: Adjacency): Generator<number, Int32Array, unknown> {
  const dissection = new Dissection(graph);
  while (dissection.advance()) yield dissection.placed / graph.nodes;
  return Int32Array.from(dissection.separators).reverse();
}

class Dissection {
  /** Outer separators first. */
  readonly separators: number[] = [];
  placed = 0;
  /** The parts that remain to be cut, as runs of `members`. No edge joins two parts. */
  private readonly parts: [number, number][];
  private readonly members: Int32Array;
  private readonly queue: Int32Array;
  /** The level at which the latest search reached each node. Levels count on from search to search. */
  private readonly levels: Int32Array;
  private nextLevel = 1;
  private readonly leafNodes: number;

  constructor(private readonly graph: Adjacency) {
    this.leafNodes = Math.max(LEAF_NODES, LEAF_SHARE * graph.nodes);
    this.parts = [[0, graph.nodes]];
    this.members = identityPermutation(graph.nodes);
    this.queue = new Int32Array(graph.nodes);
    this.levels = new Int32Array(graph.nodes);
  }

  /** Works for one step. Returns whether parts remain. */
  advance(): boolean {
    for (let work = 0; work < NODES_PER_STEP; ) {
      const part = this.parts.pop();
      if (!part) return false;
      const [from, to] = part;
      work += to - from;
      if (to - from <= this.leafNodes) this.placed += to - from;
      else this.cutComponents(from, to);
    }
    return true;
  }

  private cutComponents(from: number, to: number): void {
    const firstLevel = this.nextLevel;
    let begin = from;
    for (const root of this.members.slice(from, to)) {
      if (this.levels[root] >= firstLevel) continue;
      const size = this.search(root);
      if (size <= this.leafNodes || !this.cut(begin, this.search(this.queue[size - 1]))) this.placed += size;
      begin += size;
    }
  }

  /** Lists the component of `root` in `queue`, level by level, and returns its size. */
  private search(root: number): number {
    const { queue, levels, nextLevel } = this;
    const { starts, neighbors } = this.graph;
    queue[0] = root;
    levels[root] = nextLevel;
    let size = 1;
    for (let k = 0; k < size; k++) {
      const node = queue[k];
      for (let p = starts[node]; p < starts[node + 1]; p++) {
        const other = neighbors[p];
        if (levels[other] >= nextLevel) continue;
        levels[other] = levels[node] + 1;
        queue[size++] = other;
      }
    }
    this.nextLevel = levels[queue[size - 1]] + 1;
    return size;
  }

  /** Cuts the component in `queue` at its best level, and stores the two sides from `begin` on. */
  private cut(begin: number, size: number): boolean {
    const { queue, levels, members } = this;
    const [low, high] = this.bestLevel(size);
    if (high - low > MAX_CUT_SHARE * Math.min(low, size - high)) return false;
    members.set(queue.subarray(0, low), begin);
    let middle = begin + low;
    for (const node of queue.subarray(low, high)) {
      if (this.reachesNextLevel(node)) {
        this.separators.push(node);
        levels[node] = REMOVED;
        this.placed++;
      } else members[middle++] = node;
    }
    members.set(queue.subarray(high, size), middle);
    this.parts.push([begin, middle], [middle, middle + size - high]);
    return true;
  }

  /** The run of `queue` that holds the level S with the least |S| / (|A| |B|), for the sides A and B. */
  private bestLevel(size: number): [number, number] {
    const { queue, levels } = this;
    let best: [number, number] = [0, size];
    let least = Infinity;
    for (let low = 0, high = 1; high < size; high++) {
      if (levels[queue[high]] === levels[queue[low]]) continue;
      const score = (high - low) / (low * (size - high));
      if (score < least && MIN_SIDE_SHARE * size <= Math.min(low, size - high)) {
        least = score;
        best = [low, high];
      }
      low = high;
    }
    return best;
  }

  private reachesNextLevel(node: number): boolean {
    const { starts, neighbors } = this.graph;
    for (let p = starts[node]; p < starts[node + 1]; p++) {
      if (this.levels[neighbors[p]] === this.levels[node] + 1) return true;
    }
    return false;
  }
}
