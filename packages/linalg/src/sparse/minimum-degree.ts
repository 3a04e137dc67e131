import type { CliqueGraph } from "./cliques.js";
import { QuotientGraph } from "./quotient-graph.js";

/** List entries that are visited between two yields: some tens of milliseconds. */
const WORK_PER_STEP = 2e6;

/** The most that a factor may cost. */
export interface Budget {
  readonly flops: number;
  readonly entries: number;
}

/**
 * A node of higher degree would be scanned in nearly every step, which takes quadratic time, and would come late in
 * any good order. Such nodes are set aside and ordered last.
 */
function denseDegree(nodes: number): number {
  return Math.max(16, 10 * Math.sqrt(nodes));
}

/** Σ c² for c = 1 … n: the flops of a dense factor of order n. */
function denseFlops(n: number): number {
  return (n * (n + 1) * (2 * n + 1)) / 6;
}

/**
 * The approximate minimum degree order, which ends with the nodes of `last`. Yields the share of the nodes that are ordered.
 * Returns `undefined` as soon as the columns so far, and the clique that the last one leaves, exceed the budget.
 */
export function* minimumDegree(
  graph: CliqueGraph,
  budget: Budget,
  last: Int32Array = new Int32Array(0),
): Generator<number, Int32Array | undefined, unknown> {
  const nodes = graph.cliqueCounts.length;
  const maxDegree = denseDegree(nodes);
  const held = new Uint8Array(nodes);
  for (const node of last) held[node] = 1;
  const quotient = new QuotientGraph(graph, maxDegree, held);
  const spent = { flops: 0, entries: 0 };
  for (;;) {
    const outcome = advance(quotient, spent, budget);
    if (outcome === "over budget") return undefined;
    if (outcome === "done") break;
    yield quotient.eliminated / nodes;
  }
  const { order } = quotient;
  const degree = (i: number) => graph.starts[i + 1] - graph.starts[i];
  const sparseLast = last.filter((i) => degree(i) <= maxDegree);
  order.set(sparseLast, quotient.eliminated);
  const dense = order.subarray(quotient.eliminated + sparseLast.length);
  for (let i = 0, count = 0; count < dense.length; i++) if (degree(i) > maxDegree) dense[count++] = i;
  dense.sort((i, j) => degree(i) - degree(j));
  return order;
}

/** Eliminates for one step, and adds the cost of the new columns to `spent`. */
function advance(quotient: QuotientGraph, spent: { flops: number; entries: number }, budget: Budget) {
  for (quotient.work = 0; quotient.work < WORK_PER_STEP; ) {
    const before = quotient.eliminated;
    if (!quotient.eliminateNext()) return "done";
    const clique = quotient.cliqueSize;
    const front = clique + quotient.eliminated - before;
    const flops = spent.flops + denseFlops(front);
    const entries = spent.entries + (front * (front + 1)) / 2;
    if (flops > budget.flops || entries > budget.entries) return "over budget";
    spent.flops = flops - denseFlops(clique);
    spent.entries = entries - (clique * (clique + 1)) / 2;
  }
  return "running";
}
