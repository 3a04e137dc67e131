// What the local search starts from.
import { Shortlists } from "../shortlists.js";
import type { Distances } from "./instance.js";
import { PathSet } from "./paths.js";

/** So many of a tour's longest edges count as long, for each root of its size. */
const LONG_EDGES = 2;
/** The end of a long edge gets so many other such ends as neighbours. */
const FAR_NEIGHBORS = 5;

/** Takes the shortest edges that leave paths, and then joins the paths. */
export function greedyTour(instance: Distances, neighbors: Shortlists): Int32Array {
  const edges: { i: number; j: number; length: number }[] = [];
  neighbors.forEach(Infinity, (i, j) => edges.push({ i, j, length: instance.distance(i, j) }));
  const paths = new PathSet(instance.cities);
  for (const { i, j } of edges.sort((a, b) => a.length - b.length)) paths.link(i, j);
  return paths.toTour(instance);
}

/**
 * Adds to the neighbours of each end of a long edge the nearest other such ends. In a tight cluster all near neighbours
 * lie inside, so without these no move could change the order of the clusters.
 */
export function withLongEdges(instance: Distances, tour: Int32Array, neighbors: Shortlists): Shortlists {
  const edges = Array.from(tour, (node, k) => [node, tour[(k + 1) % tour.length]]);
  const lengths = edges.map(([i, j]) => instance.distance(i, j));
  const longest = [...lengths.keys()]
    .sort((a, b) => lengths[b] - lengths[a])
    .slice(0, LONG_EDGES * Math.sqrt(tour.length));
  const ends = new Set(longest.filter((k) => lengths[k] > 0).flatMap((k) => edges[k]));
  const far = new Shortlists(tour.length, FAR_NEIGHBORS);
  for (const i of ends) {
    const near = neighbors.items.subarray(i * neighbors.length, (i + 1) * neighbors.length);
    for (const j of ends) if (j !== i && !near.includes(j)) far.offer(i, j, instance.distance(i, j));
  }
  const all = new Shortlists(tour.length, neighbors.length + FAR_NEIGHBORS);
  // Equal scores keep their order. The far ones lead, as only the gain of a long edge can pay for them.
  for (const lists of [far, neighbors]) lists.forEach(Infinity, (i, j) => all.offer(i, j, 0));
  return all;
}
