import { type ConicProblem, INFINITE_BOUND } from "@minorant/problem";
import type { Point } from "../reductions/reduction.js";
import { largestSize } from "../vectors.js";
import type { OptimalitySystem } from "./optimality-system.js";

const LOWER = -1;
const INACTIVE = 0;
const UPPER = 1;

/** A bound of the start counts as active unless its slack exceeds its multiplier by this factor, for it may have moved. */
const SLACK_PER_PRICE = 1e3;
/** A violation or a wrong sign below this share of the largest unknown is rounding, and to follow it would cycle. */
const NOISE = 1e-12;

/** The factor that makes the objective one to minimise, with a largest curvature, or else a largest cost, of 1. */
export function objectiveWeight({ sense, quadratic, costs }: ConicProblem): number {
  const size = (quadratic && largestSize(quadratic.values)) || largestSize(costs) || 1;
  return (sense === "minimize" ? 1 : -1) / size;
}

/**
 * A guess at the active bounds of a quadratic program, and the point that belongs to it. The variables and then the rows
 * form one list. The unknown of a variable is its value, and that of a row is its multiplier, negated.
 */
export class ActiveSet {
  /** 1 for a variable between its bounds and for a row at one: the optimality conditions give their unknowns. */
  readonly chosen: Uint8Array;
  private readonly sides: Int8Array;
  private readonly variables: number;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly costs: Float64Array;
  private readonly unknowns: Float64Array;
  /** The reduced cost of each variable, and the activity of each row. */
  private readonly sums: Float64Array;
  private readonly targets: Float64Array;

  constructor(
    problem: ConicProblem,
    private readonly weight: number,
    private readonly system: OptimalitySystem,
    start: Point,
    activities: Float64Array,
  ) {
    const n = problem.costs.length;
    const order = n + activities.length;
    const joined = (first: Float64Array, second: Float64Array, factors = [1, 1]) => {
      const all = new Float64Array(order);
      for (let k = 0; k < first.length; k++) all[k] = factors[0] * first[k];
      for (let k = 0; k < second.length; k++) all[n + k] = factors[1] * second[k];
      return all;
    };
    this.variables = n;
    this.lower = joined(problem.lower, problem.rows.lower);
    this.upper = joined(problem.upper, problem.rows.upper);
    this.costs = joined(problem.costs, activities, [weight, 0]);
    this.unknowns = joined(start.x, start.duals.rows, [1, -weight]);
    this.sums = joined(start.duals.bounds, activities, [weight, 1]);
    this.targets = new Float64Array(order);
    this.chosen = new Uint8Array(order);
    this.sides = new Int8Array(order);
    for (let k = 0; k < order; k++) {
      const pull = SLACK_PER_PRICE * this.price(k);
      const isLower = this.lower[k] === this.upper[k] || this.slack(k, LOWER) < Math.max(pull, 0);
      this.place(k, isLower ? LOWER : this.slack(k, UPPER) < Math.max(-pull, 0) ? UPPER : INACTIVE);
    }
  }

  /** Moves to the optimum on the active bounds, whose equations the system has factorised. Returns false if there is none. */
  solve(): boolean {
    return this.system.solve(this.unknowns, this.costs, this.targets, this.sums);
  }

  /** Adds each bound that is violated, and drops each whose multiplier has the wrong sign. Returns how many there were. */
  update(): number {
    const { sides, unknowns, lower, upper } = this;
    const { scales } = this.system;
    let noise = 0;
    for (let k = 0; k < sides.length; k++) noise = Math.max(noise, (NOISE * Math.abs(unknowns[k])) / scales[k]);
    let changes = 0;
    for (let k = 0; k < sides.length; k++) {
      let side = sides[k];
      if (side === INACTIVE)
        side = this.slack(k, LOWER) < -noise ? LOWER : this.slack(k, UPPER) < -noise ? UPPER : side;
      else if (lower[k] < upper[k] && side * this.price(k) > noise) side = INACTIVE;
      if (side === sides[k]) continue;
      this.place(k, side);
      changes++;
    }
    return changes;
  }

  /** The point and its multipliers, without the violations and the wrong signs that are rounding. */
  point(): Point {
    const { variables: n, sides, unknowns, sums, lower, upper, weight } = this;
    const x = unknowns.slice(0, n);
    for (let j = 0; j < n; j++) x[j] = Math.max(lower[j], Math.min(x[j], upper[j]));
    const prices = new Float64Array(sides.length);
    for (let k = 0; k < sides.length; k++) {
      const price = k < n ? sums[k] : -unknowns[k];
      if (lower[k] === upper[k] || sides[k] * price < 0) prices[k] = price / weight;
    }
    const duals = { bounds: prices.slice(0, n), rows: prices.slice(n), conic: new Float64Array(0), semidefinite: [] };
    return { x, duals };
  }

  private place(k: number, side: number): void {
    const bound = side === INACTIVE ? 0 : side === LOWER ? this.lower[k] : this.upper[k];
    const isVariable = k < this.variables;
    this.sides[k] = side;
    this.chosen[k] = isVariable === (side === INACTIVE) ? 1 : 0;
    if (!isVariable) this.targets[k] = bound;
    if (!this.chosen[k]) this.unknowns[k] = bound;
  }

  /** The distance from a bound, in balanced units. */
  private slack(k: number, side: number): number {
    const bound = side === LOWER ? this.lower[k] : this.upper[k];
    if (side * bound >= INFINITE_BOUND) return Infinity;
    const scale = this.system.scales[k];
    return side * (k < this.variables ? (bound - this.unknowns[k]) / scale : (bound - this.sums[k]) * scale);
  }

  /** The multiplier in balanced units: positive at a lower bound. */
  private price(k: number): number {
    const scale = this.system.scales[k];
    return k < this.variables ? this.sums[k] * scale : -this.unknowns[k] / scale;
  }
}
