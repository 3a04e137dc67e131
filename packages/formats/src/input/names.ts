import { decodeText } from "./decode.js";
import type { Scanner } from "./scanner.js";

/** A slot holds all that a look-up compares, so that it costs one cache miss. Its number is the name's plus 1, or 0. */
const SLOT_SIZE = 4;
const NUMBER = 0;
const HASH = 1;
const START = 2;
const LENGTH = 3;

/** Numbers the distinct names of a file in order of appearance. It compares bytes, so a look-up makes no string. */
export class NameTable {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private slots = new Int32Array(64 * SLOT_SIZE);
  /** Random, so that no file can be made to collide. No result depends on it. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;

  constructor(private readonly scanner: Scanner) {}

  get size(): number {
    return this.starts.length;
  }

  /** The number of the name in this range of the file, or −1. */
  find(start: number, end: number): number {
    return this.slots[this.slotOf(start, end, this.hashOf(start, end)) + NUMBER] - 1;
  }

  /** The number of the name, which is the former `size` if the name is new. */
  intern(start: number, end: number): number {
    const { slots } = this;
    const hash = this.hashOf(start, end);
    const slot = this.slotOf(start, end, hash);
    if (slots[slot + NUMBER] > 0) return slots[slot + NUMBER] - 1;
    const index = this.size;
    this.scanner.limit("nameLength", end - start, "bytes in one name");
    this.scanner.limit("names", index + 1, "names or more");
    slots[slot + NUMBER] = index + 1;
    slots[slot + HASH] = hash;
    slots[slot + START] = start;
    slots[slot + LENGTH] = end - start;
    this.starts.push(start);
    this.ends.push(end);
    if (2 * index * SLOT_SIZE > slots.length) this.grow();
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

  private hashOf(start: number, end: number): number {
    const { bytes } = this.scanner;
    let hash = this.seed;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  /** The slot of the name, or the free one that it would take. */
  private slotOf(start: number, end: number, hash: number): number {
    const { slots } = this;
    const { bytes } = this.scanner;
    const mask = slots.length - SLOT_SIZE;
    for (let slot = hash & mask; ; slot = (slot + SLOT_SIZE) & mask) {
      if (slots[slot + NUMBER] === 0) return slot;
      if (slots[slot + HASH] !== hash || slots[slot + LENGTH] !== end - start) continue;
      const shift = slots[slot + START] - start;
      let at = start;
      while (at < end && bytes[at] === bytes[at + shift]) at++;
      if (at === end) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += SLOT_SIZE) {
      if (old[from + NUMBER] === 0) continue;
      const to = this.slotOf(old[from + START], old[from + START] + old[from + LENGTH], old[from + HASH]);
      for (let k = 0; k < SLOT_SIZE; k++) this.slots[to + k] = old[from + k];
    }
  }
}
