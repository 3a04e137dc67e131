import { GrowableArray, SparseMatrix } from "@minorant/matrix";

export interface SparseVector {
  readonly indices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** 0 for rows and 1 for columns. */
export type Axis = 0 | 1;

/** A log shorter than this is not worth compacting. */
const SHORT_LOG = 1024;

/**
 * A sparse matrix as a log of assignments, in which the newest one counts. Each is chained to the one before it in
 * its row and in its column, so setting an entry takes constant time, and reading a line takes the time of its length.
 */
export class EntryLog {
  private values = new GrowableArray(Float64Array);
  private lines = [new Lines(), new Lines()];
  /** The log is compacted whenever it has grown by this factor, which bounds its waste at a constant cost per entry. */
  private static readonly GROWTH = 4;
  private compactAt = SHORT_LOG;

  get(row: number, column: number): number {
    const [rows, columns] = this.lines;
    // The entry is in both chains or in neither, so the shorter chain decides.
    for (let a = rows.newest(row), b = columns.newest(column); a >= 0 && b >= 0; ) {
      if (columns.indices.data[a] === column) return this.values.data[a];
      if (rows.indices.data[b] === row) return this.values.data[b];
      a = rows.earlier.data[a];
      b = columns.earlier.data[b];
    }
    return 0;
  }

  set(row: number, column: number, value: number): void {
    this.lines[0].push(row);
    this.lines[1].push(column);
    this.values.push(value);
    if (this.values.length >= this.compactAt) this.compact();
  }

  /** The nonzeros of a row or a column, by ascending index. */
  line(axis: Axis, index: number): { indices: Int32Array; values: Float64Array } {
    const { earlier } = this.lines[axis];
    const across = this.lines[1 - axis].indices.data;
    const found = new Map<number, number>();
    for (let at = this.lines[axis].newest(index); at >= 0; at = earlier.data[at]) {
      if (!found.has(across[at])) found.set(across[at], this.values.data[at]);
    }
    const indices = Int32Array.from(found.keys())
      .filter((other) => found.get(other) !== 0)
      .sort();
    return { indices, values: Float64Array.from(indices, (other) => found.get(other) ?? 0) };
  }

  /** Sets a row or a column to zero, and forgets its chain, so that replacing it again and again stays cheap. */
  clear(axis: Axis, index: number): void {
    const lines = this.lines[axis];
    for (let at = lines.newest(index); at >= 0; at = lines.earlier.data[at]) this.values.data[at] = 0;
    lines.forget(index);
  }

  /** Moves each line to its new place, and drops those whose place is −1. */
  renumber(axis: Axis, places: Int32Array): void {
    const old = this.lines[axis].indices.view();
    old.forEach((index, at) => {
      if (places[index] < 0) this.values.data[at] = 0;
    });
    this.dropOverwritten();
    old.set(old.map((index) => places[index]));
    this.rebuild();
  }

  toSparse(rows: number, columns: number): SparseMatrix {
    this.compact();
    const [first, second] = this.lines.map(({ indices }) => indices.view());
    return SparseMatrix.fromTriplets(rows, columns, first, second, this.values.view());
  }

  clone(): EntryLog {
    this.compact();
    const copy = new EntryLog();
    copy.values = this.values;
    copy.lines = this.lines;
    copy.rebuild();
    return copy;
  }

  private compact(): void {
    this.dropOverwritten();
    if (this.values.view().includes(0)) this.rebuild();
    this.compactAt = EntryLog.GROWTH * Math.max(SHORT_LOG, this.values.length, ...this.lines.map(({ count }) => count));
  }

  /** Zeroes every assignment that a newer one has replaced, along the chains of the axis that is laid out closer. */
  private dropOverwritten(): void {
    const axis = this.lines[0].jumps <= this.lines[1].jumps ? 0 : 1;
    const [lines, others] = [this.lines[axis], this.lines[1 - axis]];
    const [earlier, across, values] = [lines.earlier.data, others.indices.data, this.values.data];
    const seenIn = new Int32Array(others.count).fill(-1);
    for (let index = 0; index < lines.count; index++) {
      for (let at = lines.newest(index); at >= 0; at = earlier[at]) {
        if (seenIn[across[at]] === index) values[at] = 0;
        seenIn[across[at]] = index;
      }
    }
  }

  /** Copies the nonzero assignments into new arrays. */
  private rebuild(): void {
    const values = this.values.view();
    const [rows, columns] = this.lines.map(({ indices }) => indices.data);
    this.values = new GrowableArray(Float64Array);
    this.lines = [new Lines(), new Lines()];
    for (let at = 0; at < values.length; at++) {
      if (values[at] === 0) continue;
      this.lines[0].push(rows[at]);
      this.lines[1].push(columns[at]);
      this.values.push(values[at]);
    }
  }
}

/** The chains of one axis. */
class Lines {
  /** For each assignment: its line, and the assignment before it in that line or −1. */
  readonly indices = new GrowableArray(Int32Array);
  readonly earlier = new GrowableArray(Int32Array);
  /** How many links lead further than to the neighbouring assignment. */
  jumps = 0;
  /** For each line: its newest assignment plus 1. */
  private readonly heads = new GrowableArray(Int32Array);

  get count(): number {
    return this.heads.length;
  }

  newest(index: number): number {
    return index < this.heads.length ? this.heads.data[index] - 1 : -1;
  }

  push(index: number): void {
    if (index >= this.heads.length) this.heads.resize(index + 1);
    const head = this.heads.data[index];
    if (head !== this.indices.length) this.jumps++;
    this.earlier.push(head - 1);
    this.indices.push(index);
    this.heads.data[index] = this.indices.length;
  }

  forget(index: number): void {
    if (index < this.heads.length) this.heads.data[index] = 0;
  }
}
