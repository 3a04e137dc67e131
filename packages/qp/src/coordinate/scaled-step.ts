import { addVector, entryCount, type Vector } from "@minorant/linalg";
import type { Subproblem } from "../subproblem.js";
import { atLeast } from "./at-least.js";

/**
 * The primal side of the coordinate method, in variables that are scaled so that the proximal term is ‖d‖²/2.
 * For the aggregate s of the columns, the best step within the bounds is d = clip(−s).
 * It also stores the scaled columns, one after the other. Column c has the entries from `starts[c]` to `starts[c + 1]`.
 */
export class ScaledStep {
  /** 1/√(weight·Dᵢ): a step's entry over its scaled one. */
  private readonly scale: Float64Array;
  /** −s, its value before the last sweep, and d. Without bounds, d is the same array as −s. */
  private readonly target: Float64Array;
  private readonly previous: Float64Array;
  private readonly step: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly hasBounds: boolean;
  /** All zeros between two calls. */
  private readonly work: Float64Array;
  private count = 0;
  private starts = new Int32Array(1);
  private indices = new Int32Array(0);
  private values = new Float64Array(0);

  constructor(
    readonly dimension: number,
    hasBounds: boolean,
  ) {
    const vector = () => new Float64Array(dimension);
    this.hasBounds = hasBounds;
    this.scale = vector();
    this.target = vector();
    this.previous = vector();
    this.work = vector();
    this.step = hasBounds ? vector() : this.target;
    this.lower = hasBounds ? vector() : this.work;
    this.upper = hasBounds ? vector() : this.work;
  }

  fits({ dimension, bounds }: Subproblem): boolean {
    return dimension === this.dimension && this.hasBounds === (bounds !== undefined);
  }

  /** The entries of all stored columns. */
  get entries(): number {
    return this.starts[this.count];
  }

  /** Forgets the columns, and takes the scales and the bounds of a subproblem. */
  reset({ weight, metric: { diagonal }, bounds }: Subproblem): void {
    const { scale } = this;
    this.count = 0;
    for (let i = 0; i < scale.length; i++) {
      scale[i] = 1 / Math.sqrt(diagonal ? weight * diagonal[i] : weight);
      if (!bounds) continue;
      this.lower[i] = bounds.lower[i] / scale[i];
      this.upper[i] = bounds.upper[i] / scale[i];
    }
  }

  /** s in the problem's own variables. */
  aggregate(): Float64Array {
    const { target, scale } = this;
    const aggregate = new Float64Array(target.length);
    for (let i = 0; i < target.length; i++) aggregate[i] = -target[i] / scale[i];
    return aggregate;
  }

  setAggregate(aggregate: Float64Array): void {
    const { target, previous, scale } = this;
    for (let i = 0; i < target.length; i++) previous[i] = target[i] = -aggregate[i] * scale[i];
    this.extrapolate(0);
  }

  /** Stores column − reference, and returns its number. Cuts of one function often differ in only a few entries. */
  store(column: Vector, reference?: Vector): number {
    const { work } = this;
    this.reserve(entryCount(column) + (reference ? entryCount(reference) : 0));
    addVector(1, column, work);
    if (reference) addVector(-1, reference, work);
    const end = this.gather(column, this.entries);
    this.starts[this.count + 1] = reference ? this.gather(reference, end) : end;
    return this.count++;
  }

  /** column'd. */
  product(column: number): number {
    return this.dot(column, this.step);
  }

  /** Writes the products of the last of `count` columns, listed from `first` on, with each of them. */
  gram(columns: Int32Array, first: number, count: number, into: Float64Array): void {
    const { indices, values, work } = this;
    const start = this.starts[columns[first + count - 1]];
    const end = this.starts[columns[first + count - 1] + 1];
    for (let k = start; k < end; k++) work[indices[k]] = values[k];
    for (let a = 0; a < count; a++) into[a] = this.dot(columns[first + a], work);
    for (let k = start; k < end; k++) work[indices[k]] = 0;
  }

  /** s += change · column. */
  move(column: number, change: number): void {
    const { indices, values, target, step, lower, upper } = this;
    const end = this.starts[column + 1];
    if (!this.hasBounds) {
      for (let k = this.starts[column]; k < end; k++) target[indices[k]] -= change * values[k];
      return;
    }
    for (let k = this.starts[column]; k < end; k++) {
      const i = indices[k];
      const entry = target[i] - change * values[k];
      target[i] = entry;
      step[i] = Math.min(Math.max(entry, lower[i]), upper[i]);
    }
  }

  /** Moves s on by `momentum` times what it has moved since the last call. */
  extrapolate(momentum: number): void {
    const { target, previous, step, lower, upper } = this;
    for (let i = 0; i < target.length; i++) {
      const entry = target[i];
      target[i] = entry + momentum * (entry - previous[i]);
      previous[i] = entry;
    }
    if (!this.hasBounds) return;
    for (let i = 0; i < target.length; i++) {
      const entry = target[i];
      step[i] = Math.min(Math.max(entry, lower[i]), upper[i]);
    }
  }

  /** s'd and ‖d‖². */
  measure(): { slope: number; square: number } {
    const { target, step } = this;
    let slope = 0;
    let square = 0;
    for (let i = 0; i < step.length; i++) {
      slope -= target[i] * step[i];
      square += step[i] * step[i];
    }
    return { slope, square };
  }

  /** Writes d in the problem's own variables. */
  unscale(into: Float64Array): void {
    const { step, scale } = this;
    for (let i = 0; i < into.length; i++) into[i] = step[i] * scale[i];
  }

  private dot(column: number, x: Float64Array): number {
    const { indices, values } = this;
    let sum = 0;
    for (let k = this.starts[column], end = this.starts[column + 1]; k < end; k++) sum += values[k] * x[indices[k]];
    return sum;
  }

  /** Takes the nonzeros of `work` within a vector's pattern into the store at `end`, and returns the new end. */
  private gather(pattern: Vector, from: number): number {
    const { work, scale, indices, values } = this;
    const listed = pattern instanceof Float64Array ? undefined : pattern.indices;
    let end = from;
    for (let k = 0, count = entryCount(pattern); k < count; k++) {
      const i = listed ? listed[k] : k;
      if (work[i] === 0) continue;
      indices[end] = i;
      values[end++] = work[i] * scale[i];
      work[i] = 0;
    }
    return end;
  }

  private reserve(entries: number): void {
    this.starts = atLeast(this.starts, this.count + 2);
    this.indices = atLeast(this.indices, this.entries + entries);
    this.values = atLeast(this.values, this.entries + entries);
  }
}
