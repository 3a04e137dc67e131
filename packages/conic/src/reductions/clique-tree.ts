import { chordalExtension } from "@minorant/linalg";
import { SparseMatrix, svecLength } from "@minorant/matrix";
import type { SemidefiniteBlock } from "@minorant/problem";
import { blockFlops, factorFlops } from "../cost-model.js";
import { distinctVariables } from "./ownership.js";

/** A set of rows of a block. The entries that it shares with its parent are those on `separator`. */
export interface Clique {
  /** Ascending. */
  readonly nodes: Int32Array;
  readonly separator: Int32Array;
  /** A later clique, or −1. */
  readonly parent: number;
}

export interface CliqueTree {
  readonly cliques: readonly Clique[];
  /** For each entry of the block, the last clique that contains it. */
  readonly holders: Int32Array;
}

/** Splitting loses some accuracy and lengthens the set-up, so it has to save this factor in each iteration. */
const WORTHWHILE_SAVING = 1.5;
/** A smaller block costs too little to matter. */
const MIN_ORDER = 40;

/** The merged cliques of a chordal extension of the block's pattern, if solving with those is clearly cheaper. */
export function cliqueTree(block: SemidefiniteBlock): CliqueTree | undefined {
  const { order, rows, columns, values } = block;
  if (order < MIN_ORDER) return undefined;
  const pattern = SparseMatrix.fromTriplets(order, order, rows, columns, values);
  if (pattern.nonzeros > 0.6 * svecLength(order)) return undefined;
  const { cliques, separators, parents } = chordalExtension(pattern);
  const fine = cliques.map((nodes, k): Clique => ({ nodes, separator: separators[k], parent: parents[k] }));
  const merged = mergeCliques(fine, new Loads(block, fine, findHolders(block, fine)));
  const holders = findHolders(block, merged);
  const variables = distinctVariables(block).size;
  const whole = blockFlops(order, variables, pattern.nonzeros) + factorFlops(variables);
  return WORTHWHILE_SAVING * new Loads(block, merged, holders).flops() < whole
    ? { cliques: merged, holders }
    : undefined;
}

/** The cliques with a node form a subtree, so an entry's last clique is the earlier of the roots of its two nodes. */
function findHolders({ order, rows, columns }: SemidefiniteBlock, cliques: readonly Clique[]): Int32Array {
  const roots = new Int32Array(order);
  cliques.forEach(({ nodes }, k) => {
    for (const node of nodes) roots[node] = k;
  });
  return rows.map((row, k) => Math.min(roots[row], roots[columns[k]]));
}

/** The order of each clique's block, and its variables: the problem's own and one for each entry of a separator. */
class Loads {
  readonly orders: number[];
  readonly variables: number[];
  /** The variables with entries in several cliques. They couple all of those, so each clique is charged for them. */
  readonly shared: number;

  constructor(block: SemidefiniteBlock, cliques: readonly Clique[], holders: Int32Array) {
    this.orders = cliques.map(({ nodes }) => nodes.length);
    this.variables = cliques.map(({ separator }) => svecLength(separator.length));
    for (const { parent, separator } of cliques)
      if (parent >= 0) this.variables[parent] += svecLength(separator.length);
    const homes = new Map<number, number>();
    block.variables.forEach((j, k) => {
      if (j >= 0) homes.set(j, (homes.get(j) ?? holders[k]) === holders[k] ? holders[k] : -1);
    });
    let shared = 0;
    for (const home of homes.values()) {
      if (home < 0) shared++;
      else this.variables[home]++;
    }
    this.shared = shared;
  }

  flopsOf(order: number, variables: number): number {
    return blockFlops(order, variables) + factorFlops(variables + this.shared) - factorFlops(this.shared);
  }

  flops(): number {
    return this.orders.reduce(
      (sum, order, k) => sum + this.flopsOf(order, this.variables[k]),
      factorFlops(this.shared),
    );
  }
}

/** From the leaves up, merges each clique into its parent where one block would cost less than the two. */
function mergeCliques(cliques: readonly Clique[], loads: Loads): Clique[] {
  const { orders, variables } = loads;
  const survivors = Int32Array.from(cliques.keys());
  cliques.forEach(({ parent, separator }, k) => {
    if (parent < 0) return;
    const order = orders[k] + orders[parent] - separator.length;
    const count = variables[k] + variables[parent] - 2 * svecLength(separator.length);
    const apart = loads.flopsOf(orders[k], variables[k]) + loads.flopsOf(orders[parent], variables[parent]);
    if (loads.flopsOf(order, count) > apart) return;
    survivors[k] = parent;
    orders[parent] = order;
    variables[parent] = count;
  });
  for (let k = cliques.length - 1; k >= 0; k--) survivors[k] = survivors[survivors[k]];
  const kept = Array.from(cliques.keys()).filter((k) => survivors[k] === k);
  const numbers = new Map(kept.map((k, number) => [k, number]));
  const numberOf = (k: number) => numbers.get(survivors[k]) ?? -1;
  const members = kept.map(() => new Set<number>());
  cliques.forEach(({ nodes }, k) => {
    for (const node of nodes) members[numberOf(k)].add(node);
  });
  return kept.map((k, number) => ({
    nodes: Int32Array.from(members[number]).sort(),
    separator: cliques[k].separator,
    parent: numberOf(cliques[k].parent),
  }));
}

/** The place of a node among the ascending `nodes`, which contain it. */
export function placeOf(nodes: Int32Array, node: number): number {
  let low = 0;
  for (let high = nodes.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (nodes[middle] < node) low = middle + 1;
    else high = middle;
  }
  return low;
}
