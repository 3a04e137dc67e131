import { DimensionError, InputError } from "@minorant/matrix";
import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import { type Budget, byDegree, minimumDegree } from "./minimum-degree.js";
import { adjacencyOf, checkPattern, identityPermutation, type SparsePattern } from "./pattern.js";

/** How to order the pivots: by a method, or as listed. */
export type SparseOrdering = "minimumDegree" | "natural" | ArrayLike<number>;

/** Orders a pattern and counts its fill. Returns `undefined` if the factor would exceed the budget. */
export function* orderPattern(
  pattern: SparsePattern,
  ordering: SparseOrdering = "minimumDegree",
  budget: Budget = { flops: Infinity, entries: Infinity },
): Generator<number, EliminationTree | undefined, unknown> {
  checkPattern(pattern);
  const graph = adjacencyOf(pattern);
  const order =
    ordering === "minimumDegree" ? yield* minimumDegree(graph, byDegree, budget) : givenOrder(ordering, graph.nodes);
  const tree = order && eliminationTree(graph, order);
  return tree && tree.flops <= budget.flops && tree.entries <= budget.entries ? tree : undefined;
}

function givenOrder(ordering: SparseOrdering, nodes: number): Int32Array {
  if (ordering === "natural") return identityPermutation(nodes);
  if (typeof ordering === "string") throw new InputError(`There is no ordering called "${ordering}".`);
  if (ordering.length !== nodes) {
    throw new DimensionError(`The ordering has ${ordering.length} entries, but the matrix has order ${nodes}.`);
  }
  const seen = new Uint8Array(nodes);
  for (let k = 0; k < nodes; k++) {
    if (seen[ordering[k]] !== 0) throw new InputError(`The ordering is no permutation: entry ${k} is ${ordering[k]}.`);
    seen[ordering[k]] = 1;
  }
  return Int32Array.from(ordering);
}
