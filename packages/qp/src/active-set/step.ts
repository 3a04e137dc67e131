import { addVector } from "@minorant/linalg";
import type { Subproblem } from "../subproblem.js";
import type { Column, ColumnStore } from "./columns.js";
import { PiecewiseLineSearch } from "./line-search.js";

/** s is formed again once sums this many times larger than its present terms have gone into it. */
const MAX_TRAFFIC = 100;

function magnitude(columns: readonly Column[]): number {
  let sum = 0;
  for (const { coefficient, norm } of columns) sum += Math.abs(coefficient) * norm;
  return sum;
}

/**
 * The primal side of the active-set method. For the aggregate s of the columns, the best step within the bounds is
 * dᵢ = clip(−sᵢ / (weight·Dᵢ)). So bounds need no multipliers of their own, and any number can change at once.
 */
export class ClippedStep {
  /** 1/Dᵢ. */
  readonly inverseDiagonal: Float64Array;
  /** Pointers to d, to s, and to the direction z in which s moves. */
  readonly step: number;
  private readonly aggregate: number;
  private readonly direction: number;
  private readonly search: PiecewiseLineSearch;
  private weight = 1;
  /** The largest 1/Dᵢ of a free coordinate. One at a bound has no rounding error. */
  private largestInverse = 1;
  private bounds: Subproblem["bounds"];
  /** The size of the largest sum that has gone into s. */
  private traffic = 0;
  /** s'd and ‖d‖. */
  slope = 0;
  length = 0;

  constructor(private readonly store: ColumnStore) {
    this.inverseDiagonal = new Float64Array(store.dimension);
    this.step = store.allocate();
    this.aggregate = store.allocate();
    this.direction = store.allocate();
    this.search = new PiecewiseLineSearch(2 * store.dimension);
  }

  setDiagonal(diagonal: Float64Array | undefined): void {
    const { inverseDiagonal } = this;
    for (let i = 0; i < inverseDiagonal.length; i++) inverseDiagonal[i] = diagonal ? 1 / diagonal[i] : 1;
  }

  /** How long the step could be if the terms of s did not cancel. The rounding error of d is proportional to it. */
  get reach(): number {
    return (this.traffic * this.largestInverse) / this.weight;
  }

  /**
   * Forms s from the multipliers. From here on s is only moved, so that the rounding error of a
   * move is that of its own size. A step far shorter than the columns can then still be accurate.
   */
  start(active: readonly Column[], { weight, bounds, costs }: Subproblem): void {
    this.weight = weight;
    this.bounds = bounds;
    for (const column of active) column.coefficient = column.multiplier;
    this.store.combine(active, this.aggregate);
    this.traffic = magnitude(active);
    if (costs) addVector(1, costs, this.store.view(this.aggregate));
  }

  /** Computes d, and returns the coordinates that have become free or fixed against `scale`, which is 0 for a fixed one. */
  clip(scale: Float64Array): number[] {
    const { store, bounds, inverseDiagonal } = this;
    const s = store.view(this.aggregate);
    const d = store.view(this.step);
    const size = -1 / this.weight;
    const flipped: number[] = [];
    let largestInverse = 0;
    for (let i = 0; i < d.length; i++) {
      let x = size * s[i] * inverseDiagonal[i];
      let free = true;
      if (bounds && (x <= bounds.lower[i] || x >= bounds.upper[i])) {
        const bound = x <= bounds.lower[i] ? bounds.lower[i] : bounds.upper[i];
        // Exactly on the bound, a coordinate stays what it was.
        free = x === bound && scale[i] !== 0 && bounds.lower[i] < bounds.upper[i];
        x = bound;
      }
      d[i] = x;
      if (free && inverseDiagonal[i] > largestInverse) largestInverse = inverseDiagonal[i];
      if (free === (scale[i] === 0)) flipped.push(i);
    }
    this.largestInverse = largestInverse;
    const { kernels } = store.heap;
    this.slope = kernels.dot(store.length, this.aggregate, this.step);
    this.length = Math.sqrt(kernels.dot(store.length, this.step, this.step));
    return flipped;
  }

  /**
   * Moves s along Σ coefficient · column to the minimum of the dual function, by at most `limit`, and returns how far.
   * `slope` is the dual's derivative, and `curvature` the part of its second derivative that does not come from s.
   */
  advance(columns: readonly Column[], slope: number, curvature: number, limit: number): number {
    const { store, bounds, inverseDiagonal, search } = this;
    store.combine(columns, this.direction);
    const s = store.view(this.aggregate);
    const z = store.view(this.direction);
    const size = -1 / this.weight;
    for (let i = 0; i < z.length; i++) {
      const speed = size * z[i] * inverseDiagonal[i];
      if (speed === 0) continue;
      const bend = -speed * z[i];
      if (!bounds) {
        curvature += bend;
        continue;
      }
      // The coordinate is free between these two times.
      const x = size * s[i] * inverseDiagonal[i];
      const enter = ((speed > 0 ? bounds.lower[i] : bounds.upper[i]) - x) / speed;
      const leave = ((speed > 0 ? bounds.upper[i] : bounds.lower[i]) - x) / speed;
      if (leave <= 0 || enter >= limit || enter === leave) continue;
      if (enter <= 0) curvature += bend;
      else search.addBreakpoint(enter, bend);
      if (leave < limit) search.addBreakpoint(leave, -bend);
    }
    const t = search.minimize(slope, curvature, limit);
    if (!Number.isFinite(t)) return t;
    store.heap.kernels.addScaled(store.length, t, this.direction, this.aggregate);
    this.traffic = Math.max(this.traffic, t * magnitude(columns));
    return t;
  }

  /** Whether s has been through terms so much larger than its present ones that it must be formed again. */
  hasDrifted(active: readonly Column[]): boolean {
    for (const column of active) column.coefficient = column.multiplier;
    return this.traffic > MAX_TRAFFIC * magnitude(active);
  }

  /** s + weight·D·d on the coordinates at a bound. */
  boundMultipliers(scale: Float64Array): Float64Array {
    const multipliers = new Float64Array(scale.length);
    if (!this.bounds) return multipliers;
    const s = this.store.view(this.aggregate);
    const d = this.store.view(this.step);
    for (let i = 0; i < d.length; i++) {
      if (scale[i] === 0) multipliers[i] = s[i] + (this.weight * d[i]) / this.inverseDiagonal[i];
    }
    return multipliers;
  }
}
