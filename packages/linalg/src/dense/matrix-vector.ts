// Products and triangular solves with one vector. They read each entry once, so they never copy a whole matrix.
import type { DenseMatrix } from "@minorant/matrix";
import { isRowMajor, Workspace } from "./workspace.js";

/** The indices from `first` up to `end`. */
type Range = readonly [first: number, end: number];

/** The kernels repay the copy from this many entries on, if it is made in runs of this length or longer. */
const STAGED_ENTRIES = 1024;
const STAGED_RUN = 96;
/** The entries copied at a time. They stay in the cache until the kernel reads them. */
const SLAB_ENTRIES = 8192;

/** yᵢ += alpha · Σ aᵢⱼxⱼ over the given rows i and columns j. */
export function addProduct(
  alpha: number,
  a: DenseMatrix,
  rows: Range,
  columns: Range,
  x: Float64Array,
  y: Float64Array,
): void {
  const height = rows[1] - rows[0];
  const width = columns[1] - columns[0];
  const transposed = isRowMajor(a);
  const run = transposed ? width : height;
  const staged = run >= STAGED_RUN || run === (transposed ? a.rowStride : a.columnStride);
  if (height * width >= STAGED_ENTRIES && Math.min(height, width) > 2 && staged && (transposed || a.rowStride === 1)) {
    const block = a.submatrix(rows[0], columns[0], height, width);
    addBySlabs(alpha, transposed ? block.transpose() : block, transposed, x.subarray(...columns), y.subarray(...rows));
  } else if (a.rowStride <= a.columnStride) addByColumns(alpha, a, rows, columns, x, y);
  else addByRows(alpha, a, rows, columns, x, y);
}

/** y += alpha · A x, or alpha · A'x, for a column-major A. */
function addBySlabs(alpha: number, a: DenseMatrix, transposed: boolean, x: Float64Array, y: Float64Array): void {
  const space = new Workspace();
  const { kernels } = space;
  const { rows, columns } = a;
  const from = space.allocate(x.length, 1);
  const to = space.zeros(y.length, 1);
  space.f64.set(x, from.index(0, 0));
  const step = 4 * Math.ceil(SLAB_ENTRIES / (4 * rows));
  for (let j = 0; j < columns; j += step) {
    space.scoped(() => {
      const width = Math.min(step, columns - j);
      const { pointer } = space.load(width === columns ? a : a.submatrix(0, j, rows, width));
      if (transposed) kernels.multiplyTransposedVector(rows, width, pointer, rows, from.pointer, to.at(j, 0));
      else kernels.multiplyVector(rows, width, 1, pointer, rows, from.at(j, 0), 1, to.pointer);
    });
  }
  for (let i = 0, { f64 } = space, at = to.index(0, 0); i < y.length; i++) y[i] += alpha * f64[at + i];
}

function addByColumns(
  alpha: number,
  a: DenseMatrix,
  rows: Range,
  columns: Range,
  x: Float64Array,
  y: Float64Array,
): void {
  const { data, rowStride: down, columnStride: across } = a;
  const top = rows[0];
  const bottom = rows[1];
  let j = columns[0];
  for (; j + 3 < columns[1]; j += 4) {
    const x0 = alpha * x[j];
    const x1 = alpha * x[j + 1];
    const x2 = alpha * x[j + 2];
    const x3 = alpha * x[j + 3];
    for (let i = top, at = top * down + j * across; i < bottom; i++, at += down) {
      y[i] += data[at] * x0 + data[at + across] * x1 + (data[at + 2 * across] * x2 + data[at + 3 * across] * x3);
    }
  }
  for (; j < columns[1]; j++) {
    const factor = alpha * x[j];
    for (let i = top, at = top * down + j * across; i < bottom; i++, at += down) y[i] += data[at] * factor;
  }
}

function addByRows(alpha: number, a: DenseMatrix, rows: Range, columns: Range, x: Float64Array, y: Float64Array): void {
  const { data, rowStride: down, columnStride: across } = a;
  const left = columns[0];
  const right = columns[1];
  let i = rows[0];
  for (; i + 3 < rows[1]; i += 4) {
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let j = left, at = i * down + left * across; j < right; j++, at += across) {
      const factor = x[j];
      s0 += data[at] * factor;
      s1 += data[at + down] * factor;
      s2 += data[at + 2 * down] * factor;
      s3 += data[at + 3 * down] * factor;
    }
    y[i] += alpha * s0;
    y[i + 1] += alpha * s1;
    y[i + 2] += alpha * s2;
    y[i + 3] += alpha * s3;
  }
  for (; i < rows[1]; i++) {
    let sum = 0;
    for (let j = left, at = i * down + left * across; j < right; j++, at += across) sum += data[at] * x[j];
    y[i] += alpha * sum;
  }
}

/** Triangles up to this order are solved entry by entry. */
const SUBSTITUTION_ORDER = 16;

/** x becomes T⁻¹x, on the rows and columns from `first` up to `end`. Halving keeps the reads in the order of storage. */
export function substitute(
  t: DenseMatrix,
  upper: boolean,
  unit: boolean,
  x: Float64Array,
  first = 0,
  end = t.rows,
): void {
  if (end - first > SUBSTITUTION_ORDER) {
    const middle = first + (((end - first) >> 3) << 2);
    const early: Range = upper ? [middle, end] : [first, middle];
    const late: Range = upper ? [first, middle] : [middle, end];
    substitute(t, upper, unit, x, early[0], early[1]);
    addProduct(-1, t, late, early, x, x);
    substitute(t, upper, unit, x, late[0], late[1]);
    return;
  }
  const { data, rowStride, columnStride } = t;
  const step = upper ? -1 : 1;
  const start = upper ? end - 1 : first;
  for (let i = start; i >= first && i < end; i += step) {
    let sum = x[i];
    for (let j = start; j !== i; j += step) sum -= data[i * rowStride + j * columnStride] * x[j];
    x[i] = unit ? sum : sum / data[i * (rowStride + columnStride)];
  }
}
