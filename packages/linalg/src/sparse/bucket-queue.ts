/** A priority queue of nodes with small whole keys. Among equal keys, the last node in is the first out. */
export class BucketQueue {
  /** Doubly linked lists: the nodes come first, and then one head for each key. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** No key below this one is in use. */
  private lowest = 0;

  constructor(
    private readonly nodes: number,
    private readonly maxKey: number,
  ) {
    this.next = new Int32Array(nodes + maxKey + 1).fill(-1);
    this.previous = new Int32Array(nodes).fill(-1);
  }

  insert(node: number, key: number): void {
    const head = this.nodes + key;
    const after = this.next[head];
    this.next[node] = after;
    this.previous[node] = head;
    this.next[head] = node;
    if (after >= 0) this.previous[after] = node;
    if (key < this.lowest) this.lowest = key;
  }

  /** Does nothing if the node is not in the queue. */
  remove(node: number): void {
    const before = this.previous[node];
    if (before < 0) return;
    const after = this.next[node];
    this.next[before] = after;
    if (after >= 0) this.previous[after] = before;
    this.previous[node] = -1;
  }

  /** Removes and returns a node of least key, or −1 if there is none. */
  pop(): number {
    while (this.lowest <= this.maxKey && this.next[this.nodes + this.lowest] < 0) this.lowest++;
    if (this.lowest > this.maxKey) return -1;
    const node = this.next[this.nodes + this.lowest];
    this.remove(node);
    return node;
  }
}
