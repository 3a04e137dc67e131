import type { ConicProblem } from "@minorant/problem";
import type { Simplex } from "../simplex/simplex.js";
import { clamp, dot } from "../vectors.js";
import type { BoundChange, NodeBounds } from "./node-bounds.js";
import { OpenBranches } from "./open-branches.js";

/** A value this near a whole number counts as one. It is small, so that a large coefficient cannot exploit it. */
const INTEGRALITY = 1e-9;
/** The share of a new observation in a pseudocost. The costs change from call to call, so old ones must fade. */
const LEARNING_RATE = 0.25;
/** The most variables without pseudocosts whose branches are tried out at one node. */
const MAX_TRIALS = 8;
/** A bound that is more steps away would cut off nothing, and may rest on a reduced cost that is noise. */
const MAX_STEPS = 1000;
/** The best points that are returned. Each is a cut for the master. */
const MAX_POINTS = 3;
/** What a node costs at the least. In a tiny block the simplex method's arithmetic is a small part of that. */
const NODE_WORK = 5000;

/** A branch: integer variable number `index` goes down or up from `value`, in a node whose bound was `bound`. */
interface Branch {
  readonly index: number;
  readonly isUp: boolean;
  readonly value: number;
  readonly bound: number;
  readonly node: BoundChange | undefined;
}

/**
 * Branch and bound with pseudocosts and reduced-cost fixing, and with no cuts and no presolve. It suits a small block
 * that is solved again and again: a good point and the pseudocosts are known from the last time. Each node goes on
 * from the basis that the node before it left.
 */
export class Search {
  /** The best one first. */
  readonly points: Float64Array[] = [];
  /** The least bound of the nodes that have been closed or given up. */
  private bound = Infinity;
  private readonly values: Float64Array;
  private readonly open: OpenBranches<Branch>;
  private workLimit = 0;
  private isComplete = true;

  /** `simplex` has just solved the relaxation. `best` is the value of the start, if there is one. */
  constructor(
    private readonly simplex: Simplex,
    private readonly problem: ConicProblem,
    private readonly bounds: NodeBounds,
    private readonly pseudocosts: Float32Array,
    private readonly gap: number,
    private best: number,
  ) {
    this.values = new Float64Array(problem.integers.length);
    this.open = new OpenBranches(2 * problem.integers.length);
  }

  /** Searches until the gap is closed or the work is spent, or for so many seconds. */
  run(work: number, timeLimit: number): { bound: number; best: number; isComplete: boolean } {
    const { simplex } = this;
    this.workLimit = simplex.work + work;
    const deadline = performance.now() + 1000 * timeLimit;
    let nodesLeft = work / NODE_WORK;
    const mayGoOn = () => simplex.work < this.workLimit && nodesLeft-- > 0 && performance.now() < deadline;
    this.expand(simplex.bound);
    for (let branch = this.open.next(); branch; branch = this.open.next()) {
      let { bound } = branch;
      if (bound < this.cutoff) bound = mayGoOn() ? this.solve(branch) : Number.NaN;
      if (bound < this.cutoff) this.expand(bound);
      else this.bound = Math.min(this.bound, Number.isNaN(bound) ? branch.bound : bound);
      if (Number.isNaN(bound)) this.isComplete = false;
    }
    return { bound: Math.min(this.bound, this.best), best: this.best, isComplete: this.isComplete };
  }

  private get cutoff(): number {
    return this.best - this.gap;
  }

