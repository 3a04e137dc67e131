import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { Frame } from "../master/dual-function.js";
import type { Multipliers } from "../result.js";
import { withMasterRows } from "../structure/master-rows.js";
import type { Block, Structure } from "../structure/structure.js";
import { clamp, pick, range } from "../vectors.js";

/** A block with its entries in the relaxed rows that it meets. */
export interface RelaxedBlock extends Block {
  readonly rows: Int32Array;
  readonly entries: SparseMatrix;
}

/**
 * The equations that a Lagrangian bound relaxes. Each linking row is set equal to a slack within its sides. Each copy
 * of a linking column is set equal to the master's column (Carøe and Schultz), which is then free.
 */
export class Relaxation {
  /** Its columns are the master's, and then the slacks. */
  readonly frame: Frame;
  readonly blocks: readonly RelaxedBlock[];
  /** The rows of the master that are relaxed. They come first. */
  private readonly masterRows: number[];
  /** For each column of the master, the rows of its copies. */
  private readonly copyRows: number[][];
  /** The factor of each row. It makes a unit of one multiplier matter about as much as a unit of another. */
  private readonly scales: number[];

  constructor(private readonly structure: Structure) {
    const { master } = structure;
    const { blocks, given } = withMasterRows(structure);
    const width = master.costs.length;
    this.masterRows = range(0, master.rows.lower.length).filter((i) => !given.has(i));
    this.copyRows = range(0, width).map(() => []);
    const places = new Map(this.masterRows.map((i, place) => [i, place]));
    const largest = largestEntries(structure);
    const scales = this.masterRows.map((i) => powerOfTwo(1 / (largest[i] || 1)));
    this.scales = scales;
    const matrix = new SparseBuilder();
    master.rows.matrix.forEach((value, i, j) => {
      const row = places.get(i);
      if (row !== undefined) matrix.add(row, j, scales[row] * value);
    });
    for (const [row, scale] of scales.entries()) matrix.add(row, width + row, -scale);
    const meanWeight = blocks.reduce((sum, { weight }) => sum + weight, 0) / blocks.length;
    this.blocks = blocks.map((block) => {
      const rows = Array.from(block.linkingRows, (i) => places.get(i) as number);
      const entries = new SparseBuilder();
      block.linking?.forEach((value, local, j) => {
        entries.add(local, j, scales[rows[local]] * value);
      });
      block.copies.forEach((column, j) => {
        const scale = powerOfTwo(Math.sqrt(block.weight / meanWeight));
        entries.add(rows.length, j, scale);
        matrix.add(scales.length, column, -scale);
        this.copyRows[column].push(scales.length);
        rows.push(scales.push(scale) - 1);
      });
      return { ...block, rows: Int32Array.from(rows), entries: entries.build(rows.length, block.problem.costs.length) };
    });
    const bounds = (side: "lower" | "upper", free: number) =>
      Float64Array.from([
        ...master[side].map((bound, j) => (this.copyRows[j].length > 0 ? free : bound)),
        ...pick(master.rows[side], this.masterRows),
      ]);
    const costs = new Float64Array(width + this.masterRows.length);
    costs.set(master.costs);
    this.frame = {
      offset: master.offset,
      sides: new Float64Array(scales.length),
      matrix: matrix.build(scales.length, costs.length),
      costs,
      lower: bounds("lower", -Infinity),
      upper: bounds("upper", Infinity),
    };
  }

  /**
   * The nearby multipliers that have the signs of their rows, and at which the copies of a column together pay its
   * reduced cost. A solver meets these conditions to its tolerance only, but a bound needs them exactly.
   */
  repaired(given: Float64Array): Float64Array {
    const { frame, scales } = this;
    const { columnStarts, rowIndices, values } = frame.matrix;
    const { lower, upper } = this.structure.master.rows;
    const y = given.slice();
    this.masterRows.forEach((i, row) => {
      y[row] = clamp(y[row], upper[i] < Infinity ? -Infinity : 0, lower[i] > -Infinity ? Infinity : 0);
    });
    this.copyRows.forEach((rows, j) => {
      let unpaid = frame.costs[j];
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) unpaid -= values[k] * y[rowIndices[k]];
      const total = rows.reduce((sum, row) => sum + scales[row] ** 2, 0);
      for (const row of rows) y[row] -= (unpaid * scales[row]) / total;
    });
    return y;
  }

  /** The prices that y stands for. */
  multipliersOf(y: Float64Array): Multipliers {
    const rows = new Float64Array(this.structure.master.rows.lower.length);
    for (const [row, i] of this.masterRows.entries()) rows[i] = y[row] * this.scales[row];
    const copies = this.blocks.map((block) =>
      Float64Array.from(block.rows.subarray(block.linkingRows.length), (row) => 0 - y[row] * this.scales[row]),
    );
    return { rows, copies };
  }

  /** The inverse of `multipliersOf`. */
  pointOf({ rows, copies }: Multipliers): Float64Array {
    const y = new Float64Array(this.scales.length);
    for (const [row, i] of this.masterRows.entries()) y[row] = rows[i] / this.scales[row];
    this.blocks.forEach((block, k) => {
      for (const [j, row] of block.rows.subarray(block.linkingRows.length).entries())
        y[row] = -copies[k][j] / this.scales[row];
    });
    return y;
  }

  /** The multipliers at which the blocks share the cost of each linking column by their weights. */
  start(rows: Float64Array = new Float64Array(this.structure.master.rows.lower.length)): Float64Array {
    const { costs } = this.structure.master;
    const totals = new Float64Array(costs.length);
    for (const { copies, weight } of this.blocks) for (const j of copies) totals[j] += weight;
    const copies = this.blocks.map((block) =>
      Float64Array.from(block.copies, (j) => (costs[j] * block.weight) / totals[j]),
    );
    return this.repaired(this.pointOf({ rows, copies }));
  }
}

/** Scaling by it rounds nothing. */
function powerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}

function largestEntries({ master, blocks }: Structure): Float64Array {
  const largest = new Float64Array(master.rows.lower.length);
  const note = (i: number, value: number) => {
    largest[i] = Math.max(largest[i], Math.abs(value));
  };
  master.rows.matrix.forEach((value, i) => {
    note(i, value);
  });
  for (const { linking, linkingRows } of blocks)
    linking?.forEach((value, i) => {
      note(linkingRows[i], value);
    });
  return largest;
}
