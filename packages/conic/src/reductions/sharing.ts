import type { SemidefiniteBlock } from "@minorant/problem";
import { largestSize } from "../vectors.js";
import { type Clique, placeOf } from "./clique-tree.js";
import { slackOf } from "./reduction.js";

/** A slack on the boundary of the cone has no Cholesky factor, so it is shifted by the first of these shares that works. */
const SHIFTS = [1e-9, 1e-7, 1e-5, 1e-3, 1e-1];

/**
 * Sets the variables from `first` on, which say how the cliques share their separators, so that each clique's part of the
 * slack is as near to semidefinite as the whole. They stay 0 for a slack that is far from it. Returns the next variable.
 */
export function shareSeparators(
  cliques: readonly Clique[],
  blocks: readonly SemidefiniteBlock[],
  x: Float64Array,
  first: number,
): number {
  const parts = blocks.map((block) => slackOf(block, x, 1).values);
  const size = parts.reduce((largest, part) => Math.max(largest, largestSize(part)), 0);
  for (const shift of SHIFTS) {
    const shares = eliminate(
      cliques,
      parts.map((part) => part.slice()),
      shift * size,
    );
    if (!shares) continue;
    x.set(shares, first);
    break;
  }
  return cliques.reduce((next, { separator: { length } }) => next + (length * (length + 1)) / 2, first);
}

/** Cholesky's elimination from the leaves up. A clique hands the Schur complement on its separator to its parent. */
function eliminate(cliques: readonly Clique[], parts: Float64Array[], shift: number): number[] | undefined {
  const shares: number[] = [];
  for (const [k, { nodes, separator, parent }] of cliques.entries()) {
    const part = parts[k];
    const order = nodes.length;
    for (let p = 0; p < order; p++) {
      if (!separator.includes(nodes[p]) && !eliminatePivot(part, order, p, shift)) return undefined;
    }
    if (parent < 0) continue;
    const above = cliques[parent].nodes;
    const here = separator.map((node) => placeOf(nodes, node));
    const there = separator.map((node) => placeOf(above, node));
    for (let j = 0; j < separator.length; j++) {
      for (let i = 0; i < separator.length; i++) {
        const entry = part[here[i] + here[j] * order];
        parts[parent][there[i] + there[j] * above.length] += entry;
        if (i >= j) shares.push(-entry);
      }
    }
  }
  return shares;
}

function eliminatePivot(matrix: Float64Array, order: number, p: number, shift: number): boolean {
  const column = matrix.slice(p * order, (p + 1) * order);
  const pivot = column[p] + shift;
  if (!(pivot > 0)) return false;
  for (let j = 0; j < order; j++) {
    const factor = column[j] / pivot;
    if (factor !== 0) for (let i = 0; i < order; i++) matrix[i + j * order] -= factor * column[i];
  }
  return true;
}
