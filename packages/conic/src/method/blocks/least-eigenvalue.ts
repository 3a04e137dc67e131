import type { Work } from "@minorant/core";
import { Random } from "@minorant/matrix";
import type { BlockMemory } from "./memory.js";

/** Fewer steps than this may not have met the end of the spectrum at all, and more gain too little. */
const MIN_STEPS = 5;
const MAX_STEPS = 40;
/** Halvings of the interval that holds a Ritz value. */
const BISECTIONS = 30;
/** From this order on, a step takes a millisecond. */
const LONG_ORDER = 1000;

/** The lower end of a spectrum by the method of Lanczos, as Toh (2002) uses it for the length of a step. */
export class LeastEigenvalue {
  private readonly start: Float64Array;
  private readonly diagonal = new Float64Array(MAX_STEPS);
  private readonly beside = new Float64Array(MAX_STEPS);

  constructor(private readonly memory: BlockMemory) {
    const largest = memory.blocks.reduce((top, { order }) => Math.max(top, order), 0);
    this.start = new Random(1).normalMatrix(largest, 1).data;
  }

  /**
   * The least Ritz value minus its residual, or `ceiling` < 0 if that is less. It is most likely below the least eigenvalue,
   * by no more than the share `accuracy`. `apply` takes pointers.
   */
  *below(ceiling: number, accuracy: number, order: number, apply: (x: number, into: number) => void): Work<number> {
    const { diagonal, beside } = this;
    const { kernels, f64 } = this.memory.heap;
    let [previous, current, next] = this.memory.lanczos;
    f64.set(this.start.subarray(0, order), next / 8);
    let norm = Math.sqrt(kernels.dot(order, next, next));
    for (let steps = 1; ; steps++) {
      [previous, current] = [current, previous];
      f64.fill(0, current / 8, current / 8 + order);
      kernels.addScaled(order, 1 / norm, next, current);
      apply(current, next);
      if (steps > 1) kernels.addScaled(order, -norm, previous, next);
      diagonal[steps - 1] = kernels.dot(order, current, next);
      kernels.addScaled(order, -diagonal[steps - 1], current, next);
      norm = Math.sqrt(kernels.dot(order, next, next));
      beside[steps - 1] = norm;
      if (!(norm < Infinity)) return -Infinity;
      const isLast = steps === MAX_STEPS || norm <= 1e-12 * -ceiling;
      if (steps < Math.min(MIN_STEPS, order) && !isLast) continue;
      const value = this.leastRitzValue(steps);
      const residual = norm * this.lastComponent(steps, value);
      // Far above the ceiling, a rough value shows that it does not matter.
      const allowed = Math.max(-accuracy * Math.min(value, ceiling), (value - ceiling) / 4);
      if (residual <= allowed || isLast) return Math.min(ceiling, value - Math.min(residual, allowed));
      if (order >= LONG_ORDER) yield;
    }
  }

  /** Just below the least eigenvalue of the tridiagonal matrix T, which is where T − λI stops being definite. */
  private leastRitzValue(size: number): number {
    const { diagonal, beside } = this;
    let low = Infinity;
    let high = Infinity;
    for (let i = 0; i < size; i++) {
      low = Math.min(low, diagonal[i] - beside[i] - (i > 0 ? beside[i - 1] : 0));
      high = Math.min(high, diagonal[i]);
    }
    for (let k = 0; k < BISECTIONS; k++) {
      const middle = (low + high) / 2;
      let pivot = diagonal[0] - middle;
      for (let i = 1; i < size && pivot > 0; i++)
        pivot = diagonal[i] - middle - (beside[i - 1] * beside[i - 1]) / pivot;
      if (pivot > 0) low = middle;
      else high = middle;
    }
    return low;
  }

  /** The size of the last entry of that eigenvector, by the recurrence from the end, in which its entries grow. */
  private lastComponent(size: number, value: number): number {
    const { diagonal, beside } = this;
    let later = 0;
    let entry = 1;
    let squares = 1;
    for (let i = size - 1; i > 0; i--) {
      const earlier = ((value - diagonal[i]) * entry - beside[i] * later) / beside[i - 1];
      later = entry;
      entry = earlier;
      squares += entry * entry;
    }
    return 1 / Math.sqrt(squares) || 0;
  }
}
