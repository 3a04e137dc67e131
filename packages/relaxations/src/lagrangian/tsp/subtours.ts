import { SparseBuilder } from "@minorant/matrix";
import { type ConicProblem, createProblem } from "@minorant/problem";
import type { CandidateEdges } from "./edges.js";
import type { OneTree } from "./one-tree.js";

/** The subtour linear program on candidate edges: degree 2 at each node, 0 ≤ x ≤ 1, and the known subtour rows. */
export class SubtourProgram {
  /** Sets S of at least three nodes, without node 0, ascending. */
  private readonly sets = new Map<string, Int32Array>();
  /** For each set of the last program, whether its row was x(δ(S)) ≥ 2, and not x(E(S)) ≤ |S| − 1. */
  private isCutForm: boolean[] = [];

  constructor(private readonly nodes: number) {}

  get count(): number {
    return this.sets.size;
  }

  /** Adds the row for one side of a cut, unless it is there or follows from the degrees and bounds. */
  add(side: ArrayLike<number>): void {
    if (side.length < 3 || side.length > this.nodes - 3) return;
    let set = Int32Array.from(side).sort();
    if (set[0] === 0) {
      const inside = new Set(set);
      set = new Int32Array(this.nodes).map((_, i) => i).filter((i) => !inside.has(i));
    }
    this.sets.set(set.join(), set);
  }

  /**
   * Adds the sets that the tree's own dual solution prices highest, at most `count`. They are the components in Kruskal's
   * method, which are runs of Prim's order, and the price of one is the time from its birth to its next merger.
   */
  addComponents({ order, weights }: OneTree, count: number): void {
    const weightAt = (k: number) => (k > 0 && k < order.length ? weights[k] : Infinity);
    const runs: { from: number; to: number; price: number }[] = [];
    const open = [0];
    for (let to = 1; to <= order.length; to++) {
      while (open.length > 1 && weightAt(open[open.length - 1]) <= weightAt(to)) {
        const birth = weights[open.pop() as number];
        const from = open[open.length - 1];
        const price = Math.min(weightAt(from), weightAt(to)) - birth;
        if (to - from > 2 && price > 0) runs.push({ from, to, price });
      }
      open.push(to);
    }
    for (const { from, to } of runs.sort((a, b) => b.price - a.price).slice(0, count))
      this.add(order.subarray(from, to));
  }

  /** Given the degrees, the two forms of a subtour row say the same, so each takes the one with fewer entries. */
  build(candidates: CandidateEdges): ConicProblem {
    const { nodes } = this;
    const { starts, neighbors, edges } = candidates.incidence;
    const builder = new SparseBuilder();
    for (let i = 0; i < nodes; i++) for (let p = starts[i]; p < starts[i + 1]; p++) builder.add(i, edges[p], 1);
    const lower = new Float64Array(nodes + this.count).fill(2);
    const upper = lower.slice();
    const holder = new Int32Array(nodes);
    this.isCutForm = [...this.sets.values()].map((set, k) => {
      const row = nodes + k;
      const inner: number[] = [];
      const leaving: number[] = [];
      for (const i of set) holder[i] = row;
      for (const i of set) {
        for (let p = starts[i]; p < starts[i + 1]; p++) {
          if (holder[neighbors[p]] !== row) leaving.push(edges[p]);
          else if (i < neighbors[p]) inner.push(edges[p]);
        }
      }
      const isCut = leaving.length < inner.length;
      for (const edge of isCut ? leaving : inner) builder.add(row, edge, 1);
      [lower[row], upper[row]] = isCut ? [2, Infinity] : [-Infinity, set.length - 1];
      return isCut;
    });
    const matrix = builder.build(lower.length, candidates.count);
    return createProblem({ costs: candidates.costs.toArray(), lower: 0, upper: 1, rows: { matrix, lower, upper } });
  }

  /**
   * The node penalties in the last program's duals. Every 1-tree satisfies the rows in their inner form, so L(π) is
   * at least the program's value. As x(δ(S)) = Σ degrees − 2 x(E(S)), a row in cut form also prices its nodes.
   */
  penalties(duals: Float64Array): Float64Array {
    const penalties = duals.slice(0, this.nodes).map((dual) => -dual);
    for (const [k, set] of [...this.sets.values()].entries()) {
      if (this.isCutForm[k]) for (const i of set) penalties[i] -= duals[this.nodes + k];
    }
    return penalties;
  }
}
