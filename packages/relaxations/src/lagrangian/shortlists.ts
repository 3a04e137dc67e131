/** For each of several owners, the few items of least score among those offered. */
export class Shortlists {
  /** Owner i has the entries from i · length on, by ascending score. Unused ones are −1. */
  readonly items: Int32Array;
  /** The score that an item must beat to enter each list. Test it first in a hot loop. */
  readonly thresholds: Float64Array;
  private readonly scores: Float64Array;

  constructor(
    owners: number,
    readonly length: number,
  ) {
    this.items = new Int32Array(owners * length).fill(-1);
    this.scores = new Float64Array(owners * length).fill(Infinity);
    this.thresholds = new Float64Array(owners).fill(Infinity);
  }

  offer(owner: number, item: number, score: number): void {
    if (!(score < this.thresholds[owner])) return;
    const { items, scores, length } = this;
    const first = owner * length;
    let at = first + length - 1;
    for (; at > first && scores[at - 1] > score; at--) {
      scores[at] = scores[at - 1];
      items[at] = items[at - 1];
    }
    scores[at] = score;
    items[at] = item;
    this.thresholds[owner] = scores[first + length - 1];
  }

  /** Visits the best `count` items of each owner. */
  forEach(count: number, visit: (owner: number, item: number) => void): void {
    const { items, length } = this;
    for (let owner = 0; owner < this.thresholds.length; owner++) {
      for (let k = 0; k < Math.min(count, length) && items[owner * length + k] >= 0; k++)
        visit(owner, items[owner * length + k]);
    }
  }
}
