import type { EigenvalueForm } from "../../form/form.js";
import { type LowRankHeap, layOutRows, store, storePattern } from "../factor/rows.js";
import type { Workspace } from "../factor/workspace.js";
import type { IdentityBlocks } from "./identity-blocks.js";
import { StiefelProduct } from "./manifold.js";

/**
 * f(U) = −⟨W, UU'⟩ on the manifold, where V = D^½·U for the fixed diagonal D, and W is D^½·C·D^½ outside the blocks. With the
 * multipliers Λᵦ = sym((WU)ᵦUᵦ'), the slack is Λ − W, and half the Riemannian gradient is (Λ − W)·U.
 */
export class StiefelObjective {
  readonly manifold: StiefelProduct;
  /** For each row, the mean of the absolute row sums of W in its block: the scale of the slack there. */
  readonly metric: Float64Array;
  /** The slack on the pattern, at the last gradient. */
  private readonly entries: Float64Array;
  /** Pointers: the kernels' matrix, and −W. */
  private readonly matrix: number;
  private readonly weights: number;

  constructor(
    heap: LowRankHeap,
    private readonly form: EigenvalueForm,
    private readonly blocks: IdentityBlocks,
  ) {
    const { order, constant } = form;
    this.manifold = new StiefelProduct(blocks);
    const entries = constant.values.map((value, p) => -value * this.scaleAt(p));
    for (const place of blocks.places) entries[place] = 0;
    const identity = new Int32Array(order).map((_, i) => i);
    const { starts, indices, sources } = layOutRows(constant, identity, false);
    const weights = new Float64Array(sources.length);
    for (let k = 0; k < weights.length; k++) weights[k] = entries[sources[k]];
    this.entries = entries;
    this.matrix = storePattern(heap, starts, indices);
    this.weights = store(heap, weights);
    this.metric = new Float64Array(order);
    for (let b = 0; b + 1 < blocks.starts.length; b++) {
      const members = blocks.members.subarray(blocks.starts[b], blocks.starts[b + 1]);
      let sum = 0;
      for (const i of members) for (let k = starts[i]; k < starts[i + 1]; k++) sum += Math.abs(weights[k]);
      for (const i of members) this.metric[i] = sum / members.length;
    }
    // A block that meets no other has no scale of its own, and must not add to the price of a step into the cone.
    const least = this.metric.reduce((smallest, sum) => (sum > 0 ? Math.min(smallest, sum) : smallest), 1);
    for (let i = 0; i < order; i++) this.metric[i] ||= least;
  }

  /** Writes half the gradient, and returns f. */
  gradient(space: Workspace, u: number, into: number): number {
    space.heap.kernels.multiplySparse(8, this.matrix, this.weights, space.order, space.rank, u, into);
    const value = this.manifold.project(space, u, into);
    const { places } = this.blocks;
    for (let k = 0; k < places.length; k++) this.entries[places[k]] = -this.manifold.normal[k];
    return value;
  }

  /** Λ − W at the last gradient. The next one changes it. */
  get slack(): Float64Array {
    return this.entries;
  }

  /** The y of the form that has this slack. */
  point(): Float64Array {
    const { constant, coefficients } = this.form;
    const { places, owners } = this.blocks;
    const y = new Float64Array(owners.length);
    places.forEach((p, k) => {
      y[owners[k]] = (this.entries[p] / this.scaleAt(p) + constant.values[p]) / coefficients.values[owners[k]];
    });
    return y;
  }

  private scaleAt(place: number): number {
    const { constant, entryColumns } = this.form;
    const { diagonal } = this.blocks;
    return Math.sqrt(diagonal[constant.rowIndices[place]] * diagonal[entryColumns[place]]);
  }
}
