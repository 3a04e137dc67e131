/** n(n + 1)/2, the length of `svec` for a matrix of order n. */
export function svecLength(order: number): number {
  return (order * (order + 1)) / 2;
}

/** The position of entry (row, column), or of its mirror image, in `svec`. */
export function svecIndex(order: number, row: number, column: number): number {
  const j = Math.min(row, column);
  return j * order - (j * (j + 1)) / 2 + Math.max(row, column);
}
