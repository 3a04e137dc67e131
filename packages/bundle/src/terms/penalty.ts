import { InputError } from "@minorant/core";
import type { SparseVector } from "@minorant/linalg";
import type { ModelBlock } from "@minorant/qp";

/** The factor is too small once the constraint's multiplier takes up this share of it, and too large below `IDLE`. */
const SATURATED = 0.9;
const IDLE = 0.1;
/** A factor that is too large falls to this multiple of the multiplier, but by no more than `MAX_FALL` at a time. */
const SPARE = 4;
const MAX_FALL = 10;
/** An adaptive factor grows in such steps, to at most a multiple of its first value. Beyond it, the objective is lost in rounding. */
const GROWTH = 4;
const MAX_GROWTH = 1e12;

/** Turns the model of f into that of max(0, f), by a zero cut in front, and adapts the factor. */
export class Penalty {
  /** The weight of f's cuts against the zero cut: the constraint's multiplier, over the factor. */
  share = 0;
  private readonly zero: SparseVector = { indices: new Int32Array(0), values: new Float64Array(0) };
  private trace = 1;

  /** `isSampled` is for a model of cuts. One that knows its function's curvature does not mind a steep penalty. */
  constructor(
    readonly isAdaptive: boolean,
    readonly firstFactor: number,
    private readonly isSampled: boolean,
  ) {}

  wrap(blocks: readonly ModelBlock[]): ModelBlock {
    if (blocks.length !== 1) throw new InputError("the model of a penalty must be a single block.");
    const [{ columns, values, start, ...cones }] = blocks;
    const total = start ? Array.from(start).reduce((sum, x) => sum + x, 0) : 0;
    this.trace = cones.trace;
    return {
      ...cones,
      columns: [this.zero, ...columns],
      values: [0, ...Array.from(values)],
      start: start && total > 0 ? [(1 - this.share) * total, ...Array.from(start, (x) => x * this.share)] : undefined,
    };
  }

  /** The multipliers of f's own model, from those of the wrapped block. */
  unwrap(multipliers: Float64Array, block: ModelBlock): Float64Array {
    const inner = multipliers.slice(1);
    const weight = innerTrace(inner, block);
    this.share = weight / (weight + multipliers[0]);
    if (weight > 0) return inner.map((x) => (x * this.trace) / weight);
    // With no weight on f any multipliers will do, and the first column alone lies in every kind of cone.
    inner[0] = this.trace;
    return inner;
  }

  get isSaturated(): boolean {
    return this.isAdaptive && this.share > SATURATED;
  }

  /** Whether an adaptive factor can grow no more. */
  isExhausted(factor: number): boolean {
    return this.isAdaptive && factor >= MAX_GROWTH * this.firstFactor;
  }

  /** The factor to try next, after a subproblem. One that ignores the constraint has a factor below its own accuracy. */
  raised(factor: number, isIgnored: boolean): number {
    if (!(this.isSaturated || isIgnored) || this.isExhausted(factor)) return factor;
    // The next subproblem starts from the same multiplier. From the same share, it could stay saturated at any factor.
    this.share /= GROWTH;
    return GROWTH * factor;
  }

  /**
   * The factor to go on with, after a step. A needlessly steep penalty slows the method down, so an active one comes
   * down towards its multiplier. An idle one says nothing about that, and only gives back what it has grown.
   */
  relaxed(factor: number, isDescentStep: boolean): number {
    if (!this.isAdaptive || this.share >= IDLE) return factor;
    if (this.share > 0 && this.isSampled) return factor * Math.max(SPARE * this.share, 1 / MAX_FALL);
    return isDescentStep ? Math.max(factor / 2, Math.min(factor, this.firstFactor)) : factor;
  }
}

/** The trace of multipliers that lack the block's first column. */
function innerTrace(x: Float64Array, { secondOrder = [], semidefinite = [] }: ModelBlock): number {
  let at = x.length;
  let trace = 0;
  for (const order of semidefinite.toReversed()) {
    // In svec form, the columns of the lower triangle get shorter by one, and each starts on the diagonal.
    for (let length = 1; length <= order; length++) {
      at -= length;
      trace += x[at];
    }
  }
  for (const dimension of secondOrder.toReversed()) {
    at -= dimension;
    trace += x[at];
  }
  while (at > 0) trace += x[--at];
  return trace;
}
