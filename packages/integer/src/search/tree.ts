import type { Steps } from "@minorant/core";
import type { ConicProblem, Solution } from "@minorant/problem";
import { dive } from "./dive.js";
import { NodeQueue } from "./node-queue.js";
import { Pseudocosts, type Split } from "./pseudocosts.js";
import { type Box, INTEGRALITY, type SearchState } from "./state.js";

/** New bounds of one variable, on top of the earlier changes. Nodes share their ancestors' changes. */
interface Change {
  readonly variable: number;
  readonly lower: number;
  readonly upper: number;
  readonly earlier: Change | undefined;
}

interface Node {
  readonly bound: number;
  readonly changes: Change | undefined;
  /** The split that made it, and the parent's value, unless its gain is on record already. */
  readonly origin?: { readonly split: Split; readonly up: boolean; readonly from: number };
}

/** A split, with the bounds of its lower and its upper child if it was tried out. */
interface Branching {
  readonly split: Split;
  readonly bounds?: readonly number[];
}

/** A dive goes on while its bound lies in this lower share of the gap. */
const DIVE_SHARE = 0.3;
/** Without an incumbent, a dive gives way to the best node after this many steps for each integer variable. */
const DIVE_LENGTH = 2;
/** Trials may take this many relaxations, and this share of all. */
const TRIALS = { first: 100, share: 0.5 };

/**
 * Branch and bound on the continuous relaxation: best bound first with dives, reliability branching and reduced-cost
 * fixing. A node whose relaxation fails keeps its parent's bound, so the tree's bound is valid at any time.
 */
export class Tree {
  private readonly open = new NodeQueue<Node>();
  private readonly pseudocosts: Pseudocosts;
  private readonly integralCosts: boolean;
  private next: Node | undefined;
  private depth = 0;
  /** The bound before each relaxation. */
  private readonly history: number[] = [];
  /** The relaxations that went to trials of splits. */
  private trials = 0;
  /** The least bound of the parts that were closed. */
  private closedBound = Infinity;

  constructor(private readonly state: SearchState) {
    const { problem } = state;
    this.pseudocosts = new Pseudocosts(problem.integers, problem.costs.length);
    this.integralCosts = hasIntegralCosts(problem);
  }

  /** `root` is the relaxation on the whole box. */
  *start(root: Solution): Steps<void> {
    const { state } = this;
    state.treeBound = this.tighten(state.boundOf(root));
    if (root.x && !state.done) yield* state.complete(root.x);
    if (root.x) yield* dive(state, root.x);
    yield* this.divide({ bound: state.treeBound, changes: undefined }, state.box, root);
    yield* this.publish();
  }

  /** The relaxations that were solved. */
  get work(): number {
    return this.history.length;
  }

  /** The bound as it was after so much work. */
  boundAfter(work: number): number {
    return this.history[Math.ceil(work)] ?? this.state.treeBound;
  }

  /** Explores nodes until the work has reached `total`. */
  *explore(total: number): Steps<void> {
    const { state } = this;
    while (this.work < total && !state.done) {
      const node = this.next ?? this.open.pop();
      this.next = undefined;
      if (!node) break;
      if (node.bound >= state.cutoff) this.close(node.bound);
      else yield* this.visit(node);
      yield* this.publish();
    }
  }

  private *visit(node: Node): Steps<void> {
    const { state } = this;
    const box = boxOf(state.box, node.changes);
    const solution = yield* this.relax(box);
    if (state.watch.stop) return this.open.push(node);
    state.nodes++;
    const proven = state.boundOf(solution);
    if (node.origin) this.pseudocosts.record(node.origin.split, node.origin.up, proven - node.origin.from);
    yield* this.divide({ bound: Math.max(node.bound, this.tighten(proven)), changes: node.changes }, box, solution);
  }

  /** Solves the relaxation, and offers its point if that is integral. */
  private *relax(box: Box): Steps<Solution> {
    const { state } = this;
    const { integers } = state.problem;
    this.history.push(state.treeBound);
    const solution = yield* state.relax(state.problem, box);
    const { x } = solution;
    if (!x || state.watch.stop || this.tighten(state.boundOf(solution)) >= state.cutoff) return solution;
    if (integers.every((j) => box.lower[j] === box.upper[j])) state.offer(x);
    else if (integers.every((j) => Math.abs(x[j] - Math.round(x[j])) <= INTEGRALITY)) yield* state.complete(x);
    return solution;
  }

