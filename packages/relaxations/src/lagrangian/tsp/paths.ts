import { DisjointSets } from "../../containers/disjoint-sets.js";
import type { Distances } from "./instance.js";

/** Disjoint paths through all nodes, from which a tour is made. At first each node is a path by itself. */
export class PathSet {
  /** The two neighbours of each node, or −1. */
  private readonly links: Int32Array;
  private readonly sets: DisjointSets;

  constructor(nodes: number) {
    this.links = new Int32Array(2 * nodes).fill(-1);
    this.sets = new DisjointSets(nodes);
  }

  /** Adds the edge if it joins the ends of two different paths. */
  link(i: number, j: number): void {
    const { links } = this;
    if (links[2 * i + 1] >= 0 || links[2 * j + 1] >= 0 || !this.sets.join(i, j)) return;
    links[2 * i + (links[2 * i] < 0 ? 0 : 1)] = j;
    links[2 * j + (links[2 * j] < 0 ? 0 : 1)] = i;
  }

  /** Follows a path to its end, goes on at the nearest end of another, and so on. */
  toTour(instance: Distances): Int32Array {
    const { links } = this;
    const tour = new Int32Array(instance.cities);
    let ends = [...tour.keys()].filter((i) => links[2 * i + 1] < 0);
    for (let start = ends[0], count = 0; count < tour.length; ) {
      for (let node = start, previous = -1; node >= 0; ) {
        tour[count++] = node;
        [previous, node] = [node, links[2 * node] === previous ? links[2 * node + 1] : links[2 * node]];
      }
      const [first, last] = [start, tour[count - 1]];
      ends = ends.filter((end) => end !== first && end !== last);
      let least = Infinity;
      for (const end of ends) {
        const distance = instance.distance(last, end);
        if (distance < least) [least, start] = [distance, end];
      }
    }
    return tour;
  }
}
