/** The rows of one semidefinite block, in the order of `svec`. */
export interface BlockRows {
  readonly start: number;
  readonly order: number;
}

/** The number of the block that has this row. */
export function blockOfRow(blocks: readonly BlockRows[], row: number): number {
  let low = 0;
  for (let high = blocks.length - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (blocks[middle].start <= row) low = middle;
    else high = middle - 1;
  }
  return low;
}
