import type { Vector } from "@minorant/linalg";
import { atLeast } from "./at-least.js";
import type { ScaledStep } from "./scaled-step.js";

/** A block's visit ends once the spread of its heights has fallen to this share, as the other blocks will move them again. */
const SPREAD_SHARE = 0.3;
const FIRST_CAPACITY = 4;

/**
 * The columns of one block whose multipliers may move. Each enters as its difference from the first, the reference,
 * which is therefore the zero column with the value 0.
 */
export interface Simplex {
  readonly trace: number;
  readonly reference: Vector;
  count: number;
  capacity: number;
  /** Where its members start in the shared arrays, and where its Gram matrix of order `capacity` does. */
  first: number;
  gram: number;
}

/** The dual side of the coordinate method: the members of all simplices, in flat arrays for the sake of the sweeps. */
export class Simplices {
  readonly all: Simplex[] = [];
  members = 0;
  /** Each member's multiplier, and its position among its block's columns. */
  x = new Float64Array(0);
  positions = new Int32Array(0);
  private previous = new Float64Array(0);
  private values = new Float64Array(0);
  /** Each member's column in the `ScaledStep`. */
  private stored = new Int32Array(0);
  private grams = new Float64Array(0);
  private end = 0;
  private gramEnd = 0;
  /** The heights and the new multipliers of the simplex that is being visited. */
  private heights = new Float64Array(FIRST_CAPACITY);
  private moved = new Float64Array(FIRST_CAPACITY);

  constructor(private readonly primal: ScaledStep) {}

  clear(): void {
    for (const array of [this.x, this.previous, this.values]) array.fill(0, 0, this.end);
    this.grams.fill(0, 0, this.gramEnd);
    this.all.length = this.members = this.end = this.gramEnd = 0;
  }

  create(trace: number, reference: Vector, position: number, multiplier: number): Simplex {
    const simplex = { trace, reference, count: 0, capacity: 0, first: 0, gram: 0 };
    this.relocate(simplex, FIRST_CAPACITY);
    this.append(simplex, position, multiplier);
    this.all.push(simplex);
    return simplex;
  }

  /** `value` is relative to the reference's. The aggregate must already hold the column with this multiplier. */
  add(simplex: Simplex, position: number, column: Vector, value: number, multiplier: number): void {
    if (simplex.count === simplex.capacity) this.relocate(simplex, 2 * simplex.capacity);
    const { first, gram, capacity, count: last } = simplex;
    const { grams, stored, heights } = this;
    this.append(simplex, position, multiplier);
    this.values[first + last] = value;
    stored[first + last] = this.primal.store(column, simplex.reference);
    this.primal.gram(stored, first + 1, last, heights);
    for (let a = 1; a <= last; a++)
      grams[gram + last * capacity + a] = grams[gram + a * capacity + last] = heights[a - 1];
  }

  /** Σ xⱼ·valueⱼ. */
  value(): number {
    const { x, values, end } = this;
    let sum = 0;
    for (let k = 0; k < end; k++) sum += x[k] * values[k];
    return sum;
  }

  /** Follows `ScaledStep.extrapolate`. The multipliers may leave their simplices, and the next sweep brings them back. */
  extrapolate(momentum: number): void {
    const { x, previous, end } = this;
    for (let k = 0; k < end; k++) {
      const entry = x[k];
      x[k] = entry + momentum * (entry - previous[k]);
      previous[k] = entry;
    }
  }

  /** Maximises the dual function over one simplex after the other. */
  sweep(): void {
    const { x, values, stored, primal, heights, moved } = this;
    for (const simplex of this.all) {
      const { first, count } = simplex;
      heights[0] = 0;
      moved[0] = x[first];
      for (let a = 1; a < count; a++) {
        heights[a] = values[first + a] + primal.product(stored[first + a]);
        moved[a] = x[first + a];
      }
      for (let a = 0; a < count; a++) if (moved[a] < 0) this.fill(simplex, a);
      this.equalize(simplex);
      x[first] = moved[0];
      for (let a = 1; a < count; a++) {
        const change = moved[a] - x[first + a];
        if (change !== 0) primal.move(stored[first + a], change);
        x[first + a] = moved[a];
      }
    }
  }

