import type { Block, Workspace } from "./workspace.js";

/** Exchanges rows and columns p ≤ q of a symmetric matrix of which the lower triangle is stored. */
export function swapSymmetric(space: Workspace, a: Block, p: number, q: number): void {
  if (p === q) return;
  const across = a.columnStride;
  space.swap(p, a.index(p, 0), across, a.index(q, 0), across);
  space.swap(1, a.index(p, p), 1, a.index(q, q), 1);
  space.swap(q - p - 1, a.index(p + 1, p), 1, a.index(q, p + 1), across);
  space.swap(a.rows - q - 1, a.index(q + 1, p), 1, a.index(q + 1, q), 1);
}
