import { InputError } from "@minorant/core";
import type { SparseVector } from "@minorant/linalg";
import type { SparseMatrix } from "@minorant/matrix";
import { columnsOf, type Metric, type ModelBlock, rowsOf, type StepRows, type Subproblem } from "../subproblem.js";
import { type Column, type ColumnStore, METRIC, ROW } from "./columns.js";

/** The columns of one subproblem with feasible starting multipliers. Rows and metric keep those of the last one. */
export class DualProblem {
  /** The blocks' columns in order, then the rows' and the metric's. */
  columns: Column[] = [];
  /** The column with the largest multiplier in each block. */
  leaders: Column[] = [];
  /** The blocks' columns that the last subproblem did not have. */
  newcomers: Column[] = [];
  /** Whether a column has moved to another block, which spoils the working set. */
  renumbered = false;
  /** Whether the step 0 satisfies the rows, so that they certainly have a common point. */
  admitsZero = true;
  private rowMatrix: SparseMatrix | undefined;
  /** a and −a for each row. */
  private rowVectors: SparseVector[] = [];
  private sides: { readonly row: number; readonly sign: number; readonly column: Column }[] = [];

  constructor(private readonly store: ColumnStore) {}

  load({ blocks, rows, metric }: Subproblem): void {
    this.store.round++;
    this.columns = [];
    this.newcomers = [];
    this.renumbered = false;
    this.leaders = blocks.map((block, owner) => this.loadBlock(block, owner));
    // A start with far more positive multipliers than a basis has would cost more to thin out than to rebuild.
    const surplus = this.columns.reduce((count, { multiplier }) => count + Number(multiplier > 0), -blocks.length);
    if (surplus > 1.2 * this.store.dimension + 20) {
      for (const column of this.columns)
        column.multiplier = column === this.leaders[column.owner] ? blocks[column.owner].trace : 0;
    }
    this.loadRows(rows);
    this.loadMetric(metric);
  }

  blockMultipliers(blocks: readonly ModelBlock[]): { multipliers: Float64Array[]; blockValues: Float64Array } {
    const blockValues = new Float64Array(blocks.length);
    let next = 0;
    const multipliers = blocks.map((block, b) => {
      const x = new Float64Array(block.values.length);
      for (let j = 0; j < x.length; j++) {
        const { multiplier, value, product } = this.columns[next++];
        x[j] = multiplier;
        if (multiplier > 0) blockValues[b] += multiplier * (value + product);
      }
      return x;
    });
    return { multipliers, blockValues };
  }

  rowMultipliers(): Float64Array {
    const multipliers = new Float64Array(this.rowVectors.length / 2);
    for (const { row, sign, column } of this.sides) multipliers[row] -= sign * column.multiplier;
    return multipliers;
  }

  private loadBlock(block: ModelBlock, owner: number): Column {
    if (block.secondOrder?.length || block.semidefinite?.length) {
      throw new InputError("The active-set method takes only polyhedral models. Use the interior-point method.");
    }
    const { values, start, trace } = block;
    const columns = columnsOf(block);
    let total = 0;
    let leader = 0;
    for (let j = 0; start && j < columns.length; j++) total += start[j];
    const merit = start && total > 0 ? start : values;
    for (let j = 1; j < columns.length; j++) if (merit[j] > merit[leader]) leader = j;
    const first = this.columns.length;
    for (let j = 0; j < columns.length; j++) {
      const column = this.store.take(columns[j]);
      if (column.working && column.owner !== owner) this.renumbered = true;
      if (column.born === this.store.round) this.newcomers.push(column);
      column.owner = owner;
      column.value = values[j];
      column.multiplier = trace * (merit === start ? start[j] / total : Number(j === leader));
      this.columns.push(column);
    }
    return this.columns[first + leader];
  }

  /** The side sign·a'd ≤ sign·limit enters like a cut whose multiplier has no upper bound. */
  private loadRows(rows: StepRows | undefined): void {
    if (rows?.matrix !== this.rowMatrix) {
      this.rowMatrix = rows?.matrix;
      this.rowVectors = rows ? signedRows(rows.matrix) : [];
    }
    this.sides = [];
    this.rowVectors.forEach((vector, k) => {
      const row = k >> 1;
      const sign = k % 2 === 0 ? 1 : -1;
      const limit = (sign > 0 ? rows?.upper : rows?.lower)?.[row] ?? Infinity;
      if (!Number.isFinite(limit)) return;
      const column = this.store.take(vector);
      column.owner = ROW;
      column.value = -sign * limit;
      this.columns.push(column);
      this.sides.push({ row, sign, column });
    });
    this.admitsZero = this.sides.every(({ column }) => column.value <= 0);
  }

  /** weight·(v'd)²/2 = max over w of w·v'd − w²/(2·weight), so v enters as a column with a free multiplier w. */
  private loadMetric({ factor = [] }: Metric): void {
    for (const vector of factor) {
      const column = this.store.take(vector);
      column.owner = METRIC;
      this.columns.push(column);
    }
  }
}

function signedRows(matrix: SparseMatrix): SparseVector[] {
  return rowsOf(matrix).flatMap((row) => [row, { indices: row.indices, values: row.values.map((entry) => -entry) }]);
}
