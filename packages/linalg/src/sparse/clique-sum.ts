import { type Cliques, ownersOf } from "./cliques.js";
import { measure, type Panels } from "./panels.js";
import { invertPermutation } from "./pattern.js";
import type { Supernodes } from "./supernodes.js";
import type { SparseAnalysis } from "./symbolic.js";

/** Copying this many into new memory takes some tens of milliseconds. */
const DOUBLES_PER_STEP = 2 ** 22;

/** The memory that a `CliqueSum` holds. */
export function cliqueBytes(supernodes: Supernodes, cliques: Cliques): number {
  if (cliques.length === 0) return 0;
  const { members, depths } = layOut(supernodes, cliques);
  return 8 * measure(supernodes).doubles + 4 * (5 * members + depths);
}

/** Gives each member of each clique its column of L, and the table of depths for the supernode of that column. */
function layOut(supernodes: Supernodes, cliques: Cliques) {
  const position = invertPermutation(supernodes.permutation);
  const owners = ownersOf(supernodes);
  const starts = new Int32Array(cliques.length + 1);
  for (let c = 0; c < cliques.length; c++) starts[c + 1] = starts[c] + cliques[c].length;
  const members = starts[cliques.length];
  const columns = new Int32Array(members);
  const tables = new Int32Array(members);
  const latest = new Float64Array(supernodes.heights.length).fill(-1);
  let depths = 0;
  for (let c = 0; c < cliques.length; c++) {
    for (let a = starts[c], own = depths; a < starts[c + 1]; a++) {
      columns[a] = position[cliques[c][a - starts[c]]];
      const owner = owners[columns[a]];
      if (latest[owner] < own) {
        latest[owner] = depths;
        depths += cliques[c].length;
      }
      tables[a] = latest[owner] - starts[c];
    }
  }
  return { position, owners, starts, members, columns, tables, depths };
}

/** A sum of dense symmetric blocks, one on each clique, stored as the factor is. It needs no index for each entry. */
export class CliqueSum {
  private readonly values: Float64Array;
  /** The members of clique c have the numbers from `starts[c]` up to `starts[c + 1]`. */
  private readonly starts: Int32Array;
  /** If member a has a column no later than member b, entry (b, a) lies at origins[a] + depths[tables[a] + b] · strides[a]. */
  private readonly columns: Int32Array;
  private readonly origins: Int32Array;
  private readonly strides: Int32Array;
  private readonly tables: Int32Array;
  private readonly depths: Int32Array;
  /** The members from b up to `runEnds[b]` have falling, adjacent columns of one panel, and so adjacent places in a row. */
  private readonly runEnds: Int32Array;
  private readonly diagonalPlaces: Int32Array;
  /** New memory is zero, and touching all its pages at once would take long. */
  private isZero = true;

  /** @internal */
  constructor({ supernodes, cliques = [] }: SparseAnalysis, panels: Panels) {
    const { position, owners, starts, columns, tables, depths } =
      cliques.length > 0 ? layOut(supernodes, cliques) : NO_CLIQUES;
    this.values = new Float64Array(cliques.length > 0 ? panels.values.length : 0);
    this.starts = starts;
    this.columns = columns;
    this.tables = tables;
    this.origins = columns.map((j) => panels.origins[j]);
    this.strides = columns.map((j) => panels.strides[j]);
    this.diagonalPlaces = position.map((j) => panels.pivotPlaces[j]);
    this.depths = new Int32Array(depths);
    this.runEnds = new Int32Array(columns.length);
    for (let c = 0, done = 0; c < cliques.length; c++) {
      this.findRuns(starts[c], starts[c + 1]);
      for (let a = starts[c]; a < starts[c + 1]; a++) {
        if (tables[a] + starts[c] < done) continue;
        this.findDepths(c, tables[a], owners[columns[a]], panels);
        done += cliques[c].length;
      }
    }
  }

  clear(): void {
    if (!this.isZero) this.values.fill(0);
    this.isZero = true;
  }

  /** Adds to a column of a block, from its diagonal down, the numbers of `source` at `from`, `from + stride`, …. */
  addColumn(clique: number, column: number, source: Float64Array, from: number, stride: number): void {
    const { values, columns, origins, strides, tables, depths, runEnds } = this;
    const a = this.starts[clique] + column;
    const own = columns[a];
    const origin = origins[a];
    const table = tables[a];
    const down = strides[a];
    this.isZero = false;
    for (let b = a, at = from, end = this.starts[clique + 1]; b < end; ) {
      if (columns[b] > own) {
        values[origin + depths[table + b++] * down] += source[at];
        at += stride;
        continue;
      }
      let place = origins[b] + depths[tables[b] + a] * strides[b];
      for (const last = runEnds[b]; b < last; b++, at += stride) values[place--] += source[at];
    }
  }

  /** The sum of the blocks' entries on the diagonal in that row. */
  diagonal(row: number): number {
    return this.values.length > 0 ? this.values[this.diagonalPlaces[row]] : 0;
  }

  /** @internal Overwrites the values of the factor, with a yield of 0 between long parts. */
  *copyTo(factor: Float64Array): Generator<number, void, unknown> {
    for (let from = 0; from < factor.length; from += DOUBLES_PER_STEP) {
      if (from > 0) yield 0;
      factor.set(this.values.subarray(from, from + DOUBLES_PER_STEP), from);
    }
  }

  private findRuns(first: number, end: number): void {
    const { columns, origins, tables, strides, runEnds } = this;
    for (let b = end - 1; b >= first; b--) {
      const isAdjacent = b + 1 < end && columns[b + 1] === columns[b] - 1 && origins[b + 1] === origins[b] - 1;
      runEnds[b] = isAdjacent && tables[b + 1] === tables[b] && strides[b + 1] === strides[b] ? runEnds[b + 1] : b + 1;
    }
  }

  /** How far down a supernode's rows each member of a clique is. Those that come before the supernode get 0. */
  private findDepths(clique: number, table: number, supernode: number, { rows, rowStarts }: Panels): void {
    for (let b = this.starts[clique]; b < this.starts[clique + 1]; b++) {
      let low = rowStarts[supernode];
      for (let high = rowStarts[supernode + 1]; low < high; ) {
        const middle = (low + high) >>> 1;
        if (rows[middle] < this.columns[b]) low = middle + 1;
        else high = middle;
      }
      this.depths[table + b] = low - rowStarts[supernode];
    }
  }
}

const NONE = /* @__PURE__ */ new Int32Array(0);
const NO_CLIQUES = { position: NONE, owners: NONE, starts: NONE, columns: NONE, tables: NONE, depths: 0 };
