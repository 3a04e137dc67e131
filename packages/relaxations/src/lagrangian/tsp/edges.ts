import { GrowableArray } from "@minorant/matrix";
import type { Distances } from "./instance.js";

/** Node i has the edges `edges[p]` to `neighbors[p]`, for p from `starts[i]` up to `starts[i + 1]`. */
export interface Incidence {
  readonly starts: Int32Array;
  readonly neighbors: Int32Array;
  readonly edges: Int32Array;
}

export function incidenceOf(nodes: number, from: ArrayLike<number>, to: ArrayLike<number>): Incidence {
  const starts = new Int32Array(nodes + 1);
  for (let e = 0; e < from.length; e++) {
    starts[from[e] + 1]++;
    starts[to[e] + 1]++;
  }
  for (let i = 0; i < nodes; i++) starts[i + 1] += starts[i];
  const free = starts.slice();
  const neighbors = new Int32Array(2 * from.length);
  const edges = new Int32Array(2 * from.length);
  for (let e = 0; e < from.length; e++) {
    neighbors[free[from[e]]] = to[e];
    edges[free[from[e]]++] = e;
    neighbors[free[to[e]]] = from[e];
    edges[free[to[e]]++] = e;
  }
  return { starts, neighbors, edges };
}

/** A growing set of edges, numbered in the order in which they came. */
export class CandidateEdges {
  readonly from = new GrowableArray(Int32Array);
  readonly to = new GrowableArray(Int32Array);
  readonly costs = new GrowableArray(Float64Array);
  private readonly keys = new Set<number>();
  private cached: Incidence | undefined;

  constructor(private readonly instance: Distances) {}

  get count(): number {
    return this.keys.size;
  }

  get incidence(): Incidence {
    this.cached ??= incidenceOf(this.instance.cities, this.from.view(), this.to.view());
    return this.cached;
  }

  /** Does nothing if the edge is there. */
  add(i: number, j: number): void {
    const key = Math.max(i, j) * this.instance.cities + Math.min(i, j);
    if (this.keys.has(key)) return;
    this.keys.add(key);
    this.from.push(i);
    this.to.push(j);
    this.costs.push(this.instance.distance(i, j));
    this.cached = undefined;
  }

  addTour(tour: Int32Array): void {
    for (let k = 0; k < tour.length; k++) this.add(tour[k], tour[(k + 1) % tour.length]);
  }
}
