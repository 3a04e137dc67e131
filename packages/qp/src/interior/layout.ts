import { DimensionError } from "@minorant/core";
import type { DenseKernels, Heap } from "@minorant/kernels";
import type { SparseVector, Vector } from "@minorant/linalg";
import { svecLength } from "@minorant/matrix";
import { columnsOf, type ModelBlock, type Subproblem } from "../subproblem.js";
import { ColumnMatrix } from "./column-matrix.js";
import { NarrowColumns } from "./narrow-columns.js";
import { nonnegativePart, type Part, secondOrderPart, semidefinitePart } from "./parts.js";

/** Where a model's multipliers lie. */
export interface Block {
  readonly start: number;
  readonly end: number;
  readonly trace: number;
  readonly parts: readonly Part[];
  /** The entries that the trace sums. They are the ones of the vector e. */
  readonly traced: readonly number[];
  /** The only variable that a polyhedral block depends on, as each block of a box does, or −1. */
  readonly coordinate: number;
  /** The columns on the few variables that they depend on, if there are few. */
  readonly narrow: NarrowColumns | undefined;
}

/** A subproblem as one matrix C, whose columns are those of the models, then the rows, then the metric's factor. */
export class Layout {
  readonly blocks: readonly Block[];
  readonly parts: readonly Part[];
  readonly matrix: ColumnMatrix;
  /** The number of the models' columns, and of the rows. */
  readonly size: number;
  readonly rowCount: number;
  readonly values: Float64Array;
  /** The weight times the metric's diagonal, and its reciprocal. */
  readonly diagonal: Float64Array;
  readonly inverseDiagonal: Float64Array;

  constructor(
    readonly subproblem: Subproblem,
    heap: Heap<DenseKernels>,
  ) {
    const { dimension, rows, metric, weight } = subproblem;
    const blocks = subproblem.blocks.map((block) => (block.operator ? { ...block, columns: columnsOf(block) } : block));
    let size = 0;
    this.blocks = blocks.map((block) => {
      size += block.columns.length;
      return place(block, size - block.columns.length, dimension);
    });
    this.size = size;
    this.parts = this.blocks.flatMap((block) => block.parts);
    this.values = new Float64Array(size);
    for (const [b, block] of blocks.entries()) this.values.set(block.values, this.blocks[b].start);
    this.rowCount = rows?.matrix.rows ?? 0;
    const columns = [...blocks.flatMap((block) => block.columns), ...rowVectors(rows), ...(metric.factor ?? [])];
    this.matrix = new ColumnMatrix(dimension, columns, heap);
    this.diagonal = metric.diagonal?.map((entry) => weight * entry) ?? new Float64Array(dimension).fill(weight);
    this.inverseDiagonal = this.diagonal.map((entry) => 1 / entry);
  }
}

/** e'v over one block. */
export function traceOf({ traced }: Block, v: Float64Array): number {
  let sum = 0;
  for (const j of traced) sum += v[j];
  return sum;
}

function place(
  { columns, values, trace, secondOrder = [], semidefinite = [] }: ModelBlock,
  start: number,
  variables: number,
): Block {
  const conic = [...secondOrder, ...semidefinite.map(svecLength)].reduce((sum, length) => sum + length, 0);
  if (columns.length < Math.max(1, conic) || values.length !== columns.length) {
    throw new DimensionError(
      `A model whose cones take ${conic} entries has ${columns.length} columns and ${values.length} values.`,
    );
  }
  const parts: Part[] = [];
  let end = start;
  const add = (make: (size: number, start: number) => Part, size: number) => {
    if (size > 0) end += parts[parts.push(make(size, end)) - 1].cone.dimension;
  };
  add(nonnegativePart, columns.length - conic);
  for (const dimension of secondOrder) add(secondOrderPart, dimension);
  for (const order of semidefinite) add(semidefinitePart, order);
  const coordinate = conic > 0 ? -1 : onlyIndex(columns);
  return {
    start,
    end,
    trace,
    parts,
    traced: parts.flatMap((part) => part.traced),
    coordinate,
    narrow: coordinate < 0 ? NarrowColumns.of(columns, start, variables) : undefined,
  };
}

function onlyIndex(columns: readonly Vector[]): number {
  let only = -1;
  for (const column of columns) {
    if (column instanceof Float64Array) return -1;
    for (const i of column.indices) {
      if (only >= 0 && i !== only) return -1;
      only = i;
    }
  }
  return only;
}

function rowVectors(rows: Subproblem["rows"]): SparseVector[] {
  if (!rows) return [];
  const { columns, columnStarts, rowIndices, values } = rows.matrix.transpose();
  return Array.from({ length: columns }, (_, r) => ({
    indices: rowIndices.subarray(columnStarts[r], columnStarts[r + 1]),
    values: values.subarray(columnStarts[r], columnStarts[r + 1]),
  }));
}
