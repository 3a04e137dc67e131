/** The work of one thread between two yields, in flops of a dense product. */
export const FLOPS_PER_STEP = 3e8;

/** The entries that set-up passes over between two yields. */
const ENTRIES_PER_STEP = 2e5;

/** Says when set-up has to yield. A small problem never does, and so has its first point before it can be stopped. */
export class Pace {
  private entries = 0;

  /** Counts a pass over so many entries. */
  isDue(entries: number): boolean {
    this.entries += entries;
    if (this.entries < ENTRIES_PER_STEP) return false;
    this.entries = 0;
    return true;
  }
}