  /** The duality gap, if the members were all the columns. */
  gap(): number {
    const { x, values, stored, primal } = this;
    let gap = 0;
    for (const { first, count, trace } of this.all) {
      let top = 0;
      for (let k = first + 1; k < first + count; k++) {
        const height = values[k] + primal.product(stored[k]);
        gap -= x[k] * height;
        if (height > top) top = height;
      }
      gap += trace * top;
    }
    return gap;
  }

  /** Makes a negative multiplier zero at the expense of the largest. */
  private fill(simplex: Simplex, member: number): void {
    const { moved } = this;
    for (let round = 0; round < simplex.count && moved[member] < 0; round++) {
      let largest = 0;
      for (let a = 1; a < simplex.count; a++) if (moved[a] > moved[largest]) largest = a;
      this.transfer(simplex, largest, member, Math.min(-moved[member], moved[largest]));
    }
  }

  /** Sequential minimal optimisation: weight moves to the highest member from the one where that gains most. */
  private equalize(simplex: Simplex): void {
    const { grams, heights, moved } = this;
    const { count, capacity, gram } = simplex;
    let enough = 0;
    for (let round = 0; round < 2 * count - 3; round++) {
      let to = 0;
      for (let a = 1; a < count; a++) if (heights[a] > heights[to]) to = a;
      const row = gram + to * capacity;
      let from = -1;
      let bestGain = 0;
      let bestAmount = 0;
      let spread = 0;
      for (let a = 0; a < count; a++) {
        const rise = heights[to] - heights[a];
        if (moved[a] <= 0 || rise <= 0) continue;
        if (rise > spread) spread = rise;
        const curvature = grams[row + to] - 2 * grams[row + a] + grams[gram + a * capacity + a];
        const amount = rise < curvature * moved[a] ? rise / curvature : moved[a];
        const gain = amount * (2 * rise - amount * curvature);
        if (gain <= bestGain) continue;
        from = a;
        bestGain = gain;
        bestAmount = amount;
      }
      if (from < 0 || spread <= enough) return;
      if (round === 0) enough = SPREAD_SHARE * spread;
      this.transfer(simplex, from, to, bestAmount);
    }
  }

  private transfer({ count, capacity, gram }: Simplex, from: number, to: number, amount: number): void {
    const { grams, heights, moved } = this;
    const source = gram + from * capacity;
    const destination = gram + to * capacity;
    moved[from] -= amount;
    moved[to] += amount;
    for (let a = 1; a < count; a++) heights[a] -= amount * (grams[destination + a] - grams[source + a]);
  }

  private append(simplex: Simplex, position: number, multiplier: number): void {
    const at = simplex.first + simplex.count++;
    this.positions[at] = position;
    this.x[at] = this.previous[at] = multiplier;
    this.members++;
  }

  /** Moves a simplex to the end of the arrays, and leaves zeros behind. */
  private relocate(simplex: Simplex, capacity: number): void {
    const { first, count, gram } = simplex;
    this.reserve(capacity);
    for (let a = 0; a < count; a++) {
      const row = gram + a * simplex.capacity;
      this.grams.copyWithin(this.gramEnd + a * capacity, row, row + count);
    }
    if (count > 0) {
      for (const array of [this.x, this.previous, this.values, this.positions, this.stored]) {
        array.copyWithin(this.end, first, first + count).fill(0, first, first + count);
      }
    }
    simplex.capacity = capacity;
    simplex.first = this.end;
    simplex.gram = this.gramEnd;
    this.end += capacity;
    this.gramEnd += capacity * capacity;
  }

  private reserve(capacity: number): void {
    const length = this.end + capacity;
    this.x = atLeast(this.x, length);
    this.previous = atLeast(this.previous, length);
    this.values = atLeast(this.values, length);
    this.positions = atLeast(this.positions, length);
    this.stored = atLeast(this.stored, length);
    this.grams = atLeast(this.grams, this.gramEnd + capacity * capacity);
    this.heights = atLeast(this.heights, capacity);
    this.moved = atLeast(this.moved, capacity);
  }
}
