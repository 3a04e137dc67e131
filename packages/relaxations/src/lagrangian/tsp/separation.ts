import { DisjointSets } from "../../containers/disjoint-sets.js";
import { NodeHeap } from "../../containers/node-heap.js";
import { incidenceOf } from "./edges.js";

/** A weighted graph whose nodes stand for sets of cities. No two edges are parallel. */
interface Shrunk {
  readonly members: number[][];
  readonly from: number[];
  readonly to: number[];
  readonly weights: number[];
}

type Pairs = [number, number][];

/**
 * Sets of cities whose cut weighs less than `limit`. If there is any such set, at least one is found, and usually many.
 * The graph shrinks along edges that some lightest cut avoids, and each set that a node comes to stand for is tried.
 */
export function findLightCuts(
  nodes: number,
  from: number[],
  to: number[],
  weights: number[],
  limit: number,
): number[][] {
  const found = new Set<number[]>();
  let graph: Shrunk = { members: Array.from({ length: nodes }, (_, i) => [i]), from, to, weights };
  while (graph.members.length > 1) {
    const degrees = new Float64Array(graph.members.length);
    for (const [e, weight] of graph.weights.entries()) {
      degrees[graph.from[e]] += weight;
      degrees[graph.to[e]] += weight;
    }
    for (const [i, set] of graph.members.entries()) if (degrees[i] < limit) found.add(set);
    if (graph.weights.length === 0) break;
    const heavy = heavyPairs(graph, degrees, limit);
    graph = shrink(graph, heavy.length > 0 ? heavy : inseparablePairs(graph, degrees, limit, found));
  }
  return [...found];
}

/**
 * Padberg and Rinaldi's test (1990): if an edge has half the degree of one end, a cut through it gets no heavier when
 * that end changes sides. The pairs are disjoint, so the tests do not disturb each other. The margin is that of `limit`
 * below 2, so that an edge of weight 1 passes despite rounding.
 */
function heavyPairs({ from, to, weights }: Shrunk, degrees: Float64Array, limit: number): Pairs {
  const isPaired = new Uint8Array(degrees.length);
  const pairs: Pairs = [];
  for (const [e, weight] of weights.entries()) {
    if (isPaired[from[e]] || isPaired[to[e]]) continue;
    if (4 * weight < limit * Math.min(degrees[from[e]], degrees[to[e]])) continue;
    isPaired[from[e]] = isPaired[to[e]] = 1;
    pairs.push([from[e], to[e]]);
  }
  return pairs;
}

/**
 * Nagamochi and Ibaraki (1992). Visit next the node that is most strongly attached to those visited. Then no cut
 * between the ends of an edge is lighter than the attachment that the edge brings its later end to. That settles the edges
 * that reach `limit`, and the last two nodes, whose lightest cut is the last one alone. The lightest cut met on the way goes into `found`.
 */
function inseparablePairs(graph: Shrunk, degrees: Float64Array, limit: number, found: Set<number[]>): Pairs {
  const { starts, neighbors, edges } = incidenceOf(degrees.length, graph.from, graph.to);
  const heap = new NodeHeap(degrees.length);
  const visited: number[] = [];
  const pairs: Pairs = [];
  let lightest = { weight: limit, count: 0 };
  let last: [number, number] = [graph.from[0], graph.to[0]];
  heap.lower(graph.from[0], 0);
  for (let cut = 0; heap.size > 0; ) {
    const i = heap.top;
    // The keys are the negated attachments.
    cut += degrees[i] + 2 * heap.pop();
    if (visited.length > 0) last = [visited[visited.length - 1], i];
    visited.push(i);
    if (cut < lightest.weight && visited.length > 1 && visited.length < degrees.length - 1)
      lightest = { weight: cut, count: visited.length };
    for (let p = starts[i]; p < starts[i + 1]; p++) {
      const key = heap.keys[neighbors[p]];
      if (key === -Infinity) continue;
      const lowered = Math.min(key, 0) - graph.weights[edges[p]];
      heap.lower(neighbors[p], lowered);
      if (-lowered >= limit) pairs.push([i, neighbors[p]]);
    }
  }
  if (lightest.count > 0) found.add(visited.slice(0, lightest.count).flatMap((i) => graph.members[i]));
  return [...pairs, last];
}

function shrink({ members, from, to, weights }: Shrunk, pairs: Pairs): Shrunk {
  const sets = new DisjointSets(members.length);
  for (const [i, j] of pairs) sets.join(i, j);
  const numbers = new Int32Array(members.length).fill(-1);
  const shrunk: Shrunk = { members: [], from: [], to: [], weights: [] };
  for (const [i, set] of members.entries()) {
    const root = sets.find(i);
    if (numbers[root] < 0) numbers[root] = shrunk.members.push(set) - 1;
    else shrunk.members[numbers[root]] = shrunk.members[numbers[root]].concat(set);
  }
  const places = new Map<number, number>();
  for (const [e, weight] of weights.entries()) {
    const i = numbers[sets.find(from[e])];
    const j = numbers[sets.find(to[e])];
    if (i === j) continue;
    const key = Math.max(i, j) * members.length + Math.min(i, j);
    const place = places.get(key);
    if (place !== undefined) shrunk.weights[place] += weight;
    else {
      places.set(key, shrunk.weights.push(weight) - 1);
      shrunk.from.push(i);
      shrunk.to.push(j);
    }
  }
  return shrunk;
}
