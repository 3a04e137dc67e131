import type { Random } from "@minorant/matrix";
import type { Shortlists } from "../shortlists.js";
import type { Distances } from "./instance.js";

/** The alternatives that are tried at each of the first depths of a move. Deeper down there is one. */
const BREADTHS = [5, 2];
const MAX_DEPTH = 10;
/** A kick exchanges two neighbouring stretches of at most this length. */
const KICK_LENGTH = 50;
/** This share of the kicks cuts long edges far apart instead, which reorders clusters. */
const WIDE_SHARE = 0.05;
/** Such a kick takes linear time, so among n kicks there are at most so many. */
const MAX_WIDE_KICKS = 50;
/** A gain below this share of the tour's mean edge may be rounding, and following it could go round in circles. */
const LEAST_GAIN = 1e-9;

/**
 * Chained Lin–Kernighan search (Martin, Otto and Felten, 1991). A move is a chain of reversals that goes on while the
 * edges removed outweigh those added. A kick is a double bridge, and is taken back unless the search makes up for it.
 */
export class TourSearch {
  readonly tour: Int32Array;
  private readonly places: Int32Array;
  /** The distance to each listed neighbour. */
  private readonly reach: Float64Array;
  /** The nodes near which the tour has changed since they were last tried. */
  private readonly pending: number[] = [];
  private readonly isPending: Uint8Array;
  /** The first and last place of each reversal since the last kick began. */
  private readonly journal: number[] = [];
  /** The two ends of the edge that each depth of the current move added. */
  private readonly added = new Int32Array(2 * MAX_DEPTH);
  private readonly leastGain: number;

  constructor(
    private readonly instance: Distances,
    private readonly neighbors: Shortlists,
    start: Int32Array,
  ) {
    this.tour = start.slice();
    this.places = new Int32Array(start.length);
    this.isPending = new Uint8Array(start.length);
    this.reach = Float64Array.from(neighbors.items, (j, p) =>
      j < 0 ? Infinity : instance.distance(Math.floor(p / neighbors.length), j),
    );
    let size = 0;
    for (const [k, node] of start.entries()) {
      this.places[node] = k;
      this.wake(node);
      size += Math.abs(instance.distance(node, start[(k + 1) % start.length]));
    }
    this.leastGain = (LEAST_GAIN * size) / start.length;
  }

  /** Tries moves from the pending nodes, at most `limit` of them. Returns the gain. */
  descend(limit = Infinity): number {
    let total = 0;
    for (let tried = 0; tried < limit && this.pending.length > 0; tried++) {
      const first = this.pending.pop() as number;
      this.isPending[first] = 0;
      for (let side = -1; side <= 1; side += 2) {
        const second = this.beside(first, side);
        total += this.deepen(first, second, this.instance.distance(first, second), 0, this.leastGain);
      }
    }
    return total;
  }

  get isSettled(): boolean {
    return this.pending.length === 0;
  }

  /** Turns A B C D into A C B D for two stretches B and C. The tour needs at least eight nodes. */
  kick(random: Random): void {
    const { tour, instance } = this;
    const isWide = random.uniform() < Math.min(WIDE_SHARE, MAX_WIDE_KICKS / tour.length);
    const reach = Math.min(isWide ? Infinity : KICK_LENGTH, (tour.length >> 1) - 1);
    const cutAfter = (place: number) => {
      const last = place + 1 + random.integer(reach);
      return isWide ? this.longestEdge(place + 1, last) : last;
    };
    const b = cutAfter(random.integer(tour.length));
    const c = cutAfter(b);
    const d = cutAfter(c);
    const [a1, b0, b1, c0, c1, d0] = [b - 1, b, c - 1, c, d - 1, d].map((place) => tour[place % tour.length]);
    const removed = instance.distance(a1, b0) + instance.distance(b1, c0) + instance.distance(c1, d0);
    const loss = instance.distance(a1, c0) + instance.distance(c1, b0) + instance.distance(b1, d0) - removed;
    this.journal.length = 0;
    this.reverse(b, c - 1);
    this.reverse(c, d - 1);
    this.reverse(b, d - 1);
    for (const node of [a1, b0, b1, c0, c1, d0]) this.wake(node);
    if (this.descend() < loss) while (this.journal.length > 0) this.undo();
  }

