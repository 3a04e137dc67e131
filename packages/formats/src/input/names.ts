import { decodeText } from "./decode.js";
import type { Scanner } from "./scanner.js";

/** Numbers the distinct names of a file in order of appearance. It compares bytes, so a look-up makes no string. */
export class NameTable {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private slots = new Int32Array(256).fill(-1);
  /** Random, so that no file can be made to collide. No result depends on it. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;

  constructor(private readonly scanner: Scanner) {}

  get size(): number {
    return this.starts.length;
  }

  /** The number of the name in this range of the file, or −1. */
  find(start: number, end: number): number {
    return this.slots[this.slotOf(start, end)];
  }

  /** The number of the name, which is the former `size` if the name is new. */
  intern(start: number, end: number): number {
    const slot = this.slotOf(start, end);
    if (this.slots[slot] >= 0) return this.slots[slot];
    const index = this.size;
    this.scanner.limit("nameLength", end - start, "bytes in one name");
    this.scanner.limit("names", index + 1, "names or more");
    this.slots[slot] = index;
    this.starts.push(start);
    this.ends.push(end);
    if (2 * index > this.slots.length) this.grow();
    return index;
  }

  name(index: number): string {
    return this.scanner.text(this.starts[index], this.ends[index]);
  }

  names(): string[] {
    const { scanner, ends } = this;
    let legacy: number | undefined;
    const names = this.starts.map((start, index) =>
      decodeText(scanner.bytes, start, ends[index], () => (legacy ??= start)),
    );
    if (legacy !== undefined) scanner.warn("A name is not in UTF-8. It is read as Latin-1.", legacy);
    return names;
  }

  private slotOf(start: number, end: number): number {
    const { slots, starts, ends } = this;
    const { bytes } = this.scanner;
    let hash = this.seed;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const index = slots[slot];
      if (index < 0) return slot;
      if (ends[index] - starts[index] !== end - start) continue;
      const shift = starts[index] - start;
      let at = start;
      while (at < end && bytes[at] === bytes[at + shift]) at++;
      if (at === end) return slot;
    }
  }

  private grow(): void {
    this.slots = new Int32Array(4 * this.slots.length).fill(-1);
    for (let index = 0; index < this.size; index++)
      this.slots[this.slotOf(this.starts[index], this.ends[index])] = index;
  }
}
