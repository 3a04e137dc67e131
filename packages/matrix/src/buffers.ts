import { LimitError } from "@minorant/core";
import { requireCount } from "./checks.js";

type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

/** A typed array that grows by doubling: `new GrowableArray(Int32Array)`. */
export class GrowableArray<Data extends NumberArray> {
  /** The storage, of which the first `length` entries are in use. It is replaced when it grows. */
  data: Data;
  private used = 0;

  constructor(
    private readonly type: new (length: number) => Data,
    capacity = 16,
  ) {
    requireCount("entries", capacity);
    this.data = this.allocate(capacity);
  }

  get length(): number {
    return this.used;
  }

  push(value: number): void {
    if (this.used === this.data.length) this.reserve(this.used + 1);
    this.data[this.used++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(this.used + values.length);
    this.data.set(values, this.used);
    this.used += values.length;
  }

  /** Drops entries from the end, or adds zeros there. */
  resize(length: number): void {
    requireCount("entries", length);
    this.reserve(length);
    this.data.fill(0, this.used, length);
    this.used = length;
  }

  /** Makes room for `capacity` entries in all. */
  reserve(capacity: number): void {
    if (capacity <= this.data.length) return;
    const data = this.allocate(Math.max(capacity, 2 * this.data.length));
    data.set(this.data);
    this.data = data;
  }

  /** The entries in use, sharing the storage until it next grows. */
  view(): Data {
    return this.data.subarray(0, this.used) as Data;
  }

  /** A copy of the entries in use. */
  toArray(): Data {
    return this.data.slice(0, this.used) as Data;
  }

  private allocate(capacity: number): Data {
    try {
      return new this.type(capacity);
    } catch (cause) {
      throw new LimitError(`There is not enough memory for ${capacity} numbers.`, { cause });
    }
  }
}
