import { GrowableArray } from "@minorant/matrix";

/** With whole weights there is at most one state for each weight. Real weights can need more than any memory holds. */
const MAX_STATES = 50000;
/** The capacity is stretched by this share, so that rounding in sums of real weights never rules out a packing. */
const WEIGHT_SLACK = 1e-12;

export interface Packing {
  readonly items: Int32Array;
  readonly profit: number;
  /** No packing has a greater profit. It equals `profit` unless the states ran out. */
  readonly limit: number;
}

/** Packings by ascending weight and profit. A trail is the last change of a packing, or −1 for the greedy one. */
class States {
  count = 0;
  weights = new Float64Array(64);
  profits = new Float64Array(64);
  trails = new Int32Array(64);

  reset(capacity: number): void {
    this.count = 0;
    if (capacity <= this.weights.length) return;
    this.weights = new Float64Array(2 * capacity);
    this.profits = new Float64Array(2 * capacity);
    this.trails = new Int32Array(2 * capacity);
  }

  push(weight: number, profit: number, trail: number): void {
    this.weights[this.count] = weight;
    this.profits[this.count] = profit;
    this.trails[this.count++] = trail;
  }
}

/**
 * The 0/1 knapsack problem by dynamic programming on an expanding core, after Pisinger (1997). It starts from the
 * greedy packing, and in turn lets the next item in and the last item out. Dominated packings are dropped, and so are
 * those whose linear bound cannot beat the best. Weights are real and not negative.
 */
export class Knapsack {
  private states = new States();
  private spare = new States();
  /** Pairs of an item that was toggled and the trail before it. */
  private readonly changes = new GrowableArray(Int32Array);
  private readonly ratios: Float64Array;
  private readonly capacity: number;
  private bestProfit = 0;
  private bestTrail = -1;
  /** The greatest linear bound of a state that the last expansion kept. */
  private limit = 0;
  /** The profit for each weight of the first item that the greedy packing left out, or 0: the price of capacity. */
  price = 0;

  constructor(
    private readonly weights: Float64Array,
    capacity: number,
  ) {
    this.capacity = capacity * (1 + WEIGHT_SLACK);
    this.ratios = new Float64Array(weights.length);
  }

  solve(profits: Float64Array): Packing {
    const { weights, ratios } = this;
    const order = this.sortItems(profits);
    let weight = 0;
    let split = 0;
    for (this.bestProfit = 0; split < order.length && weight + weights[order[split]] <= this.capacity; split++) {
      weight += weights[order[split]];
      this.bestProfit += profits[order[split]];
    }
    const priceAt = (k: number) => (k < 0 ? Infinity : k < order.length ? ratios[order[k]] : 0);
    this.price = priceAt(split);
    this.bestTrail = -1;
    this.changes.resize(0);
    this.states.reset(1);
    this.states.push(weight, this.bestProfit, -1);
    const linearBound = this.bestProfit + this.price * (this.capacity - weight);
    this.limit = linearBound;
    // The core has the items after `low` and before `high`.
    for (let low = split - 1, high = split; this.states.count > 0 && this.states.count <= MAX_STATES; ) {
      if (low < 0 && high === order.length) this.states.count = 0;
      else {
        const sign = low < 0 || (high < order.length && high - split < split - low) ? 1 : -1;
        const item = order[sign > 0 ? high++ : low--];
        // Dembo and Hammer's test: toggling the item costs the linear bound at least its reduced profit.
        if (linearBound - Math.abs(profits[item] - this.price * weights[item]) <= this.bestProfit) continue;
        this.expand(item, sign * weights[item], sign * profits[item], priceAt(high), priceAt(low));
      }
    }
    const items = this.bestItems(order.slice(0, split));
    const profit = items.reduce((sum, item) => sum + profits[item], 0);
    return { items, profit, limit: this.states.count > 0 ? Math.max(this.limit, profit) : profit };
  }

  /** The items that fit and pay, by descending profit for each weight. */
  private sortItems(profits: Float64Array): number[] {
    const { weights, ratios } = this;
    const order: number[] = [];
    for (let item = 0; item < weights.length; item++) {
      if (profits[item] <= 0 || weights[item] > this.capacity) continue;
      ratios[item] = Math.min(profits[item] / weights[item], Number.MAX_VALUE);
      order.push(item);
    }
    return order.sort((a, b) => ratios[b] - ratios[a]);
  }

  /** Merges the states with their copies that toggle an item. Free room is worth `gain`, and excess costs `loss`. */
  private expand(item: number, addedWeight: number, addedProfit: number, gain: number, loss: number): void {
    const { states, spare: next, capacity, changes } = this;
    const { count, weights, profits, trails } = states;
    next.reset(2 * count);
    this.limit = -Infinity;
    let highest = -Infinity;
    for (let plain = 0, toggled = 0; plain < count || toggled < count; ) {
      const lead = plain === count ? 1 : toggled === count ? -1 : weights[plain] - weights[toggled] - addedWeight;
      const toggles = lead > 0 || (lead === 0 && profits[toggled] + addedProfit > profits[plain]);
      const from = toggles ? toggled++ : plain++;
      const profit = toggles ? profits[from] + addedProfit : profits[from];
      if (profit <= highest) continue;
      highest = profit;
      const weight = toggles ? weights[from] + addedWeight : weights[from];
      const bound = profit + (capacity - weight) * (weight <= capacity ? gain : loss);
      if (bound <= this.bestProfit) continue;
      let trail = trails[from];
      if (toggles) {
        changes.push(item);
        changes.push(trail);
        trail = changes.length - 2;
      }
      if (weight <= capacity && profit > this.bestProfit) {
        this.bestProfit = profit;
        this.bestTrail = trail;
      }
      if (bound > this.limit) this.limit = bound;
      next.push(weight, profit, trail);
    }
    this.states = next;
    this.spare = states;
  }

  private bestItems(greedy: number[]): Int32Array {
    const changes = this.changes.view();
    for (let trail = this.bestTrail; trail >= 0; trail = changes[trail + 1]) {
      const at = greedy.indexOf(changes[trail]);
      if (at < 0) greedy.push(changes[trail]);
      else greedy.splice(at, 1);
    }
    return Int32Array.from(greedy).sort();
  }
}