  /** The bound of a branch, or NaN if its relaxation could not be solved. */
  private solve({ index, isUp, value, bound, node }: Branch): number {
    const { simplex, pseudocosts, bounds } = this;
    bounds.moveTo(node);
    const j = this.problem.integers[index];
    if (isUp) bounds.restrict(j, Math.ceil(value), bounds.upper[j]);
    else bounds.restrict(j, bounds.lower[j], Math.floor(value));
    bounds.propagateFrom(j);
    const outcome = simplex.solve(this.workLimit - simplex.work, this.cutoff);
    if (outcome === "paused" || outcome === "unbounded") return Number.NaN;
    const reached = outcome === "infeasible" ? Infinity : Math.max(bound, simplex.bound);
    const gain = Math.min(reached, this.best) - bound;
    if (gain < Infinity) {
      const rate = gain / Math.max(isUp ? Math.ceil(value) - value : value - Math.floor(value), 0.01);
      const place = 2 * index + Number(isUp);
      pseudocosts[place] = Number.isNaN(pseudocosts[place])
        ? rate
        : pseudocosts[place] + LEARNING_RATE * (rate - pseudocosts[place]);
    }
    return reached;
  }

  /** Takes the solved node's point if it is integral, and else opens two branches. */
  private expand(bound: number): void {
    const fractional = this.readNode();
    if (fractional.length === 0) {
      this.accept(bound);
      return;
    }
    const node = this.bounds.current;
    const index = this.choose(fractional, bound, node);
    const value = this.values[index];
    // A step up settles more: of several choices it makes one, where a step down only rules one out.
    this.open.add({ index, isUp: false, value, bound, node }, { index, isUp: true, value, bound, node });
  }

  /** Returns the fractional variables, and holds back those that cannot move far without passing the best value. */
  private readNode(): number[] {
    const { simplex, bounds, values } = this;
    const { lower, upper } = bounds;
    const { integers } = this.problem;
    const room = this.best - simplex.bound;
    const fractional: number[] = [];
    for (let index = 0; index < integers.length; index++) {
      const j = integers[index];
      if (lower[j] === upper[j]) {
        values[index] = lower[j];
        continue;
      }
      const value = clamp(simplex.value(j), lower[j], upper[j]);
      values[index] = value;
      if (Math.abs(value - Math.round(value)) > INTEGRALITY) {
        fractional.push(index);
        continue;
      }
      const rate = simplex.reducedCost(j);
      if (!(Math.abs(rate) * Math.min(upper[j] - lower[j], MAX_STEPS) > room) || room < 0) continue;
      const steps = Math.floor(room / Math.abs(rate));
      if (rate > 0 && value === lower[j]) bounds.restrict(j, value, value + steps);
      else if (rate < 0 && value === upper[j]) bounds.restrict(j, value - steps, value);
    }
    return fractional;
  }

  private accept(bound: number): void {
    const { integers, costs } = this.problem;
    const x = this.simplex.point();
    for (let index = 0; index < integers.length; index++) x[integers[index]] = Math.round(this.values[index]) + 0;
    this.bound = Math.min(this.bound, bound);
    const value = dot(costs, x);
    if (value >= this.best) return;
    this.best = value;
    if (this.points.unshift(x) > MAX_POINTS) this.points.pop();
  }

  /** The variable with the largest product of the gains that its two branches promise. */
  private choose(fractional: readonly number[], bound: number, node: Branch["node"]): number {
    const { pseudocosts, values } = this;
    const least = 1e-9 * Math.abs(bound) + Number.MIN_VALUE ** 0.25;
    let trials = fractional.length > 1 ? MAX_TRIALS : 0;
    let chosen = fractional[0];
    let bestScore = 0;
    for (const index of fractional) {
      const value = values[index];
      if (Number.isNaN(pseudocosts[2 * index] + pseudocosts[2 * index + 1]) && trials-- > 0) {
        const reached = [false, true].map((isUp) => this.solve({ index, isUp, value, bound, node }));
        if (reached.some((side) => side >= this.cutoff)) return index;
      }
      const down = (pseudocosts[2 * index] || 0) * (value - Math.floor(value));
      const up = (pseudocosts[2 * index + 1] || 0) * (Math.ceil(value) - value);
      const score = Math.max(down, least) * Math.max(up, least);
      if (score <= bestScore) continue;
      bestScore = score;
      chosen = index;
    }
    return chosen;
  }
}
