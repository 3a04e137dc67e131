import type { ConicProblem, Solution, Steps } from "@minorant/problem";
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
  readonly origin?: { readonly split: Split; readonly up: boolean };
}

/** A dive goes on while its bound lies in this lower share of the gap. */
const DIVE_SHARE = 0.3;
/** Without an incumbent, a dive gives way to the best node after this many steps for each integer variable. */
const DIVE_LENGTH = 2;

/**
 * Branch and bound on the continuous relaxation: best bound first with dives, pseudocost branching and reduced-cost
 * fixing. A node whose relaxation fails keeps its parent's bound, so the tree's bound is valid at any time.
 */
export class Tree {
  private readonly open = new NodeQueue<Node>();
  private readonly pseudocosts: Pseudocosts;
  private readonly integralCosts: boolean;
  private next: Node | undefined;
  private depth = 0;
  /** The least bound of the parts that were closed. */
  private closedBound = Infinity;

  /** `root` is the relaxation on the whole box. */
  constructor(
    private readonly state: SearchState,
    root: Solution,
  ) {
    const { problem } = state;
    this.pseudocosts = new Pseudocosts(problem.integers, problem.costs.length);
    this.integralCosts = hasIntegralCosts(problem);
    this.divide({ bound: this.tighten(state.boundOf(root)), changes: undefined }, state.box, root);
    this.publish();
  }

  get exhausted(): boolean {
    return !this.next && this.open.leastBound === Infinity;
  }

  /** Explores up to `count` nodes. */
  *explore(count: number): Steps<void> {
    const { state } = this;
    for (let left = count; left > 0 && !state.done && !this.exhausted; ) {
      const node = this.next ?? this.open.pop();
      this.next = undefined;
      if (!node) break;
      if (node.bound >= state.cutoff) this.close(node.bound);
      else {
        yield* this.visit(node);
        left--;
      }
      this.publish();
      yield* state.report();
    }
  }

  private *visit(node: Node): Steps<void> {
    const { state } = this;
    const box = this.boxOf(node);
    const solution = yield* state.relax(state.problem, box);
    if (state.watch.stop) return this.open.push(node);
    state.nodes++;
    const proven = state.boundOf(solution);
    if (node.origin) this.pseudocosts.record(node.origin.split, node.origin.up, proven - node.bound);
    const bound = Math.max(node.bound, this.tighten(proven));
    const { x } = solution;
    const { integers } = state.problem;
    if (x && bound < state.cutoff && integers.every((j) => Math.abs(x[j] - Math.round(x[j])) <= INTEGRALITY)) {
      if (integers.every((j) => box.lower[j] === box.upper[j])) state.offer(x);
      else yield* state.complete(x);
    }
    this.divide({ bound, changes: node.changes }, box, solution);
  }

  /** Closes a node whose relaxation is solved, or replaces it by its two children. */
  private divide({ bound, changes: inherited }: Node, parent: Box, solution: Solution): void {
    const { state } = this;
    const split = bound < state.cutoff ? this.pseudocosts.choose(parent, solution.x) : undefined;
    if (!split) {
      this.close(bound);
      return;
    }
    const changes = this.fixByReducedCosts(parent, solution, inherited);
    const { variable, floor, fraction } = split;
    const child = (up: boolean): Node => ({
      bound,
      changes: { variable, lower: up ? floor + 1 : -Infinity, upper: up ? Infinity : floor, earlier: changes },
      origin: { split, up },
    });
    const up = fraction >= 0.5;
    this.open.push(child(!up));
    const least = Math.min(bound, this.open.leastBound);
    const promising = !state.x || bound - least <= DIVE_SHARE * (state.value - least);
    if (promising && ++this.depth <= DIVE_LENGTH * state.problem.integers.length) this.next = child(up);
    else {
      this.open.push(child(up));
      this.depth = 0;
    }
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

  private boxOf(node: Node): Box {
    const [lower, upper] = [this.state.box.lower.slice(), this.state.box.upper.slice()];
    for (let change = node.changes; change; change = change.earlier) {
      lower[change.variable] = Math.max(lower[change.variable], change.lower);
      upper[change.variable] = Math.min(upper[change.variable], change.upper);
    }
    return { lower, upper };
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

  private publish(): void {
    this.state.treeBound = Math.min(this.closedBound, this.open.leastBound, this.next?.bound ?? Infinity);
  }
}

function hasIntegralCosts({ costs, integers, quadratic }: ConicProblem): boolean {
  const integer = new Set(integers);
  return !quadratic?.nonzeros && costs.every((cost, j) => cost === 0 || (integer.has(j) && Number.isInteger(cost)));
}
