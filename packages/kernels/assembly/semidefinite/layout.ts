// Byte offsets of the fields of a block and of a sweep. src/semidefinite/layout.ts documents them.

export const ORDER: usize = 0;
export const OFFSET: usize = 4;
export const PIVOTS: usize = 8;
export const DUAL_FACTOR: usize = 12;
export const SQUARE: usize = 16;
export const PRODUCT: usize = 20;
export const FORWARD: usize = 36;
export const BACKWARD: usize = 52;
export const VARIABLES: usize = 68;
export const POSITIONS: usize = 72;
export const NEEDED: usize = 76;
export const ENTRY_STARTS: usize = 80;
export const PLACES: usize = 84;
export const WEIGHTS: usize = 88;
export const TERM_STARTS: usize = 92;
export const VECTOR_STARTS: usize = 96;
export const VECTOR_INDICES: usize = 100;
export const VECTOR_VALUES: usize = 104;
export const BLOCK_BYTES: usize = 108;

export const TARGETS: usize = 0;
export const STARTS: usize = 4;
export const INDICES: usize = 8;
export const VALUES: usize = 12;

/** The rows of a strip, and the bytes in one of its columns. */
export const STRIP_ROWS = 12;
export const STRIP_STEP: usize = 96;

export const SQRT_HALF: f64 = Math.SQRT1_2;

/** The 32-bit field, or pointer, at a byte offset of a record. */
export function field(record: usize, offset: usize): usize {
  return load<usize>(record + offset);
}

export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** The address that entry (0, j) of a packed triangle would have. Entry (i, j), for i ≥ j, is i doubles further on. */
export function packedColumn(triangle: usize, order: i32, j: i32): usize {
  return triangle + ((<usize>(j * (2 * order - j - 1))) << 2);
}
