// Barahona and Mahjoub, "On the cut polytope" (1986). Every cut crosses a cycle an even number of times. So for signs s
// on a cycle's edges with an odd number of −1, the products Xᵢⱼ = xᵢxⱼ of a cut satisfy Σ s·X ≤ length − 2, which is
// Σ (1 − s·X)/2 ≥ 1. The least such sum is a shortest path between the two copies of a node in a doubled graph.
import type { SparseMatrix } from "@minorant/matrix";
import { NodeHeap } from "../../containers/node-heap.js";

/** Edge k joins `nodes[k]` to the next node, or to the first, and has the sign `signs[k]`. */
export interface OddCycle {
  readonly nodes: readonly number[];
  readonly signs: readonly number[];
}

/** A primal matrix X = VV', with V by columns. */
export interface Factor {
  readonly rank: number;
  readonly values: Float64Array;
}

/** Entries that are cleared in the time that one arc takes. */
const CLEARS_PER_ARC = 32;

export class CycleSeparator {
  /** The arcs and heap entries handled so far. */
  work = 0;
  /** Both directions of each edge. */
  private readonly starts: Int32Array;
  private readonly heads: Int32Array;
  private readonly edges: Int32Array;
  private readonly cosines: Float64Array;
  private readonly heap: NodeHeap;
  private readonly distances: Float64Array;
  private readonly parents: Int32Array;

  /** `weights` is the graph as a strict lower triangle. */
  constructor(private readonly weights: SparseMatrix) {
    const { columns: order, nonzeros } = weights;
    const starts = new Int32Array(order + 1);
    weights.forEach((_, i, j) => {
      starts[i + 1]++;
      starts[j + 1]++;
    });
    for (let i = 0; i < order; i++) starts[i + 1] += starts[i];
    const next = starts.slice();
    this.starts = starts;
    this.heads = new Int32Array(2 * nonzeros);
    this.edges = new Int32Array(2 * nonzeros);
    let edge = 0;
    weights.forEach((_, i, j) => {
      [this.heads[next[i]], this.heads[next[j]]] = [j, i];
      this.edges[next[i]++] = edge;
      this.edges[next[j]++] = edge++;
    });
    this.cosines = new Float64Array(nonzeros);
    this.heap = new NodeHeap(2 * order);
    this.distances = new Float64Array(2 * order);
    this.parents = new Int32Array(2 * order);
  }

  /** Takes the matrix to separate: that of the factor's rows, normalised. Returns its value, Σ w·(1 − X)/2. */
  setFactor({ rank, values }: Factor): number {
    const { columns: order, columnStarts, rowIndices } = this.weights;
    const { cosines } = this;
    const squares = new Float64Array(order);
    cosines.fill(0);
    for (let c = 0; c < rank; c++) {
      const v = values.subarray(c * order, (c + 1) * order);
      for (let j = 0, e = 0; j < order; j++) {
        squares[j] += v[j] * v[j];
        for (; e < columnStarts[j + 1]; e++) cosines[e] += v[j] * v[rowIndices[e]];
      }
    }
    let [edge, value] = [0, 0];
    this.weights.forEach((weight, i, j) => {
      cosines[edge] = Math.max(-1, Math.min(1, cosines[edge] / Math.sqrt(squares[i] * squares[j]) || 0));
      value += (weight * (1 - cosines[edge++])) / 2;
    });
    return value;
  }

  /**
   * The most violated odd closed walk through a node, where each edge costs `penalty` besides. Its violation is
   * 1 − Σ (1 − s·X)/2 with the penalties, and must exceed `least`. The cycle is a simple part of it, violated no less.
   */
  search(source: number, penalty: number, least: number): { cycle: OddCycle; violation: number } | undefined {
    const { heap, starts, heads, edges, cosines, distances, parents } = this;
    // Node v has the copies 2v and 2v + 1, for an even and an odd number of −1. By symmetry the two halves of the
    // walk both start from the even copy of the source, and meet on an arc.
    let [best, first, second, sign] = [1 - least, -1, -1, 0];
    heap.clear();
    heap.lower(2 * source, 0);
    parents[2 * source] = -1;
    this.work += distances.length / CLEARS_PER_ARC;
    while (heap.size > 0) {
      const copy = heap.top;
      const distance = heap.pop();
      if (2 * distance >= best) break;
      distances[copy] = distance;
      const end = starts[(copy >> 1) + 1];
      this.work += end - starts[copy >> 1];
      for (let arc = starts[copy >> 1]; arc < end; arc++) {
        for (let flip = 0; flip < 2; flip++) {
          const reach = distance + penalty + (1 + (2 * flip - 1) * cosines[edges[arc]]) / 2;
          const target = 2 * heads[arc] + ((copy & 1) ^ flip);
          if (heap.keys[target ^ 1] === -Infinity && reach + distances[target ^ 1] < best) {
            [best, first, second, sign] = [reach + distances[target ^ 1], copy, target ^ 1, 1 - 2 * flip];
          }
          if (2 * reach < best && reach < heap.keys[target]) {
            heap.lower(target, reach);
            parents[target] = copy;
          }
        }
      }
    }
    return first < 0 ? undefined : { cycle: simplify(this.walk(first, second, sign)), violation: 1 - best };
  }

  /** From the source to `first`, over an edge with this sign, and from `second` back. */
  private walk(first: number, second: number, sign: number): OddCycle {
    const toSource = (copy: number) => {
      const path: number[] = [];
      for (let at = copy; at >= 0; at = this.parents[at]) path.push(at);
      return path;
    };
    const [out, back] = [toSource(first).reverse(), toSource(second)];
    const signsAlong = (path: number[]) => path.slice(1).map((copy, k) => 1 - 2 * ((copy ^ path[k]) & 1));
    return {
      nodes: [...out, ...back.slice(0, -1)].map((copy) => copy >> 1),
      signs: [...signsAlong(out), sign, ...signsAlong(back)],
    };
  }
}

/** A closed walk that repeats a node splits there into two, and exactly one of them is odd. */
function simplify({ nodes, signs }: OddCycle): OddCycle {
  const seen = new Map<number, number>();
  for (const [end, node] of nodes.entries()) {
    const start = seen.get(node);
    seen.set(node, end);
    if (start === undefined) continue;
    const inner = { nodes: nodes.slice(start, end), signs: signs.slice(start, end) };
    return isOdd(inner.signs)
      ? inner
      : simplify({ nodes: nodes.toSpliced(start, end - start), signs: signs.toSpliced(start, end - start) });
  }
  return { nodes, signs };
}

export function isOdd(signs: readonly number[]): boolean {
  return signs.reduce((product, sign) => product * sign, 1) === -1;
}

/** The same for every rotation and reflection of a cycle. */
export function cycleKey({ nodes, signs }: OddCycle): string {
  return nodes
    .map(
      (node, k) =>
        `${Math.min(node, nodes[(k + 1) % nodes.length])} ${signs[k]} ${Math.max(node, nodes[(k + 1) % nodes.length])}`,
    )
    .sort()
    .join();
}