  /**
   * The edge from `first` to `last` is open, and `gain` counts it as removed. Joins `last` to a neighbour, and opens
   * the edge that this frees. Keeps the best chain that gains more than `toBeat` when closed, and returns its gain, or 0.
   */
  private deepen(first: number, last: number, gain: number, depth: number, toBeat: number): number {
    const { items, length } = this.neighbors;
    let breadth = depth < BREADTHS.length ? BREADTHS[depth] : 1;
    for (let p = last * length; p < (last + 1) * length && breadth > 0; p++) {
      const joined = items[p];
      if (joined < 0) break;
      const partial = gain - this.reach[p];
      if (partial <= 0) continue;
      const side = this.beside(first, 1) === last ? 1 : -1;
      const freed = this.beside(joined, -side);
      if (joined === first || freed === last || this.wasAdded(joined, freed, depth)) continue;
      breadth--;
      const opened = partial + this.instance.distance(joined, freed);
      const closed = opened - this.instance.distance(freed, first);
      const goesOn = depth + 1 < MAX_DEPTH && this.canGoOn(freed, joined, opened);
      if (closed <= toBeat && !goesOn) continue;
      this.added[2 * depth] = last;
      this.added[2 * depth + 1] = joined;
      this.reverseShorter(this.places[side > 0 ? last : freed], this.places[side > 0 ? freed : last]);
      const deeper = goesOn ? this.deepen(first, freed, opened, depth + 1, Math.max(toBeat, closed)) : 0;
      if (deeper === 0 && closed <= toBeat) {
        this.undo();
        continue;
      }
      for (const node of [first, last, joined, freed]) this.wake(node);
      return deeper || closed;
    }
    return 0;
  }

  /** Whether a node has a neighbour, besides those that it has in the tour, that the gain can pay for. */
  private canGoOn(node: number, leaving: number, gain: number): boolean {
    const { items, length } = this.neighbors;
    const kept = this.beside(node, 1) === leaving ? this.beside(node, -1) : this.beside(node, 1);
    for (let p = node * length; p < (node + 1) * length; p++) {
      if (this.reach[p] < gain && items[p] !== leaving && items[p] !== kept) return true;
    }
    return false;
  }

  /** The place, within these, of the node that the longest edge leads to. */
  private longestEdge(from: number, to: number): number {
    const { tour, instance } = this;
    let longest = from;
    for (let place = from, most = -Infinity; place <= to; place++) {
      const length = instance.distance(tour[(place - 1) % tour.length], tour[place % tour.length]);
      if (length > most) [most, longest] = [length, place];
    }
    return longest;
  }

  private wasAdded(i: number, j: number, depth: number): boolean {
    for (let k = 0; k < 2 * depth; k++) if (this.added[k] === i && this.added[k ^ 1] === j) return true;
    return false;
  }

  private beside(node: number, side: number): number {
    const place = this.places[node] + side;
    return this.tour[place < 0 ? this.tour.length - 1 : place === this.tour.length ? 0 : place];
  }

  private wake(node: number): void {
    if (this.isPending[node]) return;
    this.isPending[node] = 1;
    this.pending.push(node);
  }

  /** Reversing the rest of the tour instead gives the same cycle. */
  private reverseShorter(from: number, to: number): void {
    const { length } = this.tour;
    const span = to - from + (to < from ? length : 0);
    if (2 * span < length) this.reverse(from, from + span);
    else this.reverse(to + 1, to + length - span - 1);
  }

  private reverse(from: number, to: number): void {
    this.journal.push(from, to);
    this.swapPlaces(from, to);
  }

  private undo(): void {
    const to = this.journal.pop() as number;
    this.swapPlaces(this.journal.pop() as number, to);
  }

  /** Places beyond the end wrap round. */
  private swapPlaces(from: number, to: number): void {
    const { tour, places } = this;
    const { length } = tour;
    for (let swaps = (to - from + 1) >> 1, low = from % length, high = to % length; swaps > 0; swaps--) {
      const a = tour[low];
      const b = tour[high];
      tour[low] = b;
      places[b] = low;
      tour[high] = a;
      places[a] = high;
      if (++low === length) low = 0;
      if (--high < 0) high = length - 1;
    }
  }
}
