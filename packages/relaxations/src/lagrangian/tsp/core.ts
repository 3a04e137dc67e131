import { BundleSolver, type Minorant } from "@minorant/bundle";
import type { Steps } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { NodeHeap } from "../../containers/node-heap.js";
import type { CoreRelaxation } from "../core.js";
import { FEASIBILITY, type LagrangianRun } from "../run.js";
import type { Shortlists } from "../shortlists.js";
import { treeBranches } from "./branches.js";
import { CandidateEdges } from "./edges.js";
import type { Distances } from "./instance.js";
import { OneTree } from "./one-tree.js";
import { PathSet } from "./paths.js";
import { findLightCuts } from "./separation.js";
import { SubtourProgram } from "./subtours.js";

/** The α-nearest neighbours of each node that a pricing lists, and those of them that become candidates. */
const LISTED_NEIGHBORS = 6;
const CANDIDATE_NEIGHBORS = 5;
/** Fewer join the linear program once it has subtour rows, since each edge enters many of those. */
const LATE_NEIGHBORS = 2;
/** A small bundle, because it only has to find the candidates. */
const BUNDLE_SIZE = 10;
/** The first linear program has at most so many subtour rows for each node. */
const FIRST_SUBTOURS = 0.3;
/** The candidates grow if they overstate the bound by this share of the tolerance. */
const PRICING_SHARE = 0.01;
/** An interior point leaves every edge a little weight. Below this it counts as none. */
const LEAST_SUPPORT = 1e-9;
/**
 * A bound that is this far below the tour after so many programs points to cities along a line or a tree. Separation
 * would find their chain of cuts a few at a time, so all come at once.
 */
const CHAIN = { programs: 3, gap: 0.1 };

/** The Held–Karp bound on candidate edges. These always contain a tour, so the bound on them is finite. */
export class TspCore implements CoreRelaxation {
  readonly solver: BundleSolver;
  readonly leastRounds = 2;
  /** A tour through the heaviest edges of the fractional solution that gave the ceiling. */
  roundedTour: Int32Array | undefined;
  private candidates: CandidateEdges;
  private readonly tree: OneTree;
  private readonly heap: NodeHeap;
  private readonly program: SubtourProgram;
  private readonly excess: Float64Array;
  private programs = 0;

  /** `neighbors` stays the list of the best neighbours of each node that are known. The run must have a tour. */
  constructor(
    private readonly instance: Distances,
    public neighbors: Shortlists,
    private readonly run: LagrangianRun,
  ) {
    const nodes = instance.cities;
    this.candidates = this.startCandidates();
    this.tree = new OneTree(nodes);
    this.heap = new NodeHeap(nodes);
    this.program = new SubtourProgram(nodes);
    this.excess = new Float64Array(nodes);
    this.solver = new BundleSolver({ dimension: nodes, maxBundleSize: BUNDLE_SIZE, proximalTerm: "identity" });
    this.solver.addFunction({ evaluate: (penalties) => this.evaluate(penalties) });
  }

  *price(penalties: Float64Array): Steps<void> {
    const { tree, run } = this;
    const onCandidates = -this.evaluate(penalties).value;
    if (!(yield* tree.spanAll(this.instance, penalties, run))) return;
    const dual = tree.value(penalties, this.excess);
    run.offerBound(dual, penalties);
    if (this.excess.every((excess) => excess === 0)) run.offerSolution(this.treeAsTour());
    if (onCandidates - dual.value > PRICING_SHARE * run.slack) yield* this.addNearest(penalties);
  }

  *shrink(): Steps<void> {
    const { tree, run, instance } = this;
    if (!(yield* tree.spanAll(instance, run.multipliers, run))) return;
    this.candidates = new CandidateEdges(instance);
    this.candidates.addTour(run.solution as Int32Array);
    yield* this.addNearest(run.multipliers);
    this.program.addComponents(tree, FIRST_SUBTOURS * instance.cities);
    this.solver.resetModel();
  }

  restrictedProgram(): ConicProblem {
    return this.program.build(this.candidates);
  }

  *refine(x: Float64Array, duals: Float64Array): Steps<boolean> {
    const { program, candidates } = this;
    const before = program.count + candidates.count;
    const penalties = program.penalties(duals);
    this.separate(x);
    yield* this.price(penalties);
    const { bound, incumbent, isDone } = this.run;
    if (++this.programs === CHAIN.programs && !isDone && incumbent - bound > CHAIN.gap * Math.abs(incumbent))
      for (const branch of treeBranches(this.instance.cities, candidates)) program.add(branch);
    return program.count + candidates.count > before;
  }

  /** Adds the subtour rows that x violates. If it violates no row at all, its cost is a ceiling. */
  private separate(x: Float64Array): void {
    const nodes = this.instance.cities;
    const support = [...x.keys()].filter((e) => x[e] > LEAST_SUPPORT);
    const [from, to, costs] = [this.candidates.from.view(), this.candidates.to.view(), this.candidates.costs.view()];
    const pick = (values: ArrayLike<number>) => support.map((e) => values[e]);
    const cuts = findLightCuts(nodes, pick(from), pick(to), pick(x), 2 - FEASIBILITY);
    for (const side of cuts) this.program.add(side);
    const degrees = new Float64Array(nodes);
    for (const e of support) {
      degrees[from[e]] += x[e];
      degrees[to[e]] += x[e];
    }
    if (cuts.length > 0 || degrees.some((degree) => Math.abs(degree - 2) > FEASIBILITY)) return;
    this.run.offerCeiling(x.reduce((sum, share, e) => sum + Math.max(share, 0) * costs[e], 0));
    const paths = new PathSet(nodes);
    for (const e of support.sort((a, b) => x[b] - x[a])) paths.link(from[e], to[e]);
    this.roundedTour = paths.toTour(this.instance);
  }

  /** −L on the candidates. */
  private evaluate(penalties: Float64Array): Minorant {
    this.run.oracleCalls++;
    this.tree.spanCandidates(this.candidates, penalties, this.heap);
    const { value } = this.tree.value(penalties, this.excess);
    return { value: -value, subgradient: this.excess.map((excess) => -excess) };
  }

  private startCandidates(): CandidateEdges {
    const candidates = new CandidateEdges(this.instance);
    candidates.addTour(this.run.solution as Int32Array);
    this.neighbors.forEach(Infinity, (i, j) => candidates.add(i, j));
    return candidates;
  }

  /** Lets in the edges of the tree, which must span the whole graph, and those that are nearest to joining it. */
  private *addNearest(penalties: Float64Array): Steps<void> {
    this.tree.forEachEdge((i, j) => this.candidates.add(i, j));
    this.neighbors = (yield* this.tree.nearest(this.instance, penalties, LISTED_NEIGHBORS, this.run)) ?? this.neighbors;
    this.neighbors.forEach(this.program.count > 0 ? LATE_NEIGHBORS : CANDIDATE_NEIGHBORS, (i, j) =>
      this.candidates.add(i, j),
    );
  }

  private treeAsTour(): Int32Array {
    const paths = new PathSet(this.instance.cities);
    this.tree.forEachEdge((i, j) => paths.link(i, j));
    return paths.toTour(this.instance);
  }
}
