/** A partition of the numbers below a count, whose parts can be joined. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).map((_, i) => i);
  }

  /** The member that stands for the part. */
  find(member: number): number {
    const { parents } = this;
    let node = member;
    for (; parents[node] !== node; node = parents[node]) parents[node] = parents[parents[node]];
    return node;
  }

  /** Returns whether the two were in different parts. */
  join(first: number, second: number): boolean {
    const a = this.find(first);
    const b = this.find(second);
    this.parents[a] = b;
    return a !== b;
  }
}
