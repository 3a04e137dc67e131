import { DisjointSets } from "../../containers/disjoint-sets.js";
import { type CandidateEdges, incidenceOf } from "./edges.js";

/** The branches together hold at most so many cities. Beyond that, only every second, third, … is taken. */
const MAX_ENTRIES = 2e7;

/** For each edge of the candidates' shortest spanning tree, the cities that lie beyond it, seen from city 0. */
export function treeBranches(nodes: number, candidates: CandidateEdges): Int32Array[] {
  const [from, to, costs] = [candidates.from.view(), candidates.to.view(), candidates.costs.view()];
  const sets = new DisjointSets(nodes);
  const tree = [...costs.keys()].sort((a, b) => costs[a] - costs[b]).filter((e) => sets.join(from[e], to[e]));
  const { starts, neighbors } = incidenceOf(
    nodes,
    tree.map((e) => from[e]),
    tree.map((e) => to[e]),
  );
  // In depth-first order, a branch is a run.
  const order = new Int32Array(nodes);
  const parents = new Int32Array(nodes);
  for (let k = 0, open = [0]; open.length > 0; k++) {
    const i = open.pop() as number;
    order[k] = i;
    for (const j of neighbors.subarray(starts[i], starts[i + 1])) {
      if (j === parents[i]) continue;
      parents[j] = i;
      open.push(j);
    }
  }
  const sizes = new Int32Array(nodes).fill(1);
  for (let k = nodes - 1; k > 0; k--) sizes[parents[order[k]]] += sizes[order[k]];
  const stride = Math.ceil(sizes.reduce((sum, size) => sum + size, 0) / MAX_ENTRIES);
  return Array.from(order, (i, k) => order.subarray(k, k + sizes[i])).filter((_, k) => k > 0 && k % stride === 0);
}