  /** Closes a node whose relaxation is solved, or replaces it by its two children. */
  private *divide({ bound, changes: inherited }: Node, parent: Box, solution: Solution): Steps<void> {
    const { state } = this;
    const from = state.boundOf(solution);
    const branching = bound < state.cutoff ? yield* this.choose(parent, from, solution.x) : undefined;
    if (!branching) return this.close(bound);
    const changes = this.fixByReducedCosts(parent, solution, inherited);
    const { split, bounds } = branching;
    const [down, up] = [false, true].map(
      (up): Node => ({
        bound: Math.max(bound, this.tighten(bounds?.[Number(up)] ?? bound)),
        changes: changeOf(split, up, changes),
        ...(!bounds && { origin: { split, up, from } }),
      }),
    );
    const goesUp = down.bound >= state.cutoff || (up.bound < state.cutoff && split.fraction >= 0.5);
    const [first, second] = goesUp ? [up, down] : [down, up];
    this.open.push(second);
    const least = Math.min(first.bound, this.open.leastBound);
    const promising = !state.x || first.bound - least <= DIVE_SHARE * (state.value - least);
    if (promising && ++this.depth <= DIVE_LENGTH * state.problem.integers.length) this.next = first;
    else {
      this.open.push(first);
      this.depth = 0;
    }
  }

  /** Reliability branching (Achterberg, Koch and Martin): the best splits without a history are tried out first. */
  private *choose(box: Box, bound: number, x?: Float64Array): Steps<Branching | undefined> {
    const { pseudocosts, state } = this;
    const tried = new Map<number, number[]>();
    for (const split of x && Number.isFinite(bound) ? pseudocosts.unreliable(box, x) : []) {
      if (state.watch.stop || this.trials >= TRIALS.first + TRIALS.share * this.work) break;
      const bounds: number[] = [];
      for (const up of [false, true]) {
        bounds.push(state.boundOf(yield* this.relax(boxOf(box, changeOf(split, up)))));
        pseudocosts.record(split, up, bounds[Number(up)] - bound);
        this.trials++;
      }
      if (Math.max(...bounds) >= state.cutoff) return { split, bounds };
      tried.set(split.variable, bounds);
    }
    const split = pseudocosts.choose(box, x);
    return split && { split, bounds: tried.get(split.variable) };
  }

  /** By weak duality a step d off a bound with multiplier z costs at least |z|·d, so long steps cannot pay. */
  private fixByReducedCosts({ lower, upper }: Box, solution: Solution, inherited?: Change): Change | undefined {
    const { state } = this;
    const proven = state.boundOf(solution);
    const slack = state.value - proven;
    let changes = inherited;
    if (!solution.duals || !(slack > 0 && slack < Infinity)) return changes;
    for (const variable of state.problem.integers) {
      const multiplier = state.sign * solution.duals.bounds[variable];
      const reach = Math.floor(slack / Math.abs(multiplier));
      const held = multiplier > 0 ? lower[variable] : upper[variable];
      if (!(reach < upper[variable] - lower[variable] && Number.isFinite(held))) continue;
      changes = { variable, lower: held - reach, upper: held + reach, earlier: changes };
    }
    return changes;
  }

  /** With integral costs the objective, less its offset, is a whole number. */
  private tighten(bound: number): number {
    if (!this.integralCosts || !Number.isFinite(bound)) return bound;
    const offset = this.state.sign * this.state.problem.offset;
    return Math.max(bound, offset + Math.ceil(bound - offset - INTEGRALITY * (1 + Math.abs(bound) + Math.abs(offset))));
  }

  private close(bound: number): void {
    this.closedBound = Math.min(this.closedBound, bound);
    this.depth = 0;
  }

  private publish(): Steps<void> {
    this.state.treeBound = Math.min(this.closedBound, this.open.leastBound, this.next?.bound ?? Infinity);
    return this.state.report();
  }
}

function changeOf({ variable, floor }: Split, up: boolean, earlier?: Change): Change {
  return { variable, lower: up ? floor + 1 : -Infinity, upper: up ? Infinity : floor, earlier };
}

function boxOf(within: Box, changes: Change | undefined): Box {
  const [lower, upper] = [within.lower.slice(), within.upper.slice()];
  for (let change = changes; change; change = change.earlier) {
    lower[change.variable] = Math.max(lower[change.variable], change.lower);
    upper[change.variable] = Math.min(upper[change.variable], change.upper);
  }
  return { lower, upper };
}

function hasIntegralCosts({ costs, integers, quadratic }: ConicProblem): boolean {
  const integer = new Set(integers);
  return !quadratic?.nonzeros && costs.every((cost, j) => cost === 0 || (integer.has(j) && Number.isInteger(cost)));
}
