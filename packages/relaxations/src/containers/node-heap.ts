/** A binary heap of nodes by least key, for searches that take each node out once. */
export class NodeHeap {
  /** Infinity until a node is offered, and −Infinity once it is out. */
  readonly keys: Float64Array;
  size = 0;
  private readonly nodes: Int32Array;
  private readonly places: Int32Array;

  constructor(nodes: number) {
    this.keys = new Float64Array(nodes).fill(Infinity);
    this.nodes = new Int32Array(nodes);
    this.places = new Int32Array(nodes);
  }

  clear(): void {
    this.keys.fill(Infinity);
    this.size = 0;
  }

  /** Inserts a node, or moves it up. The key must be below its present one. */
  lower(node: number, key: number): void {
    const { keys, nodes, places } = this;
    let at = keys[node] === Infinity ? this.size++ : places[node];
    keys[node] = key;
    for (let up = (at - 1) >> 1; at > 0 && keys[nodes[up]] > key; at = up, up = (at - 1) >> 1) {
      nodes[at] = nodes[up];
      places[nodes[at]] = at;
    }
    nodes[at] = node;
    places[node] = at;
  }

  get top(): number {
    return this.nodes[0];
  }

  /** Takes out `top`, and returns its key. */
  pop(): number {
    const { keys, nodes, places, top } = this;
    const size = --this.size;
    const last = nodes[size];
    let at = 0;
    for (let child = 1; child < size; at = child, child = 2 * at + 1) {
      if (child + 1 < size && keys[nodes[child + 1]] < keys[nodes[child]]) child++;
      if (keys[nodes[child]] >= keys[last]) break;
      nodes[at] = nodes[child];
      places[nodes[at]] = at;
    }
    nodes[at] = last;
    places[last] = at;
    const key = keys[top];
    keys[top] = -Infinity;
    return key;
  }
}
