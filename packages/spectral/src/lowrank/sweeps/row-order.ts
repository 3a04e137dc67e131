import type { SparseMatrix } from "@minorant/matrix";
import { layOutRows } from "../factor/rows.js";

/** Rows are sorted only within windows of this length, which stay in the second cache. */
const WINDOW = 2048;
/** Up to this order the whole factor stays in a cache, so that neighbours may lie anywhere. */
const CACHED_ORDER = 20000;
const COLORS = 4;
const DEGREES = 32;

/**
 * The place of each index in a sweep. Neighbours come close together, for the caches. Within a window, rows go by colour,
 * so that one update need not wait for the last, and then by degree, so that the loop's length is predicted.
 */
export function orderRows(lower: SparseMatrix): Int32Array {
  const order = lower.columns;
  const sequence = order > CACHED_ORDER && !isLocal(lower) ? breadthFirst(lower) : undefined;
  const keys = sortingKeys(lower);
  const starts = new Int32Array(Math.ceil(order / WINDOW) * COLORS * DEGREES + 1);
  for (let at = 0; at < order; at++) {
    const i = sequence ? sequence[at] : at;
    keys[i] += Math.floor(at / WINDOW) * COLORS * DEGREES;
    starts[keys[i] + 1]++;
  }
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const places = new Int32Array(order);
  for (let at = 0; at < order; at++) {
    const i = sequence ? sequence[at] : at;
    places[i] = starts[keys[i]]++;
  }
  return places;
}

/** Colours greedily from the last index down, for which the lower triangle holds all neighbours that matter. */
function sortingKeys({ columnStarts, rowIndices, columns: order }: SparseMatrix): Int32Array {
  const colors = new Uint8Array(order);
  const keys = new Int32Array(order);
  for (let j = order - 1; j >= 0; j--) {
    let taken = 0;
    for (let p = columnStarts[j] + 1; p < columnStarts[j + 1]; p++) {
      taken |= 1 << colors[rowIndices[p]];
      keys[rowIndices[p]]++;
      keys[j]++;
    }
    colors[j] = Math.min(COLORS - 1, 31 - Math.clz32(~taken & (taken + 1)));
  }
  for (let j = 0; j < order; j++) keys[j] = colors[j] * DEGREES + Math.min(keys[j], DEGREES - 1);
  return keys;
}

/** Whether nine in ten pairs of neighbours are close as they are. */
function isLocal({ columnStarts, rowIndices, columns: order, nonzeros }: SparseMatrix): boolean {
  let far = 0;
  for (let j = 0; j < order; j++) {
    for (let p = columnStarts[j] + 1; p < columnStarts[j + 1]; p++) if (rowIndices[p] - j > 2 * WINDOW) far++;
  }
  return far < 0.1 * (nonzeros - order);
}

function breadthFirst(lower: SparseMatrix): Int32Array {
  const order = lower.columns;
  const { starts, indices } = layOutRows(
    lower,
    new Int32Array(order).map((_, i) => i),
    false,
  );
  const queue = new Int32Array(order);
  const isSeen = new Uint8Array(order);
  for (let root = 0, head = 0, tail = 0; root < order; root++) {
    if (isSeen[root]) continue;
    isSeen[root] = 1;
    for (queue[tail++] = root; head < tail; head++) {
      for (let k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) {
        if (!isSeen[indices[k]]) queue[tail++] = indices[k];
        isSeen[indices[k]] = 1;
      }
    }
  }
  return queue;
}

/** Whether a fifth of the neighbours in a large pattern are more than a sixteenth of the order apart. */
export function isScattered(starts: Int32Array, indices: Int32Array): boolean {
  const order = starts.length - 1;
  if (order <= CACHED_ORDER) return false;
  let far = 0;
  for (let i = 0; i < order; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) if (16 * Math.abs(indices[k] - i) > order) far++;
  }
  return 5 * far > indices.length;
}
