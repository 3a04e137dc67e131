import type { EigenvalueForm } from "../../form/form.js";
import type { Ray } from "../../proof/ray.js";
import { type LowRankHeap, layOutRows, store, storePattern } from "../factor/rows.js";
import { findWaits } from "./chunks.js";
import { diagonalRay, type FixedDiagonal } from "./fixed-diagonal.js";
import { isScattered, orderRows } from "./row-order.js";

/** The problem of maximising Σ wᵢⱼ vᵢ'vⱼ over unit rows, with wᵢⱼ = Cᵢⱼ √(dᵢdⱼ), in a heap and in the order of the sweeps. */
export interface Couplings {
  /** The row of each index of the form. */
  readonly places: Int32Array;
  readonly starts: Int32Array;
  /** Whether the graph is large, and neighbours are far apart even in that order, as in a random graph. */
  readonly isScattered: boolean;
  /** The order in which threads may take chunks of rows, for a heap that they share: see `findWaits`. */
  readonly waits: Int32Array | undefined;
  /** Pointers: the kernels' matrix; w in doubles; w over sᵢ = Σⱼ |wᵢⱼ| in singles; and √sᵢ. */
  readonly matrix: number;
  readonly weights: number;
  readonly singles: number;
  readonly roots: number;
  /**
   * Raises each multiplier in proportion to sᵢ. In that metric the slack's spectrum lies in [0, 2], however uneven the
   * degrees and the weights are.
   */
  readonly ray: Ray;
}

export function storeCouplings(heap: LowRankHeap, form: EigenvalueForm, fixed: FixedDiagonal): Couplings {
  const { order, constant } = form;
  const places = orderRows(constant);
  const { starts, indices, sources } = layOutRows(constant, places, false);
  const lengths = new Float64Array(order);
  for (let i = 0; i < order; i++) lengths[places[i]] = Math.sqrt(fixed.diagonal[i]);
  const matrix = storePattern(heap, starts, indices);
  const weights = heap.allocate(8 * sources.length);
  const singles = heap.allocate(4 * sources.length);
  const roots = new Float64Array(order);
  const { f32, f64 } = heap;
  for (let i = 0, w = weights / 8, s = singles / 4; i < order; i++) {
    let sum = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      f64[w + k] = constant.values[sources[k]] * lengths[i] * lengths[indices[k]];
      sum += Math.abs(f64[w + k]);
    }
    sum ||= 1;
    for (let k = starts[i]; k < starts[i + 1]; k++) f32[s + k] = f64[w + k] / sum;
    roots[i] = Math.sqrt(sum);
  }
  return {
    places,
    starts,
    isScattered: isScattered(starts, indices),
    waits: heap.shared && findWaits(starts, indices),
    matrix,
    weights,
    singles,
    roots: store(heap, roots),
    ray: diagonalRay(
      form,
      fixed,
      lengths.map((_, i) => roots[places[i]] ** 2),
    ),
  };
}
