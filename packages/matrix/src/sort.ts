import { DimensionError } from "@minorant/core";

/** An array or a typed array. */
interface Sequence<Entry> {
  readonly length: number;
  [index: number]: Entry;
  slice(): Sequence<Entry>;
}

/** Copies of the arrays, all in the order that makes the first ascend. Ties keep their order, and NaN comes last. */
export function sortTogether<Arrays extends [keys: Sequence<number>, ...others: Sequence<unknown>[]]>(
  ...arrays: Arrays
): Arrays {
  const [keys] = arrays;
  const odd = arrays.find((array) => array.length !== keys.length);
  if (odd) throw new DimensionError(`There are ${keys.length} keys, but another array has ${odd.length} entries.`);
  const isLast = (i: number) => (Number.isNaN(keys[i]) ? 1 : 0);
  const order = new Int32Array(keys.length).map((_, i) => i).sort((i, j) => keys[i] - keys[j] || isLast(i) - isLast(j));
  return arrays.map((array) => {
    const sorted = array.slice();
    for (let i = 0; i < order.length; i++) sorted[i] = array[order[i]];
    return sorted;
  }) as Arrays;
}
