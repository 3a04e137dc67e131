// A 1-tree is a spanning tree of the nodes 1 … n − 1, with two edges at node 0. Under the weights dᵢⱼ + πᵢ + πⱼ, the
// lightest one gives the bound L(π) = weight − 2 Σ πᵢ on every tour (Held and Karp, 1970).

import type { Steps } from "@minorant/core";
import type { NodeHeap } from "../../containers/node-heap.js";
import type { DualValue, LagrangianRun } from "../run.js";
import { Shortlists } from "../shortlists.js";
import type { CandidateEdges } from "./edges.js";
import { DISTANCES_PER_STEP, type Distances } from "./instance.js";

/** Lattices and lines give many edges the same α. This share of its length then puts a short edge first. */
const TIE_SHARE = 0.01;

export class OneTree {
  /** The nodes 1 … n − 1 as Prim's method reached them. */
  readonly order: Int32Array;
  /** The weight of the edge by which `order[k]` came in. The first is unused. */
  readonly weights: Float64Array;
  /** The other end of that edge, by node. */
  readonly parents: Int32Array;
  /** The two neighbours of node 0, the nearer first, and the weights of their edges. */
  readonly ends = new Int32Array(2);
  readonly endWeights = new Float64Array(2);

  constructor(nodes: number) {
    this.order = new Int32Array(nodes - 1);
    this.weights = new Float64Array(nodes - 1);
    this.parents = new Int32Array(nodes);
  }

  /** The lightest 1-tree among the candidates, which must contain a tour. */
  spanCandidates(candidates: CandidateEdges, penalties: Float64Array, heap: NodeHeap): void {
    const { starts, neighbors, edges } = candidates.incidence;
    const costs = candidates.costs.view();
    const { order, weights, parents } = this;
    const { keys } = heap;
    heap.clear();
    keys[0] = -Infinity;
    heap.lower(1, 0);
    for (let k = 0; k < order.length; k++) {
      const i = heap.top;
      order[k] = i;
      weights[k] = heap.pop();
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        const j = neighbors[p];
        const weight = costs[edges[p]] + (penalties[i] + penalties[j]);
        if (weight >= keys[j]) continue;
        parents[j] = i;
        heap.lower(j, weight);
      }
    }
    this.endWeights.fill(Infinity);
    for (let p = 0; p < starts[1]; p++)
      this.offerEnd(neighbors[p], costs[edges[p]] + (penalties[0] + penalties[neighbors[p]]));
  }

  /** The lightest 1-tree of the whole graph. Returns false if the run was stopped first. */
  *spanAll(instance: Distances, penalties: Float64Array, run: LagrangianRun): Steps<boolean> {
    const { order, weights } = this;
    for (let k = 0; k < order.length; k++) order[k] = k + 1;
    weights.fill(Infinity)[0] = 0;
    for (let k = 1, work = 0; k < order.length; k++) {
      this.attachNearest(instance, penalties, k);
      work += order.length - k;
      if (work < DISTANCES_PER_STEP) continue;
      work = 0;
      if (yield* run.pause()) return false;
    }
    this.endWeights.fill(Infinity);
    for (let j = 1; j < instance.cities; j++) this.offerEnd(j, instance.distance(0, j) + (penalties[0] + penalties[j]));
    return true;
  }

  /** L(π), with the subgradient degree − 2 in `excess`. */
  value(penalties: Float64Array, excess: Float64Array): DualValue {
    const { order, weights, parents, ends, endWeights } = this;
    excess.fill(-1);
    excess[0] = 0;
    excess[order[0]]--;
    excess[ends[0]]++;
    excess[ends[1]]++;
    let value = endWeights[0] + endWeights[1];
    let magnitude = Math.abs(endWeights[0]) + Math.abs(endWeights[1]);
    for (let k = 1; k < order.length; k++) {
      excess[parents[order[k]]]++;
      value += weights[k];
      magnitude += Math.abs(weights[k]);
    }
    for (let i = 0; i < penalties.length; i++) {
      value -= 2 * penalties[i];
      magnitude += 2 * Math.abs(penalties[i]);
    }
    return { value, terms: 2 * penalties.length, magnitude };
  }

  forEachEdge(visit: (i: number, j: number) => void): void {
    for (const end of this.ends) visit(0, end);
    for (const node of this.order.subarray(1)) visit(node, this.parents[node]);
  }

  /**
   * For each node, the `count` neighbours whose edges would add least to the 1-tree: Helsgaun's α-nearness (2000).
   * An edge displaces the heaviest on its path in the tree, whose weight is the greatest between its ends in Prim's order.
   */
  *nearest(
    instance: Distances,
    penalties: Float64Array,
    count: number,
    run: LagrangianRun,
  ): Steps<Shortlists | undefined> {
    const lists = new Shortlists(instance.cities, count);
    for (let k = 0, work = 0; k < this.order.length; k++) {
      this.offerLaterNodes(instance, penalties, k, lists);
      work += this.order.length - k;
      if (work < DISTANCES_PER_STEP) continue;
      work = 0;
      if (yield* run.pause()) return undefined;
    }
    return lists;
  }

  private offerLaterNodes(instance: Distances, penalties: Float64Array, k: number, lists: Shortlists): void {
    const { order, weights } = this;
    const { thresholds } = lists;
    const i = order[k];
    let heaviest = -Infinity;
    for (let later = k + 1; later < order.length; later++) {
      const j = order[later];
      if (weights[later] > heaviest) heaviest = weights[later];
      const distance = instance.distance(i, j);
      const alpha = distance + (penalties[i] + penalties[j]) - heaviest + TIE_SHARE * distance;
      if (alpha < thresholds[i]) lists.offer(i, j, alpha);
      if (alpha < thresholds[j]) lists.offer(j, i, alpha);
    }
    const alpha = Math.max(instance.distance(0, i) + (penalties[0] + penalties[i]) - this.endWeights[1], 0);
    lists.offer(0, i, alpha);
    lists.offer(i, 0, alpha);
  }

  /** One step of Prim's method. The nodes outside the tree lie from place `k` on, with their lightest edges into it. */
  private attachNearest(instance: Distances, penalties: Float64Array, k: number): void {
    const { order, weights, parents } = this;
    const newest = order[k - 1];
    let nearest = k;
    for (let at = k; at < order.length; at++) {
      const j = order[at];
      const weight = instance.distance(newest, j) + (penalties[newest] + penalties[j]);
      if (weight < weights[at]) {
        weights[at] = weight;
        parents[j] = newest;
      }
      if (weights[at] < weights[nearest]) nearest = at;
    }
    [order[k], order[nearest]] = [order[nearest], order[k]];
    [weights[k], weights[nearest]] = [weights[nearest], weights[k]];
  }

  private offerEnd(node: number, weight: number): void {
    const { ends, endWeights } = this;
    if (weight >= endWeights[1]) return;
    const place = weight < endWeights[0] ? 0 : 1;
    ends[1] = ends[0];
    endWeights[1] = endWeights[0];
    ends[place] = node;
    endWeights[place] = weight;
  }
}
