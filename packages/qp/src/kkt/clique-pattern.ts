import type { SparsePattern } from "@minorant/linalg";

/** Sets of nodes: set k has the `members` from `starts[k]` up to `starts[k + 1]`, in any order and none twice. */
export interface Cliques {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

/** The union of dense symmetric blocks, and where each block's entries lie in it. */
export interface CliquePattern {
  /** A lower triangle. Each column starts with its diagonal entry. */
  readonly pattern: SparsePattern;
  /** From `slotStarts[k]` on, `slots` has the entries of clique k's own lower triangle, by columns. */
  readonly slotStarts: Int32Array;
  readonly slots: Int32Array;
}

/** The entries in the lower triangles of all cliques, counted with repetition. */
export function countSlots({ starts }: Cliques): number {
  let count = 0;
  for (let k = 1; k < starts.length; k++) count += ((starts[k] - starts[k - 1]) * (starts[k] - starts[k - 1] + 1)) / 2;
  return count;
}

export function cliquePattern(order: number, cliques: Cliques): CliquePattern {
  const { starts, members } = cliques;
  const slotStarts = new Int32Array(starts.length);
  for (let k = 1; k < starts.length; k++) {
    const size = starts[k] - starts[k - 1];
    slotStarts[k] = slotStarts[k - 1] + (size * (size + 1)) / 2;
  }
  const slots = new Int32Array(slotStarts[starts.length - 1]);
  const { heads, next, owners } = occurrences(order, cliques);
  const columnStarts = new Int32Array(order + 1);
  const rows = new Int32Array(Math.min(order + slots.length, (order * (order + 1)) / 2));
  /** The entry of each row in the column at hand. An entry of an earlier column is stale. */
  const places = new Int32Array(order).fill(-1);
  for (let j = 0, end = 0; j < order; j++) {
    const first = end;
    places[j] = end;
    rows[end++] = j;
    for (let at = heads[j]; at >= 0; at = next[at]) {
      for (let p = starts[owners[at]], last = starts[owners[at] + 1]; p < last; p++) {
        const i = members[p];
        if (i < j || places[i] >= first) continue;
        places[i] = end;
        rows[end++] = i;
      }
    }
    sortColumn(rows, places, first, end);
    columnStarts[j + 1] = end;
    for (let at = heads[j]; at >= 0; at = next[at]) {
      const k = owners[at];
      recordSlots(members, starts[k], starts[k + 1] - starts[k], at - starts[k], places, slots, slotStarts[k]);
    }
  }
  const rowIndices = rows.length === columnStarts[order] ? rows : rows.slice(0, columnStarts[order]);
  return { pattern: { rows: order, columns: order, columnStarts, rowIndices }, slotStarts, slots };
}

/** For each node, a linked list of its places in `members`, and the clique of each place. */
function occurrences(order: number, { starts, members }: Cliques) {
  const heads = new Int32Array(order).fill(-1);
  const next = new Int32Array(members.length);
  const owners = new Int32Array(members.length);
  for (let k = 0; k + 1 < starts.length; k++) {
    for (let at = starts[k]; at < starts[k + 1]; at++) {
      owners[at] = k;
      next[at] = heads[members[at]];
      heads[members[at]] = at;
    }
  }
  return { heads, next, owners };
}

/** Up to this length, insertion beats the engine's sort and the view that it needs. */
const SHORT_COLUMN = 24;

/** Sorts the rows of one column, and records their new places. */
function sortColumn(rows: Int32Array, places: Int32Array, first: number, end: number): void {
  if (8 * (end - first) > places.length - rows[first]) {
    for (let i = rows[first], at = first; at < end; i++) if (places[i] >= first) rows[at++] = i;
  } else if (end - first > SHORT_COLUMN) {
    rows.subarray(first, end).sort();
  } else {
    for (let p = first + 2; p < end; p++) {
      const row = rows[p];
      let at = p;
      for (; rows[at - 1] > row; at--) rows[at] = rows[at - 1];
      rows[at] = row;
    }
  }
  for (let at = first; at < end; at++) places[rows[at]] = at;
}

/** Fills in the slots that pair member `a` of a clique with the members that have a higher node. */
function recordSlots(
  members: Int32Array,
  first: number,
  size: number,
  a: number,
  places: Int32Array,
  slots: Int32Array,
  base: number,
): void {
  const node = members[first + a];
  for (let b = 0, at = base + a; b < size; b++) {
    if (members[first + b] >= node) slots[at] = places[members[first + b]];
    at += b < a ? size - 1 - b : 1;
  }
}
