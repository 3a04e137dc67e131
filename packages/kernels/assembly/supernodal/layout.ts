// Byte offsets of the fields of a plan and of a panel. src/supernodal/layout.ts documents them.

export const PANELS: usize = 0;
export const PANEL_COUNT: usize = 4;
export const OWNERS: usize = 8;
export const SLOTS: usize = 12;
export const EXPECTED_SIGNS: usize = 16;
export const SIGNS: usize = 20;
export const RECIPROCALS: usize = 24;
export const WORK: usize = 28;
export const REPLACED: usize = 32;

export const FIRST: usize = 0;
export const WIDTH: usize = 4;
export const HEIGHT: usize = 8;
export const ROWS: usize = 12;
export const VALUES: usize = 16;
export const WAITING: usize = 20;
export const NEXT: usize = 24;
export const CURSOR: usize = 28;
export const PANEL_BYTES: usize = 32;

/** The 32-bit field, or pointer, at a byte offset of a record. */
export function field(record: usize, offset: usize): usize {
  return load<usize>(record + offset);
}
