// One penalty cannot suit a problem in which some slacks have far to go and other multipliers have. A row whose
// multiplier moves more than its slack needs a higher penalty, which is the same as a larger scale. The rows of a block
// can only be scaled by a congruence DVD, so there each index has one weight, and an entry has the mean of its two.
import type { Iterate } from "./iterate.js";

/** A weight follows this power of its imbalance at each update. The power ½ would remove it at once, and oscillate. */
const RESPONSE = 0.15;
/** Each update first raises the weight to this power, so that an imbalance that has ended is forgotten. */
const PERSISTENCE = 0.85;
/** A move below this share of the mean move says nothing about its row. */
const NEGLIGIBLE_MOVE = 1e-2;
/** The weights stay within this factor of 1, since their squares enter the condition of the normal matrix. */
const WEIGHT_RANGE = 1e3;

/** Adapts the scales of the inequalities, cones and blocks to the moves of the iterate. */
export class Balancer {
  /** The two groups whose weights scale each row, or −1 for an equation. They differ only off a block's diagonal. */
  private readonly firstGroups: Int32Array;
  private readonly secondGroups: Int32Array;
  private readonly weights: Float64Array;
  private readonly lastSlack: Float64Array;
  private readonly lastMultiplier: Float64Array;

  constructor(private readonly point: Iterate) {
    const { form, s, y } = point;
    const first = new Int32Array(s.length).fill(-1);
    let count = 0;
    for (const { start, cone } of form.stacked.cones) first.fill(count++, start, start + cone.dimension);
    for (let i = 0; i < form.lower.length; i++) if (first[i] < 0 && !form.isEquation(i)) first[i] = count++;
    const second = first.slice();
    for (const { start, order } of form.stacked.blocks) {
      for (let j = 0, at = start; j < order; j++) {
        for (let i = j; i < order; i++, at++) {
          first[at] = count + i;
          second[at] = count + j;
        }
      }
      count += order;
    }
    this.firstGroups = first;
    this.secondGroups = second;
    this.weights = new Float64Array(count).fill(1);
    this.lastSlack = s.slice();
    this.lastMultiplier = y.slice();
  }

  /** Rescales the point and its form, by the moves since the last call. */
  rebalance(): void {
    const { point, weights, firstGroups, secondGroups } = this;
    const slackMoves = this.relativeMoves(point.s, this.lastSlack);
    const multiplierMoves = this.relativeMoves(point.y, this.lastMultiplier);
    const roots = weights.map((weight, k) => {
      const imbalance = (multiplierMoves[k] + NEGLIGIBLE_MOVE) / (slackMoves[k] + NEGLIGIBLE_MOVE);
      const wanted = weight ** PERSISTENCE * imbalance ** RESPONSE;
      weights[k] = Math.max(1 / WEIGHT_RANGE, Math.min(wanted, WEIGHT_RANGE));
      return Math.sqrt(weights[k] / weight);
    });
    const factors = new Float64Array(firstGroups.length).fill(1);
    for (let i = 0; i < factors.length; i++) {
      if (firstGroups[i] >= 0) factors[i] = roots[firstGroups[i]] * roots[secondGroups[i]];
    }
    point.scaleRows(factors);
    this.lastSlack.set(point.s);
    this.lastMultiplier.set(point.y);
  }

  /** The length of each group's move, over the mean of these lengths. */
  private relativeMoves(now: Float64Array, before: Float64Array): Float64Array {
    const { firstGroups, secondGroups } = this;
    const squares = new Float64Array(this.weights.length);
    for (let i = 0; i < now.length; i++) {
      if (firstGroups[i] < 0) continue;
      const half = (now[i] - before[i]) ** 2 / 2;
      squares[firstGroups[i]] += half;
      squares[secondGroups[i]] += half;
    }
    const lengths = squares.map(Math.sqrt);
    const mean = lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
    return mean > 0 && mean < Infinity ? lengths.map((length) => length / mean) : lengths.fill(1);
  }
}
