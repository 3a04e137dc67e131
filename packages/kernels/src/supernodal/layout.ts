/** The 32-bit fields of the record that describes a factor. Arrays have one entry for each column. */
export const SupernodalPlan = {
  /** Points to the panels' records, in the order of their columns. It is not 0, which ends a list of panels. */
  panels: 0,
  panelCount: 1,
  /** Points to the pointers to the panel that holds each column. */
  owners: 2,
  /** Points to 32-bit scratch. */
  slots: 3,
  /** Points to doubles: the sign that each pivot must have, or 0 for either. */
  expectedSigns: 4,
  /** Points to doubles that receive S. One more may be read. */
  signs: 5,
  /** Points to doubles that receive 1 / Lⱼⱼ. */
  reciprocals: 6,
  /** Points to scratch for w² + 1 doubles, where w is the greatest width. */
  work: 7,
  /** Counts the pivots that were replaced. */
  replaced: 8,
  fields: 9,
} as const;

/** The 32-bit fields of a panel: consecutive columns of L that share their rows. */
export const SupernodalPanel = {
  first: 0,
  width: 1,
  /** The number of rows, those of the diagonal block included. */
  height: 2,
  /** Points to the ascending row numbers. */
  rows: 3,
  /**
   * Points to height × width doubles, stored by rows. Those above the diagonal are scratch.
   * One double past the end may be read.
   */
  values: 4,
  /** Points to the first finished panel that has yet to update this one. Must be 0 before a factorisation. */
  waiting: 5,
  /** Points to the next panel that waits at the same place. */
  next: 6,
  /** The position of the first row that has not served as a column of an update. */
  cursor: 7,
  fields: 8,
} as const;
