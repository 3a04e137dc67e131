import type { Random } from "@minorant/matrix";
import type { Cut } from "./cut.js";

/** The longest tenure, as a share of the nodes, cycles through these: short ones dig deep, and long ones get away. */
const TENURE_SHARES = [0.1, 0.05, 0.1, 0.2];
const LEAST_TENURE = 3;
/** Moves with one longest tenure, for each node. */
const PHASE_MOVES = 3;
/** Ties are broken by noise of up to this many thresholds. */
const JITTER = 1000;

/**
 * Tabu search (Glover): flips the node that gains most or loses least, and then forbids it for a random tenure. A
 * tournament tree over the gains makes a move cost about its degree, for any weights.
 */
export class TabuSearch {
  moves = 0;
  bestValue: number;
  /** The best cut so far. */
  readonly best: Int8Array;
  /** Entry 1 is the root, and node i is the leaf `leaves + i`. Each entry is the largest key below it. */
  private readonly tree: Float64Array;
  private readonly leaves: number;
  /** For each move to come, modulo the length, the first node that it sets free; and for each node the next such. */
  private readonly released: Int32Array;
  private readonly nextReleased: Int32Array;
  /** The nodes that have flipped since `best` was the cut, unless they are too many to list. */
  private readonly trail: Int32Array;
  private trailLength = 0;
  private state: number;

  constructor(
    private readonly cut: Cut,
    random: Random,
  ) {
    const { nodes } = cut;
    this.bestValue = cut.value;
    this.best = cut.sides.slice();
    this.state = 1 + random.integer(2 ** 31 - 1);
    this.leaves = 2 ** Math.ceil(Math.log2(nodes));
    this.tree = new Float64Array(2 * this.leaves).fill(-Infinity);
    this.released = new Int32Array(LEAST_TENURE + nodes + 1).fill(-1);
    this.nextReleased = new Int32Array(nodes);
    this.trail = new Int32Array(nodes);
    for (let i = 0; i < nodes; i++) this.admit(i);
  }

  /** Makes moves until they have visited about so many neighbours. */
  run(work: number): void {
    const { cut, tree, leaves, released, nextReleased } = this;
    const { starts, neighbors, nodes } = cut;
    for (let left = work; left > 0; left--) {
      const slot = this.moves++ % released.length;
      for (let i = released[slot]; i >= 0; i = nextReleased[i]) this.admit(i);
      released[slot] = -1;
      if (tree[1] === -Infinity) continue;
      const node = this.winner();
      cut.flip(node);
      this.setKey(node, -Infinity);
      for (let k = starts[node]; k < starts[node + 1]; k++)
        if (tree[leaves + neighbors[k]] !== -Infinity) this.admit(neighbors[k]);
      const share = TENURE_SHARES[Math.floor(this.moves / (PHASE_MOVES * nodes)) % TENURE_SHARES.length];
      const later = (slot + LEAST_TENURE + Math.floor(this.draw() * share * nodes)) % released.length;
      nextReleased[node] = released[later];
      released[later] = node;
      this.remember(node);
      left -= starts[node + 1] - starts[node];
    }
  }

  /** Uniform on [0, 1), by xorshift. */
  private draw(): number {
    let { state } = this;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.state = state;
    return (state >>> 0) / 2 ** 32;
  }

  /** Enters a node with its present gain. An isolated one would only waste moves. */
  private admit(node: number): void {
    const { gains, threshold, starts } = this.cut;
    if (starts[node] < starts[node + 1]) this.setKey(node, gains[node] + JITTER * threshold * this.draw());
  }

  private setKey(node: number, key: number): void {
    const { tree } = this;
    for (let at = this.leaves + node, top = key; at > 0 && tree[at] !== top; at >>= 1) {
      tree[at] = top;
      if (tree[at ^ 1] > top) top = tree[at ^ 1];
    }
  }

  private winner(): number {
    const { tree, leaves } = this;
    let at = 1;
    while (at < leaves) at = 2 * at + Number(tree[2 * at] !== tree[at]);
    return at - leaves;
  }

  private remember(node: number): void {
    const { cut, trail, best } = this;
    if (this.trailLength < trail.length) trail[this.trailLength++] = node;
    if (!(cut.value > this.bestValue + cut.threshold)) return;
    if (this.trailLength === trail.length) best.set(cut.sides);
    else for (let k = 0; k < this.trailLength; k++) best[trail[k]] = cut.sides[trail[k]];
    this.trailLength = 0;
    this.bestValue = cut.value;
  }
}
