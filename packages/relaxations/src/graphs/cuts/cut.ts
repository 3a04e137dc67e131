import type { SparseMatrix } from "@minorant/matrix";

/** A gain below this share of the largest weight is the rounding of many updates. */
const NOISE = 1e-10;

/** A cut, with what the flip of each node would gain. */
export class Cut {
  readonly nodes: number;
  /** The neighbours of node i, and the weights to them, lie from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  readonly neighbors: Int32Array;
  private readonly weights: Float64Array;
  readonly sides: Int8Array;
  readonly gains: Float64Array;
  /** The least gain that counts. */
  readonly threshold: number;
  value = 0;

  constructor({ columns: nodes, columnStarts, rowIndices, values, nonzeros }: SparseMatrix) {
    const starts = new Int32Array(nodes + 1);
    for (let k = 0; k < nonzeros; k++) starts[rowIndices[k] + 1]++;
    for (let j = 0; j < nodes; j++) starts[j + 1] += starts[j] + columnStarts[j + 1] - columnStarts[j];
    const next = starts.slice();
    this.neighbors = new Int32Array(2 * nonzeros);
    this.weights = new Float64Array(2 * nonzeros);
    let largest = 0;
    for (let j = 0; j < nodes; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const i = rowIndices[k];
        this.neighbors[next[j]] = i;
        this.weights[next[j]++] = values[k];
        this.neighbors[next[i]] = j;
        this.weights[next[i]++] = values[k];
        largest = Math.max(largest, Math.abs(values[k]));
      }
    }
    this.nodes = nodes;
    this.starts = starts;
    this.threshold = NOISE * largest;
    this.sides = new Int8Array(nodes);
    this.gains = new Float64Array(nodes);
  }

  /** Computes the value and the gains for new `sides`. */
  refresh(): void {
    const { starts, neighbors, weights, sides, gains } = this;
    let twice = 0;
    for (let i = 0; i < this.nodes; i++) {
      let total = 0;
      let field = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        total += weights[k];
        field += weights[k] * sides[neighbors[k]];
      }
      gains[i] = sides[i] * field;
      twice += (total - gains[i]) / 2;
    }
    this.value = twice / 2;
  }

  flip(node: number): void {
    const { starts, neighbors, weights, sides, gains } = this;
    this.value += gains[node];
    gains[node] = -gains[node];
    sides[node] = -sides[node];
    for (let k = starts[node], twice = 2 * sides[node]; k < starts[node + 1]; k++) {
      gains[neighbors[k]] += twice * weights[k] * sides[neighbors[k]];
    }
  }

  /** Flips nodes until no single flip gains. */
  descend(): void {
    for (let isMoving = true; isMoving; ) {
      isMoving = false;
      for (let i = 0; i < this.nodes; i++) {
        if (!(this.gains[i] > this.threshold)) continue;
        this.flip(i);
        isMoving = true;
      }
    }
  }
}
