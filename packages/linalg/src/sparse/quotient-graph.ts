import { BucketQueue } from "./bucket-queue.js";
import type { CliqueGraph } from "./cliques.js";
import { identityPermutation } from "./pattern.js";

/** Marks are reset before they can leave the 31 bits that every engine keeps as integers. */
const MAX_STAMP = 2 ** 30;

/**
 * Symmetric elimination in the space of the original graph, after Amestoy, Davis and Duff, "An approximate minimum
 * degree ordering algorithm" (1996).
 *
 * A node starts as a variable. Eliminating the pivot p makes its neighbours Lp a clique. The clique's edges are never
 * stored: p becomes an element, whose list is Lp. The list of a variable i has its elements Ei, and then the
 * variables Ai that it meets by an original edge that no element covers. Variables with the same neighbours merge into
 * one, whose weight is their number, and every size |·| below is a sum of weights. Dead nodes leave a list when it is
 * next scanned. A clique of the original matrix is an element from the start.
 */
export class QuotientGraph {
  /** The nodes in the order of their elimination. */
  readonly order: Int32Array;
  eliminated = 0;
  /** |Lp| of the last pivot. */
  cliqueSize = 0;
  /** List entries visited so far. */
  work = 0;

  /** All lists. That of node i has `length[i]` entries from `start[i]` on, of which `elementCount[i]` are elements. */
  private pool: Int32Array;
  private poolEnd: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** Positive for a live variable, negated while it is in Lp, and 0 for every other node. */
  private readonly weight: Int32Array;
  /** For a variable, an upper bound on its external degree. For an element e, |Le|, or −1 once it is absorbed. */
  private readonly degree: Int32Array;
  /** For an element that meets Lp, stamp + |Le \ Lp|. It also marks lists for comparison. Old marks are below stamp. */
  private readonly mark: Int32Array;
  private stamp = 1;
  /** The nodes that a variable stands for, as a ring. */
  private readonly ring: Int32Array;
  /** A chained hash table of the variables in Lp, by the sum of their lists. It is empty between pivots. */
  private readonly hashHead: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly hashes: Int32Array;
  private readonly queue: BucketQueue;
  /** The total weight of the live variables. */
  private remaining = 0;

