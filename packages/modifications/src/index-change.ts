import { DimensionError } from "@minorant/core";

/**
 * What became of a numbered list of variables, rows or blocks after appending, deleting and reordering.
 * It is immutable: each step returns the composed change.
 */
export class IndexChange {
  private constructor(
    readonly oldCount: number,
    /** How many items were appended in all, also those deleted again. */
    readonly appendedCount: number,
    /** For each new index, the old one, or `oldCount + k` for the k-th item appended. */
    readonly sources: Readonly<Int32Array>,
  ) {}

  /** The change that leaves `count` items as they are. */
  static none(count: number): IndexChange {
    checkCount(count);
    return new IndexChange(count, 0, range(0, count));
  }

  get newCount(): number {
    return this.sources.length;
  }

  get isIdentity(): boolean {
    return this.newCount === this.oldCount && this.sources.every((source, i) => source === i && i < this.oldCount);
  }

  /** For each new index, the old one, or −1 for an appended item. */
  newToOld(): Int32Array {
    return Int32Array.from(this.sources, (source) => (source < this.oldCount ? source : -1));
  }

  /** For each old index, the new one, or −1 for a deleted item. */
  oldToNew(): Int32Array {
    return this.destinations().slice(0, this.oldCount);
  }

  /** The inverse of `sources`: for each old or appended item, its new index or −1. */
  destinations(): Int32Array {
    const map = new Int32Array(this.oldCount + this.appendedCount).fill(-1);
    for (let i = 0; i < this.newCount; i++) map[this.sources[i]] = i;
    return map;
  }

  /** The new indices of the appended items, ascending. */
  appendedIndices(): Int32Array {
    return range(0, this.newCount).filter((i) => this.sources[i] >= this.oldCount);
  }

  append(count: number): IndexChange {
    checkCount(count);
    const sources = new Int32Array(this.newCount + count);
    sources.set(this.sources);
    sources.set(range(this.oldCount + this.appendedCount, count), this.newCount);
    return new IndexChange(this.oldCount, this.appendedCount + count, sources);
  }

  /** Deletes the items, and closes the gaps. */
  delete(indices: ArrayLike<number>): IndexChange {
    const deleted = this.mark(indices);
    return new IndexChange(
      this.oldCount,
      this.appendedCount,
      this.sources.filter((_, i) => !deleted[i]),
    );
  }

  /** Puts the item `newToOld[i]` at index i. Items that are not listed are deleted. */
  reassign(newToOld: ArrayLike<number>): IndexChange {
    this.mark(newToOld);
    return new IndexChange(
      this.oldCount,
      this.appendedCount,
      Int32Array.from(newToOld, (i) => this.sources[i]),
    );
  }

  /** This change, and then `next`. */
  compose(next: IndexChange): IndexChange {
    if (next.oldCount !== this.newCount) {
      throw new DimensionError(`A change of ${next.oldCount} items cannot follow one that leaves ${this.newCount}.`);
    }
    return this.append(next.appendedCount).reassign(next.sources);
  }

  /** The new list, from the old one and all the appended items in the order of their appending. */
  apply<Item>(old: ArrayLike<Item>, appended: ArrayLike<Item> = []): Item[] {
    if (old.length !== this.oldCount || appended.length !== this.appendedCount) {
      const expected = `${this.oldCount} old and ${this.appendedCount} appended items`;
      throw new DimensionError(`The change needs ${expected}, but has ${old.length} and ${appended.length}.`);
    }
    return Array.from(this.sources, (source) => (source < old.length ? old[source] : appended[source - old.length]));
  }

  /** The source of the item now at `index`, which is checked. */
  sourceOf(index: number): number {
    if (!Number.isInteger(index) || index < 0 || index >= this.newCount) {
      throw new DimensionError(`The index ${index} is not one of the ${this.newCount} that count from 0.`);
    }
    return this.sources[index];
  }

  private mark(indices: ArrayLike<number>): Uint8Array {
    const marked = new Uint8Array(this.newCount);
    for (let k = 0; k < indices.length; k++) {
      this.sourceOf(indices[k]);
      if (marked[indices[k]]) throw new DimensionError(`The index ${indices[k]} is listed twice.`);
      marked[indices[k]] = 1;
    }
    return marked;
  }
}

function range(first: number, count: number): Int32Array {
  return new Int32Array(count).map((_, i) => first + i);
}

function checkCount(count: number): void {
  if (!Number.isInteger(count) || count < 0) {
    throw new DimensionError(`A count must be a whole number, 0 or more, but it is ${count}.`);
  }
}
