import { SparseMatrix, svecLength } from "@minorant/matrix";
import { largestSize } from "../vectors.js";
import { type BlockRows, blockOfRow } from "./block-rows.js";
import type { ConeRows } from "./cone-rows.js";

/** The original x is `primal · columns · x`, and the original z is `dual · rows · z`. */
export interface Scales {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
  readonly primal: number;
  readonly dual: number;
}

/** The arrays of a standard form. */
interface Data {
  readonly layout: ConeRows;
  readonly blocks: readonly BlockRows[];
  readonly quadratic: SparseMatrix;
  readonly costs: Float64Array;
  readonly matrix: SparseMatrix;
  readonly blockMatrix: SparseMatrix;
  readonly constants: Float64Array;
}

/** Each pass halves the logarithm of the imbalance. */
const MAX_PASSES = 8;
/** The passes end once no row or column moves by more than this factor. */
const BALANCED = 1.3;

/**
 * Scales the data in place by the method of Ruiz (2001), until the largest entry of each row and column of A is near 1.
 * The rows of one curved cone or block share a factor. Then b and the objective are each divided by a typical size.
 */
export function equilibrate(data: Data): Scales {
  const { matrix, blockMatrix, quadratic, costs, constants, layout } = data;
  const peaks = blockPeaks(data);
  // During the passes, each block is one row.
  const rows = new Float64Array(peaks.rows).fill(1);
  const columns = new Float64Array(costs.length).fill(1);
  const rowSizes = new Float64Array(rows.length);
  const columnSizes = new Float64Array(columns.length);
  // P has its own unit. Relative to its largest entry, it keeps a column with tiny coefficients from being blown up.
  const curvature = largestSize(quadratic.values);
  const relative = quadratic.clone();
  for (let k = 0; k < relative.values.length; k++) relative.values[k] /= curvature || 1;
  for (let pass = 0, move = Infinity; pass < MAX_PASSES && move > BALANCED; pass++) {
    rowSizes.fill(0);
    columnSizes.fill(0);
    measure(matrix, layout.firstBound, rows, columns, rowSizes, columnSizes);
    measure(peaks, rows.length, rows, columns, rowSizes, columnSizes);
    measure(relative, columns.length, columns, columns, columnSizes, columnSizes);
    for (const { start, dimension } of layout.curved) share(rowSizes, start, start + dimension);
    move = Math.max(rebalance(rows, rowSizes), rebalance(columns, columnSizes));
  }
  matrix.forEach((_, i, j) => {
    if (i >= layout.firstBound) rows[i] = 1 / columns[j];
  });
  scaleMatrix(matrix, rows, columns, 1);
  const allRows = new Float64Array(constants.length);
  allRows.set(rows.subarray(0, matrix.rows));
  data.blocks.forEach(({ start, order }, b) => {
    allRows.fill(rows[matrix.rows + b], start, start + svecLength(order));
  });
  scaleMatrix(blockMatrix, allRows, columns, 1);
  scaleEntries(constants, allRows);
  scaleEntries(costs, columns);

  const primal = primalSize(data);
  scaleMatrix(quadratic, columns, columns, primal);
  const dual = Math.max(typicalSize(costs), typicalSize(quadratic.values)) || 1;
  divide(constants, primal);
  divide(costs, dual);
  divide(quadratic.values, dual);
  return { rows: allRows, columns, primal, dual };
}

/** The largest size of each variable's entries in each block. The blocks are the rows after those of `matrix`. */
function blockPeaks({ matrix, blockMatrix, blocks }: Data): SparseMatrix {
  const { columns, columnStarts, rowIndices, values } = blockMatrix;
  const starts = new Int32Array(columns + 1);
  const owners = new Int32Array(values.length);
  const peaks = new Float64Array(values.length);
  for (let j = 0, count = 0; j < columns; starts[++j] = count) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; count++) {
      const block = blockOfRow(blocks, rowIndices[k]);
      const end = blocks[block].start + svecLength(blocks[block].order);
      const first = k;
      while (k < columnStarts[j + 1] && rowIndices[k] < end) k++;
      owners[count] = matrix.rows + block;
      peaks[count] = largestSize(values, first, k);
    }
  }
  const count = starts[columns];
  return new SparseMatrix(matrix.rows + blocks.length, columns, starts, owners.slice(0, count), peaks.slice(0, count));
}

function scaleEntries(values: Float64Array, scales: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] *= scales[i];
}

function divide(values: Float64Array, divisor: number): void {
  for (let i = 0; i < values.length; i++) values[i] /= divisor;
}

/** Raises the sizes to the largest scaled entries in the rows before `end`. */
function measure(
  { columnStarts, rowIndices, values }: SparseMatrix,
  end: number,
  rows: Float64Array,
  columns: Float64Array,
  rowSizes: Float64Array,
  columnSizes: Float64Array,
): void {
  for (let j = 0; j < columns.length; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1] && rowIndices[k] < end; k++) {
      const i = rowIndices[k];
      const size = Math.abs(values[k]) * rows[i] * columns[j];
      if (size > rowSizes[i]) rowSizes[i] = size;
      if (size > columnSizes[j]) columnSizes[j] = size;
    }
  }
}

function share(sizes: Float64Array, start: number, end: number): void {
  let largest = 0;
  for (let i = start; i < end; i++) if (sizes[i] > largest) largest = sizes[i];
  sizes.fill(largest, start, end);
}

/** Returns the largest factor by which a scale moved. */
function rebalance(scales: Float64Array, sizes: Float64Array): number {
  let imbalance = 1;
  for (let i = 0; i < scales.length; i++) {
    if (sizes[i] === 0) continue;
    scales[i] /= Math.sqrt(sizes[i]);
    imbalance = Math.max(imbalance, sizes[i], 1 / sizes[i]);
  }
  return Math.sqrt(imbalance);
}

function scaleMatrix(matrix: SparseMatrix, rows: Float64Array, columns: Float64Array, factor: number): void {
  const { columnStarts, rowIndices, values } = matrix;
  for (let j = 0; j < columns.length; j++) {
    const scale = factor * columns[j];
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) values[k] *= rows[rowIndices[k]] * scale;
  }
}

/** A bound beyond this is more likely to stand for infinity than to be reached. */
const TOKEN_BOUND = 1e7;

/** The size of what x = 0 leaves unmet. Failing that, the median of the bounds that it meets, which say less. */
function primalSize({ constants, layout, matrix }: Data): number {
  const demands = constants.slice();
  const slacks: number[] = [];
  for (let i = layout.firstInequality; i < matrix.rows; i++) {
    if (constants[i] <= 0) continue;
    demands[i] = 0;
    if (constants[i] < TOKEN_BOUND) slacks.push(constants[i]);
  }
  return typicalSize(demands) || (Float64Array.from(slacks).sort()[slacks.length >> 1] ?? 1);
}

/** The root mean square of the entries that are not zero. */
function typicalSize(values: Float64Array): number {
  const largest = largestSize(values);
  let sum = 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === 0) continue;
    sum += (values[i] / largest) ** 2;
    count++;
  }
  return count === 0 ? 0 : largest * Math.sqrt(sum / count);
}
