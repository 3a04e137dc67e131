import { EtaFile, NEGLIGIBLE } from "./eta-file.js";
import type { ScaledMatrix } from "./scaled-matrix.js";

/** A pivot may be this share of the largest candidate, if its row is sparser. */
const PIVOT_SHARE = 0.1;
/** A column whose largest candidate is smaller depends on the others. */
const SINGULAR = 1e-10;
/** Updates add rounding errors, so a factor is renewed after so many even if they are sparse. */
const MAX_UPDATES = 100;

/**
 * The sparse LU factors of a basis of [A I], with updates in product form. Singletons go first, and what is left is
 * factored column by column. Each basic variable takes the place of its pivot row, so no solve needs a permutation.
 */
export class BasisFactor {
  /** Arithmetic operations so far, roughly. */
  work = 0;
  private readonly lower: EtaFile;
  private readonly upper: EtaFile;
  private readonly updates: EtaFile;
  /** The entries of each row and column among those that have no pivot yet. A column that has one counts −1. */
  private readonly rowCounts: Int32Array;
  private readonly columnCounts: Int32Array;
  private readonly open: Int32Array;
  private readonly queue: Int32Array;
  private readonly dense: Float64Array;
  private pivots = 0;
  private factorWork = 0;
  private updateWork = 0;

  /** `basics` receives the basic variable of each row. */
  constructor(
    private readonly basics: Int32Array,
    columns: number,
  ) {
    const rows = basics.length;
    this.lower = new EtaFile(rows, rows);
    this.upper = new EtaFile(rows, rows);
    this.updates = new EtaFile(rows, MAX_UPDATES);
    this.rowCounts = new Int32Array(rows);
    this.columnCounts = new Int32Array(columns);
    this.open = new Int32Array(columns);
    this.queue = new Int32Array(Math.max(rows, columns));
    this.dense = new Float64Array(rows);
  }

  get isFresh(): boolean {
    return this.pivots === 0;
  }

  /** Whether the updates have cost the solves more than a new factor would. */
  get isStale(): boolean {
    return this.pivots >= MAX_UPDATES || this.updateWork > this.factorWork;
  }

  /** Factors the variables whose status is 0. Slacks replace those that depend on the others. */
  factor(matrix: ScaledMatrix, statuses: Int8Array): void {
    const { basics, columnCounts, open } = this;
    const { rows, columns, nonzeros } = matrix.byColumns;
    const before = this.work;
    for (const file of [this.lower, this.upper, this.updates]) file.clear();
    for (let i = 0; i < rows; i++) basics[i] = statuses[columns + i] === 0 ? columns + i : -1;
    columnCounts.fill(-1);
    let count = 0;
    for (let j = 0; j < columns; j++) if (statuses[j] === 0) open[count++] = j;
    this.takeColumnSingletons(matrix, count);
    this.takeRowSingletons(matrix, count);
    this.takeNucleus(matrix, count);
    for (let i = 0; i < rows; i++) if (basics[i] < 0) basics[i] = columns + i;
    this.work += 4 * nonzeros + 10 * (rows + columns);
    this.factorWork = this.work - before;
    this.updateWork = 0;
    this.pivots = 0;
  }

  /** x ← B⁻¹x. */
  solve(x: Float64Array): void {
    const { lower, upper, updates } = this;
    lower.solve(x, 0, lower.count, 1);
    upper.solve(x, upper.count - 1, -1, -1);
    updates.solve(x, 0, updates.count, 1);
    this.countSolve();
  }

  /** x ← B⁻ᵀx. */
  solveTransposed(x: Float64Array): void {
    const { lower, upper, updates } = this;
    updates.solveTransposed(x, updates.count - 1, -1, -1);
    upper.solveTransposed(x, 0, upper.count, 1);
    lower.solveTransposed(x, lower.count - 1, -1, -1);
    this.countSolve();
  }

  /** Replaces the basic variable of a row by the one whose solved column is given. */
  update(row: number, column: Float64Array): void {
    for (let i = 0; i < column.length; i++) {
      if (Math.abs(column[i]) > NEGLIGIBLE && i !== row) this.updates.push(i, column[i]);
    }
    this.updates.close(row, column[row]);
    this.pivots++;
  }

  private countSolve(): void {
    this.updateWork += this.updates.nonzeros / 2;
    this.work += this.basics.length + this.lower.nonzeros + this.upper.nonzeros + this.updates.nonzeros;
  }

