/** A binary heap with the least bound on top. */
export class NodeQueue<Node extends { readonly bound: number }> {
  private readonly nodes: Node[] = [];

  get leastBound(): number {
    return this.nodes[0]?.bound ?? Infinity;
  }

  push(node: Node): void {
    const { nodes } = this;
    let at = nodes.length;
    for (; at > 0 && nodes[(at - 1) >> 1].bound > node.bound; at = (at - 1) >> 1) nodes[at] = nodes[(at - 1) >> 1];
    nodes[at] = node;
  }

  pop(): Node | undefined {
    const { nodes } = this;
    const top = nodes[0];
    const last = nodes.pop();
    if (!last || nodes.length === 0) return last;
    let at = 0;
    for (let child = 1; child < nodes.length; child = 2 * at + 1) {
      if (child + 1 < nodes.length && nodes[child + 1].bound < nodes[child].bound) child++;
      if (nodes[child].bound >= last.bound) break;
      nodes[at] = nodes[child];
      at = child;
    }
    nodes[at] = last;
    return top;
  }
}
