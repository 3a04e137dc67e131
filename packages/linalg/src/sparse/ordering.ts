import { DimensionError, InputError } from "@minorant/core";
import { allEdges, type Cliques, checkCliques, countEdges, starEdges, withCliques } from "./cliques.js";
import { findSeparators } from "./dissection.js";
import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import { type Budget, minimumDegree } from "./minimum-degree.js";
import { contract } from "./minor.js";
import { type Adjacency, adjacencyOf, checkPattern, identityPermutation, type SparsePattern } from "./pattern.js";

/** How to order the pivots: by a method, or as listed. `auto` takes the better of the first two where that pays. */
export type SparseOrdering = "auto" | "minimumDegree" | "nestedDissection" | "natural" | ArrayLike<number>;

type TreeSteps = Generator<number, EliminationTree | undefined, unknown>;

/** A second ordering takes about as long as this many flops for each node and each end of an edge. */
const DISSECTION_FLOPS = 4000;
/** Spelling out more edges than this would hold the caller for a second, and take more memory than is planned for. */
const MAX_CLIQUE_EDGES = 1e7;
/** The nodes of the trial minor, in units of the largest clique that the budget allows. */
const MINOR_SIZE = 1.5;
/** The trial is worth its time only if the graph has this many nodes for each of the minor's. */
const MIN_CONTRACTION = 8;

/** Orders a pattern and counts its fill. Returns `undefined` if the factor would exceed the budget. */
export function* orderPattern(
  pattern: SparsePattern,
  ordering: SparseOrdering = "auto",
  budget: Budget = { flops: Infinity, entries: Infinity },
  cliques: Cliques = [],
): TreeSteps {
  checkPattern(pattern);
  checkCliques(cliques, pattern.columns);
  const graph = adjacencyOf(pattern);
  const treeOf = (order: Int32Array | undefined, limit: Budget) => {
    if (!order) return undefined;
    const filled = cliques.length > 0 ? adjacencyOf(pattern, starEdges(cliques, order)) : graph;
    return withinBudget(eliminationTree(filled, order), limit);
  };
  if (ordering !== "auto" && ordering !== "minimumDegree" && ordering !== "nestedDissection")
    return treeOf(givenOrder(ordering, graph.nodes), budget);
  const elements = withCliques(graph, cliques);
  const separators = () => findSeparators(cliques.length > 0 ? adjacencyOf(pattern, allEdges(cliques)) : graph);
  if (ordering === "nestedDissection")
    return treeOf(yield* minimumDegree(elements, budget, yield* separators()), budget);
  if (ordering === "auto" && (yield* isHopeless(graph, budget))) return undefined;
  const greedy = treeOf(yield* minimumDegree(elements, budget), budget);
  if (ordering === "minimumDegree") return greedy;
  // A second ordering has to spell out the edges of the cliques, and cannot spare the factor any of them.
  const cliqueEdges = countEdges(cliques);
  const price = DISSECTION_FLOPS * (graph.nodes + graph.neighbors.length + 2 * cliqueEdges);
  if ((greedy && greedy.flops < price) || cliqueEdges > MAX_CLIQUE_EDGES) return greedy;
  const last = yield* separators();
  if (last.length === 0) return greedy;
  const tighter = { ...budget, flops: greedy?.flops ?? budget.flops };
  return treeOf(yield* minimumDegree(elements, tighter, last), tighter) ?? greedy;
}

function withinBudget(tree: EliminationTree, budget: Budget): EliminationTree | undefined {
  return tree.flops <= budget.flops && tree.entries <= budget.entries ? tree : undefined;
}

/**
 * On a large graph with no small cuts, minimum degree works long before its cliques exceed the budget. A minor has no
 * greater treewidth than its graph, and a small one of such a graph is nearly dense, so it shows the same far sooner.
 */
function* isHopeless(graph: Adjacency, budget: Budget): Generator<number, boolean, unknown> {
  const largestClique = Math.min(Math.cbrt(3 * budget.flops), Math.sqrt(2 * budget.entries));
  const nodes = Math.ceil(MINOR_SIZE * largestClique) + 1;
  if (graph.nodes < MIN_CONTRACTION * nodes) return false;
  const minor = contract(graph, nodes);
  const order = yield* minimumDegree(withCliques(minor, []), budget);
  return !order || !withinBudget(eliminationTree(minor, order), budget);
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
