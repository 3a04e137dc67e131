import type { Scanner } from "./scanner.js";
import { Totals } from "./totals.js";

/** The entries of a family of sparse matrices as they are read, each with its place in the file. */
export class Entries {
  count = 0;
  /** Which matrix of the family holds the entry. */
  owners: Int32Array;
  rows: Int32Array;
  columns: Int32Array;
  values: Float64Array;
  positions: Int32Array;

  constructor(
    private readonly scanner: Scanner,
    capacity = 16,
  ) {
    this.owners = new Int32Array(capacity);
    this.rows = new Int32Array(capacity);
    this.columns = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
    this.positions = new Int32Array(capacity);
  }

  add(row: number, column: number, value: number, owner = 0): void {
    const k = this.count++;
    if (k === this.rows.length) this.grow();
    if (k >= this.scanner.limits.entries) this.scanner.limit("entries", k + 1, "entries or more");
    this.owners[k] = owner;
    this.rows[k] = row;
    this.columns[k] = column;
    this.values[k] = value;
    this.positions[k] = this.scanner.position;
  }

  /** Adds an entry of a symmetric matrix to its lower triangle. */
  addLower(row: number, column: number, value: number, owner = 0): void {
    if (row < column) this.add(column, row, value, owner);
    else this.add(row, column, value, owner);
  }

  /** Fails at the second of two entries that have the same place. */
  refuseRepeats(describe: (entry: number) => string): void {
    this.forEachRepeat((entry) => this.scanner.fail(`${describe(entry)} is given twice.`, this.positions[entry]));
  }

  /** Adds up the entries that have the same place, and drops zeros. */
  sumRepeats(): void {
    const totals = new Totals(this.values);
    this.forEachRepeat((entry, first) => {
      totals.add(first, this.values[entry]);
      this.values[entry] = 0;
      if (!Number.isFinite(this.values[first])) this.scanner.fail("A sum of terms overflows.", this.positions[entry]);
    });
    this.dropZeros();
  }

  dropZeros(): void {
    if (this.values.subarray(0, this.count).includes(0)) this.keep((entry) => this.values[entry] !== 0);
  }

  keep(wanted: (entry: number) => boolean): void {
    const { owners, rows, columns, values, positions } = this;
    let kept = 0;
    for (let k = 0; k < this.count; k++) {
      if (!wanted(k)) continue;
      owners[kept] = owners[k];
      rows[kept] = rows[k];
      columns[kept] = columns[k];
      values[kept] = values[k];
      positions[kept++] = positions[k];
    }
    this.count = kept;
  }

  /** Visits, in order, each entry whose place an earlier one has, with the first such one. */
  forEachRepeat(visit: (entry: number, first: number) => void): void {
    const { count, owners, rows, columns } = this;
    if (this.ascends(columns, rows) || this.ascends(rows, columns)) return;
    const bits = 33 - Math.clz32(count);
    const slots = new Int32Array(2 ** bits);
    // Random multipliers keep the time linear on any file. No result depends on them.
    const [a, b, c] = [0, 0, 0].map(() => (Math.random() * 2 ** 32) | 1);
    for (let k = 0; k < count; k++) {
      const hash = (Math.imul(owners[k], a) + Math.imul(rows[k], b) + Math.imul(columns[k], c)) | 0;
      let slot = Math.imul(hash ^ (hash >>> 16), 0x9e3779b1) >>> (32 - bits);
      let first = slots[slot] - 1;
      while (first >= 0 && (rows[first] !== rows[k] || columns[first] !== columns[k] || owners[first] !== owners[k])) {
        slot = (slot + 1) & (slots.length - 1);
        first = slots[slot] - 1;
      }
      if (first < 0) slots[slot] = k + 1;
      else visit(k, first);
    }
  }

  /** Most files are sorted, and a strictly ascending list has no repeats. */
  private ascends(major: Int32Array, minor: Int32Array): boolean {
    const { count, owners } = this;
    for (let k = 1; k < count; k++) {
      if ((owners[k] - owners[k - 1] || major[k] - major[k - 1] || minor[k] - minor[k - 1]) <= 0) return false;
    }
    return true;
  }

  private grow(): void {
    const larger = new Entries(this.scanner, 2 * this.count);
    for (const key of ["owners", "rows", "columns", "values", "positions"] as const) larger[key].set(this[key]);
    Object.assign(this, larger, { count: this.count });
  }
}
