import type { EliminationTree } from "./elimination-tree.js";
import { accumulate, invertPermutation, NO_EDGES, type SparsePattern } from "./pattern.js";

/** Runs of columns of L that share their rows below the diagonal block. Each comes before its parent. */
export interface Supernodes {
  /** The row and column of the matrix that each column of L stands for. */
  readonly permutation: Int32Array;
  /** Supernode s has the columns from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: Int32Array;
  /** The number of rows, those of the diagonal block included. */
  readonly heights: Int32Array;
  /** The supernode with the first row below the diagonal block, or −1. */
  readonly parents: Int32Array;
}

/** Says whether a supernode may be formed that stores `zeros` among the entries of its lower trapezium. */
export type Relaxation = (width: number, height: number, zeros: number) => boolean;

/**
 * Groups the columns. First each joins its parent if that stores no zero, which gives the maximal cliques of the
 * filled graph. Then, from the leaves up, a supernode joins its parent where `relaxation` allows.
 */
export function findSupernodes(tree: EliminationTree, relaxation?: Relaxation): Supernodes {
  const { parents, counts } = tree;
  const n = parents.length;
  // A supernode is named by its last column, its top, whose count gives the rows below the diagonal block.
  const tops = new Int32Array(n);
  const widths = new Int32Array(n);
  const continued = new Uint8Array(n);
  for (let j = n - 1; j >= 0; j--) {
    const parent = parents[j];
    const joins = parent >= 0 && continued[parent] === 0 && counts[j] === counts[parent] + 1;
    if (joins) continued[parent] = 1;
    tops[j] = joins ? tops[parent] : j;
    widths[tops[j]]++;
  }
  if (relaxation) amalgamate(tree, tops, widths, relaxation);
  return renumber(tree, tops, widths);
}

/** A merged child's columns grow to the height of its parent. Updates `tops`, and sets its width to 0. */
function amalgamate({ parents, counts }: EliminationTree, tops: Int32Array, widths: Int32Array, allows: Relaxation) {
  const zeros = new Float64Array(tops.length);
  for (let j = 0; j < tops.length; j++) {
    if (tops[j] !== j || parents[j] < 0) continue;
    const parent = tops[parents[j]];
    const width = widths[j] + widths[parent];
    const added = widths[j] * (widths[parent] + counts[parent] - counts[j]);
    const total = zeros[j] + zeros[parent] + added;
    if (!allows(width, width + counts[parent] - 1, total)) continue;
    zeros[parent] = total;
    widths[parent] = width;
    widths[j] = 0;
    tops[j] = parent;
  }
  for (let j = tops.length - 1; j >= 0; j--) tops[j] = tops[tops[j]];
}

/** Makes the columns of each supernode consecutive. Each still comes before its parent, so the fill is the same. */
function renumber(tree: EliminationTree, tops: Int32Array, widths: Int32Array): Supernodes {
  const n = tops.length;
  const numbers = new Int32Array(n);
  let count = 0;
  for (let j = 0; j < n; j++) if (widths[j] > 0) numbers[j] = count++;
  const starts = new Int32Array(count + 1);
  const heights = new Int32Array(count);
  const parents = new Int32Array(count);
  for (let j = 0; j < n; j++) {
    if (widths[j] === 0) continue;
    starts[numbers[j] + 1] = starts[numbers[j]] + widths[j];
    heights[numbers[j]] = widths[j] + tree.counts[j] - 1;
    parents[numbers[j]] = tree.parents[j] < 0 ? -1 : numbers[tops[tree.parents[j]]];
  }
  const permutation = new Int32Array(n);
  const free = starts.slice();
  for (let j = 0; j < n; j++) permutation[free[numbers[tops[j]]]++] = tree.permutation[j];
  return { permutation, starts, heights, parents };
}

/** The rows of each supernode, and where the entries of the matrix lie among them. */
export interface SupernodeRows {
  /** Supernode s has the ascending `rows` from `rowStarts[s]` up to `rowStarts[s + 1]`. */
  readonly rowStarts: Int32Array;
  readonly rows: Int32Array;
  /** For each stored entry of the matrix and then each further edge, its column in L, and how far down its supernode's rows it is. */
  readonly entryColumns: Int32Array;
  readonly entryDepths: Int32Array;
}

/** Row i belongs to each supernode on the paths from its entries up to its diagonal. Going by rows leaves them sorted. */
export function findRows(
  pattern: SparsePattern,
  { permutation, starts, heights, parents }: Supernodes,
  edges: Int32Array = NO_EDGES,
): SupernodeRows {
  const { entryColumns, firstEntry, nextEntry } = permutedRows(pattern, edges, permutation);
  const rowStarts = new Int32Array(heights.length + 1);
  rowStarts.set(heights, 1);
  accumulate(rowStarts);
  const rows = new Int32Array(rowStarts[heights.length]);
  const ends = rowStarts.slice();
  const owners = new Int32Array(permutation.length);
  const lastRow = new Int32Array(heights.length).fill(-1);
  const entryDepths = new Int32Array(entryColumns.length);
  for (let i = 0, own = 0; i < permutation.length; i++) {
    if (i === starts[own + 1]) own++;
    owners[i] = own;
    lastRow[own] = i;
    rows[ends[own]++] = i;
    for (let p = firstEntry[i]; p >= 0; p = nextEntry[p]) {
      const owner = owners[entryColumns[p]];
      for (let s = owner; lastRow[s] !== i; s = parents[s]) {
        lastRow[s] = i;
        rows[ends[s]++] = i;
      }
      entryDepths[p] = ends[owner] - 1 - rowStarts[owner];
    }
  }
  return { rowStarts, rows, entryColumns, entryDepths };
}

/** Links the entries of each row of the permuted lower triangle. */
function permutedRows(
  { columns, columnStarts, rowIndices }: SparsePattern,
  edges: Int32Array,
  permutation: Int32Array,
) {
  const position = invertPermutation(permutation);
  const stored = columnStarts[columns];
  const entryColumns = new Int32Array(stored + edges.length / 2);
  const nextEntry = new Int32Array(entryColumns.length);
  const firstEntry = new Int32Array(columns).fill(-1);
  const link = (p: number, i: number, j: number) => {
    const row = Math.max(position[i], position[j]);
    entryColumns[p] = Math.min(position[i], position[j]);
    nextEntry[p] = firstEntry[row];
    firstEntry[row] = p;
  };
  for (let j = 0; j < columns; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) link(p, rowIndices[p], j);
  }
  for (let k = 0; k < edges.length; k += 2) link(stored + k / 2, edges[k], edges[k + 1]);
  return { entryColumns, firstEntry, nextEntry };
}