  /** Nodes with more than `maxDegree` neighbours are left out. Those that are `held` count, but are not eliminated. */
  constructor(
    { nodes, starts, neighbors, cliqueCounts }: CliqueGraph,
    maxDegree: number,
    private readonly held: Uint8Array,
  ) {
    const variables = cliqueCounts.length;
    this.order = new Int32Array(variables);
    // The live lists never outgrow the graph, so this leaves room for any Lp, and for many between compactions.
    this.pool = new Int32Array(Math.ceil(1.5 * neighbors.length) + 2 * nodes);
    this.pool.set(neighbors);
    this.poolEnd = neighbors.length;
    this.start = starts.slice(0, nodes);
    this.length = new Int32Array(nodes);
    this.elementCount = new Int32Array(nodes);
    this.weight = new Int32Array(nodes);
    this.degree = new Int32Array(nodes);
    this.mark = new Int32Array(nodes);
    this.ring = identityPermutation(nodes);
    this.hashHead = new Int32Array(2 << (32 - Math.clz32(nodes))).fill(-1);
    this.hashNext = new Int32Array(nodes);
    this.hashes = new Int32Array(nodes);
    this.queue = new BucketQueue(nodes, nodes);
    for (let i = 0; i < nodes; i++) {
      if (i < variables && starts[i + 1] - starts[i] > maxDegree) continue;
      this.length[i] = starts[i + 1] - starts[i];
      if (i >= variables) continue;
      this.elementCount[i] = cliqueCounts[i];
      this.weight[i] = 1;
      this.remaining++;
    }
    for (let e = variables; e < nodes; e++) {
      for (let p = starts[e]; p < starts[e + 1]; p++) this.degree[e] += this.weight[neighbors[p]];
    }
    for (let i = 0; i < variables; i++) {
      if (this.weight[i] === 0) continue;
      let sum = 0;
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        sum += neighbors[p] < variables ? this.weight[neighbors[p]] : this.degree[neighbors[p]] - 1;
      }
      this.degree[i] = Math.min(sum, this.remaining - 1);
      if (held[i] === 0) this.queue.insert(i, this.degree[i]);
    }
  }

  /** Eliminates a variable of least degree, and those that can go with it. Returns false if none was left. */
  eliminateNext(): boolean {
    const pivot = this.queue.pop();
    if (pivot < 0) return false;
    if (this.poolEnd + this.remaining > this.pool.length) this.compact();
    if (this.stamp > MAX_STAMP) {
      this.mark.fill(0);
      this.stamp = 1;
    }
    this.emit(pivot, this.weight[pivot]);
    const from = this.poolEnd;
    this.gatherClique(pivot);
    const to = this.poolEnd;
    const largest = this.measureElements(from, to);
    // A table just large enough for Lp stays in the cache.
    const mask = (2 << (32 - Math.clz32(to - from))) - 1;
    for (let p = from; p < to; p++) this.updateVariable(this.pool[p], pivot, mask);
    this.stamp += largest + 1;
    for (let p = from; p < to; p++) this.mergeBucket(this.pool[p], mask);
    this.finishElement(pivot, from, to);
    return true;
  }

  /** Appends the nodes that a variable stands for to the order. */
  private emit(variable: number, weight: number): void {
    for (let k = 0, node = variable; k < weight; k++, node = this.ring[node]) this.order[this.eliminated++] = node;
    this.remaining -= weight;
    this.weight[variable] = 0;
  }

  /** Appends Lp = Ap ∪ ⋃ Le to the pool. The elements e ∈ Ep lie within Lp, so p absorbs them. */
  private gatherClique(pivot: number): void {
    const { pool, start, length, weight, degree } = this;
    const variablesFrom = start[pivot] + this.elementCount[pivot];
    let end = this.poolEnd;
    let size = 0;
    for (let p = start[pivot]; p <= variablesFrom; p++) {
      const owner = p < variablesFrom ? pool[p] : pivot;
      const to = start[owner] + length[owner];
      for (let q = p < variablesFrom ? start[owner] : p; q < to; q++) {
        const i = pool[q];
        if (weight[i] <= 0) continue;
        size += weight[i];
        weight[i] = -weight[i];
        pool[end++] = i;
        this.queue.remove(i);
      }
      degree[owner] = -1;
      length[owner] = 0;
    }
    this.poolEnd = end;
    this.cliqueSize = size;
  }

  /** Finds |Le \ Lp| for each element that meets Lp, by taking each variable of Lp off |Le|. Returns the largest |Le|. */
  private measureElements(from: number, to: number): number {
    const { pool, start, elementCount, weight, degree, mark, stamp } = this;
    let largest = 0;
    for (let p = from; p < to; p++) {
      const i = pool[p];
      const negatedWeight = weight[i];
      for (let q = start[i], end = q + elementCount[i]; q < end; q++) {
        const e = pool[q];
        if (mark[e] >= stamp) mark[e] += negatedWeight;
        else if (degree[e] >= 0) {
          mark[e] = stamp + degree[e] + negatedWeight;
          if (degree[e] > largest) largest = degree[e];
        }
      }
    }
    return largest;
  }

  /** Prunes the list of i ∈ Lp, adds p to it, and bounds its degree outside Lp by |Ai \ Lp| + Σ |Le \ Lp|. */
  private updateVariable(i: number, pivot: number, mask: number): void {
    const { pool, weight, degree, mark, stamp } = this;
    const from = this.start[i];
    const variablesFrom = from + this.elementCount[i];
    const to = from + this.length[i];
    let end = from;
    let outside = 0;
    let sum = 0;
    for (let q = from; q < variablesFrom; q++) {
      const e = pool[q];
      const beyond = mark[e] - stamp;
      if (beyond > 0) {
        outside += beyond;
        sum = (sum + e) | 0;
        pool[end++] = e;
      } else {
        // Aggressive absorption: Le lies within Lp, even if e did not meet p.
        degree[e] = -1;
        this.length[e] = 0;
      }
    }
    const elementsEnd = end;
    for (let q = variablesFrom; q < to; q++) {
      const j = pool[q];
      if (weight[j] <= 0) continue;
      outside += weight[j];
      sum = (sum + j) | 0;
      pool[end++] = j;
    }
    this.work += to - from;
    if (end === from && this.held[i] === 0) {
      // Mass elimination: i has no neighbour outside Lp, so it follows p at no cost in fill.
      this.cliqueSize += weight[i];
      this.length[i] = 0;
      this.emit(i, -weight[i]);
      return;
    }
    // There is room for p: i came into Lp through p itself or through an element of p, and that entry is gone.
    pool[end] = pool[elementsEnd];
    pool[elementsEnd] = pool[from];
    pool[from] = pivot;
    this.elementCount[i] = elementsEnd - from + 1;
    this.length[i] = end - from + 1;
    if (outside < degree[i]) degree[i] = outside;
    this.hashes[i] = sum;
    this.hashNext[i] = this.hashHead[sum & mask];
    this.hashHead[sum & mask] = i;
  }

  /** Empties the hash bucket of a variable, and merges those in it that have the same list. */
  private mergeBucket(variable: number, mask: number): void {
    const { weight, hashes, hashNext, ring } = this;
    if (weight[variable] === 0) return;
    const bucket = hashes[variable] & mask;
    for (let i = this.hashHead[bucket]; i >= 0; i = hashNext[i]) {
      for (let before = i, j = hashNext[i]; j >= 0; j = hashNext[j]) {
        if (hashes[j] !== hashes[i] || !this.sameLists(i, j)) {
          before = j;
          continue;
        }
        weight[i] += weight[j];
        weight[j] = 0;
        this.length[j] = 0;
        const after = ring[i];
        ring[i] = ring[j];
        ring[j] = after;
        hashNext[before] = hashNext[j];
      }
    }
    this.hashHead[bucket] = -1;
  }

  private sameLists(i: number, j: number): boolean {
    const { pool, start, length, mark } = this;
    if (length[i] !== length[j] || this.held[i] !== this.held[j]) return false;
    const stamp = this.stamp++;
    for (let k = 0; k < length[i]; k++) mark[pool[start[i] + k]] = stamp;
    for (let k = 0; k < length[j]; k++) if (mark[pool[start[j] + k]] !== stamp) return false;
    return true;
  }

  /** Keeps the survivors of Lp as the element's list, adds |Lp \ i| to their degrees, and queues them again. */
  private finishElement(pivot: number, from: number, to: number): void {
    const { pool, weight, degree, cliqueSize } = this;
    let end = from;
    for (let p = from; p < to; p++) {
      const i = pool[p];
      if (weight[i] === 0) continue;
      const own = -weight[i];
      weight[i] = own;
      degree[i] = Math.min(degree[i] + cliqueSize, this.remaining) - own;
      if (this.held[i] === 0) this.queue.insert(i, degree[i]);
      pool[end++] = i;
    }
    this.start[pivot] = from;
    this.length[pivot] = end - from;
    degree[pivot] = cliqueSize;
    this.poolEnd = end;
  }

  /** Copies the live lists to the front of a new pool. */
  private compact(): void {
    const { pool, start, length } = this;
    const fresh = new Int32Array(pool.length);
    let end = 0;
    for (let i = 0; i < start.length; i++) {
      const from = start[i];
      start[i] = end;
      for (let k = 0; k < length[i]; k++) fresh[end++] = pool[from + k];
    }
    this.pool = fresh;
    this.poolEnd = end;
  }
}