  private takeColumnSingletons({ byColumns, byRows }: ScaledMatrix, count: number): void {
    const { basics, columnCounts, open, queue } = this;
    const { columnStarts, rowIndices, values } = byColumns;
    let end = 0;
    for (let c = 0; c < count; c++) {
      const j = open[c];
      let entries = 0;
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) if (basics[rowIndices[k]] < 0) entries++;
      columnCounts[j] = entries;
      if (entries === 1) queue[end++] = j;
    }
    for (let next = 0; next < end; next++) {
      const j = queue[next];
      if (columnCounts[j] !== 1) continue;
      let k = columnStarts[j];
      while (basics[rowIndices[k]] >= 0) k++;
      if (Math.abs(values[k]) < SINGULAR) continue;
      const row = rowIndices[k];
      this.takeSingleton(byColumns, j, k);
      for (let t = byRows.columnStarts[row]; t < byRows.columnStarts[row + 1]; t++) {
        const other = byRows.rowIndices[t];
        if (columnCounts[other] > 0 && --columnCounts[other] === 1) queue[end++] = other;
      }
    }
  }

  private takeRowSingletons({ byColumns, byRows }: ScaledMatrix, count: number): void {
    const { basics, rowCounts, columnCounts, open, queue } = this;
    const { columnStarts, rowIndices, values } = byColumns;
    rowCounts.fill(0);
    for (let c = 0; c < count; c++) {
      const j = open[c];
      if (columnCounts[j] >= 0) for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) rowCounts[rowIndices[k]]++;
    }
    let end = 0;
    for (let i = 0; i < basics.length; i++) if (basics[i] < 0 && rowCounts[i] === 1) queue[end++] = i;
    for (let next = 0; next < end; next++) {
      const row = queue[next];
      if (rowCounts[row] !== 1) continue;
      let t = byRows.columnStarts[row];
      while (columnCounts[byRows.rowIndices[t]] < 0) t++;
      const j = byRows.rowIndices[t];
      let place = columnStarts[j];
      while (rowIndices[place] !== row) place++;
      if (Math.abs(values[place]) < SINGULAR) continue;
      this.takeSingleton(byColumns, j, place);
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        if (--rowCounts[rowIndices[k]] === 1 && basics[rowIndices[k]] < 0) queue[end++] = rowIndices[k];
      }
    }
  }

  /** Pivots on entry `place` of a column that no earlier elimination has changed. */
  private takeSingleton(matrix: ScaledMatrix["byColumns"], j: number, place: number): void {
    const { columnStarts, rowIndices, values } = matrix;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      if (k === place) continue;
      if (this.basics[rowIndices[k]] >= 0) this.upper.push(rowIndices[k], values[k]);
      else this.lower.push(rowIndices[k], values[k] / values[place]);
    }
    this.close(j, rowIndices[place], values[place]);
  }

  private takeNucleus({ byColumns }: ScaledMatrix, count: number): void {
    const { basics, rowCounts, columnCounts, open, dense, lower, queue: openRows } = this;
    const { columnStarts, rowIndices, values } = byColumns;
    const nucleus: number[] = [];
    for (let c = 0; c < count; c++) if (columnCounts[open[c]] >= 0) nucleus.push(open[c]);
    if (nucleus.length === 0) return;
    nucleus.sort((a, b) => columnCounts[a] - columnCounts[b]);
    let size = 0;
    for (let i = 0; i < basics.length; i++) if (basics[i] < 0) openRows[size++] = i;
    const first = lower.count;
    for (const j of nucleus) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        dense[rowIndices[k]] = values[k];
        rowCounts[rowIndices[k]]--;
      }
      lower.solve(dense, first, lower.count, 1);
      const row = this.choosePivot(size);
      const pivot = row < 0 ? 0 : dense[row];
      for (let r = 0; r < size; r++) if (dense[openRows[r]] !== 0) this.store(openRows[r], row, pivot);
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        if (dense[rowIndices[k]] !== 0) this.store(rowIndices[k], row, pivot);
      }
      if (row >= 0) this.close(j, row, pivot);
      this.work += 4 * size + lower.nonzeros / 2;
    }
  }

  /** Moves entry i of the eliminated column into its factor, unless the column has no pivot. */
  private store(i: number, row: number, pivot: number): void {
    const entry = this.dense[i];
    this.dense[i] = 0;
    if (row < 0 || i === row || Math.abs(entry) <= NEGLIGIBLE) return;
    if (this.basics[i] >= 0) this.upper.push(i, entry);
    else this.lower.push(i, entry / pivot);
  }

  /** Among the open rows with a large entry, the one that the fewest later columns meet. */
  private choosePivot(size: number): number {
    const { basics, rowCounts, dense, queue: openRows } = this;
    let largest = 0;
    for (let r = 0; r < size; r++) {
      const entry = Math.abs(dense[openRows[r]]);
      if (entry > largest && basics[openRows[r]] < 0) largest = entry;
    }
    if (largest < SINGULAR) return -1;
    let best = -1;
    for (let r = 0; r < size; r++) {
      const i = openRows[r];
      if (Math.abs(dense[i]) < PIVOT_SHARE * largest || basics[i] >= 0) continue;
      if (best < 0 || rowCounts[i] < rowCounts[best]) best = i;
    }
    return best;
  }

  private close(j: number, row: number, pivot: number): void {
    this.lower.close(row, 1);
    this.upper.close(row, pivot);
    this.basics[row] = j;
    this.columnCounts[j] = -1;
  }
}
