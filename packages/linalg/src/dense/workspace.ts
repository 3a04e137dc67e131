import { LimitError } from "@minorant/core";
import { DENSE_WORK_BYTES, type DenseKernels, denseModule, type Heap, sharedArena } from "@minorant/kernels";
import { DenseMatrix, SymmetricMatrix } from "@minorant/matrix";
import { orderOf, requireDense, type Symmetric } from "./checks.js";
import { LARGEST_SQUARES, norm, SMALLEST_SQUARES } from "./vector.js";

/** A matrix in the kernels' memory. Unlike a view of that memory, it stays valid when the memory grows. */
export class Block {
  constructor(
    readonly pointer: number,
    readonly rows: number,
    readonly columns: number,
    readonly rowStride: number = 1,
    readonly columnStride: number = rows,
  ) {}

  /** The pointer to an entry. */
  at(row: number, column: number): number {
    return this.pointer + 8 * (row * this.rowStride + column * this.columnStride);
  }

  /** The position of an entry in `Workspace.f64`. */
  index(row: number, column: number): number {
    return (this.pointer >>> 3) + row * this.rowStride + column * this.columnStride;
  }

  /** The block that starts at (row, column), by default up to the last row and column. */
  part(row: number, column: number, rows = this.rows - row, columns = this.columns - column): Block {
    return new Block(this.at(row, column), rows, columns, this.rowStride, this.columnStride);
  }

  transpose(): Block {
    return new Block(this.pointer, this.columns, this.rows, this.columnStride, this.rowStride);
  }
}

/** Below this many entries, a loop is faster than making a view to copy through. */
const SHORT_COPY = 48;
/** From this order on, moving one triangle column by column beats moving the square at once. */
const TRIANGLE_COPY_ORDER = 200;

function copyRun(from: Float64Array, start: number, count: number, to: Float64Array, at: number): void {
  if (count < SHORT_COPY) for (let i = 0; i < count; i++) to[at + i] = from[start + i];
  else to.set(count === from.length ? from : from.subarray(start, start + count), at);
}

const arena = /* @__PURE__ */ sharedArena(denseModule);

/** The shared kernel memory, for the length of one operation. Making another workspace ends the use of this one. */
export class Workspace {
  private readonly heap: Heap<DenseKernels> = arena();
  readonly kernels: DenseKernels = this.heap.kernels;
  /** The kernels' packing area. */
  readonly work: number = this.heap.allocate(DENSE_WORK_BYTES);

  /** The whole memory. Read it again after anything that allocates. */
  get f64(): Float64Array {
    return this.heap.f64;
  }

  /** Runs `task`, and then releases the blocks that it allocated. */
  scoped(task: () => void): void {
    const { top } = this.heap;
    task();
    this.heap.top = top;
  }

  /** A contiguous block with arbitrary contents. */
  allocate(rows: number, columns: number): Block {
    try {
      return new Block(this.heap.allocate(8 * rows * columns), rows, columns);
    } catch (cause) {
      throw new LimitError(`The kernels' memory, at most 4 GiB, has no room for a ${rows}×${columns} matrix.`, {
        cause,
      });
    }
  }

  zeros(rows: number, columns: number): Block {
    const block = this.allocate(rows, columns);
    this.clear(block.pointer, rows * columns);
    return block;
  }

  identity(rows: number, columns = rows): Block {
    const block = this.zeros(rows, columns);
    for (let i = 0; i < Math.min(rows, columns); i++) this.f64[block.index(i, i)] = 1;
    return block;
  }

  clear(pointer: number, count: number): void {
    this.kernels.clear(count, pointer);
  }

  /** The Euclidean norm of `count` entries. */
  norm(count: number, pointer: number): number {
    const squares = this.kernels.dot(count, pointer, pointer);
    const inRange = squares > SMALLEST_SQUARES && squares < LARGEST_SQUARES;
    return inRange ? Math.sqrt(squares) : norm(this.heap.doubles(pointer, count));
  }

  /** A view of a contiguous block, valid until the next allocation. */
  view(block: Block): DenseMatrix {
    return new DenseMatrix(block.rows, block.columns, this.heap.doubles(block.pointer, block.rows * block.columns));
  }

  /** A copy, row-major if that is how `matrix` lies. */
  loadAsStored(matrix: DenseMatrix): Block {
    return isRowMajor(matrix) ? this.load(matrix.transpose()).transpose() : this.load(matrix);
  }

  /** A contiguous column-major copy. */
  load(matrix: DenseMatrix): Block {
    requireDense(matrix);
    const { rows, columns, data, columnStride } = matrix;
    const block = this.allocate(rows, columns);
    if (matrix.contiguous) copyRun(data, 0, rows * columns, this.f64, block.index(0, 0));
    else if (matrix.rowStride !== 1) this.view(block).copyFrom(matrix);
    else for (let j = 0; j < columns; j++) copyRun(data, j * columnStride, rows, this.f64, block.index(0, j));
    return block;
  }

  /** A contiguous copy of which only the lower triangle is defined. */
  loadLower(matrix: Symmetric): Block {
    const order = orderOf(matrix);
    const packed = matrix instanceof SymmetricMatrix;
    if (!packed && (order < TRIANGLE_COPY_ORDER || matrix.rowStride !== 1)) return this.load(matrix);
    const block = this.allocate(order, order);
    for (let j = 0, start = 0; j < order; j++) {
      copyRun(matrix.data, start, order - j, this.f64, block.index(j, j));
      start += packed ? order - j : matrix.columnStride + 1;
    }
    return block;
  }

  /** Copies out a block that is contiguous by rows or by columns. */
  store(block: Block, into = new DenseMatrix(block.rows, block.columns)): DenseMatrix {
    const { rows, columns } = block;
    if (block.rowStride !== 1) into.transpose().copyFrom(this.view(block.transpose()));
    else if (into.contiguous) copyRun(this.f64, block.index(0, 0), rows * columns, into.data, 0);
    else if (into.rowStride !== 1) into.copyFrom(this.view(block));
    else for (let j = 0; j < columns; j++) this.storeColumn(block, 0, j, into, j);
    return into;
  }

  /** Copies out the lower triangle of a contiguous block, with zeros above it. */
  storeLower(block: Block, into?: DenseMatrix): DenseMatrix {
    const { rows, columns } = block;
    if (rows >= TRIANGLE_COPY_ORDER && !into) {
      const result = new DenseMatrix(rows, columns);
      for (let j = 0; j < columns; j++) this.storeColumn(block, j, j, result, j);
      return result;
    }
    for (let j = 1; j < columns; j++) this.clear(block.at(0, j), j);
    return this.store(block, into);
  }

  /** Copies one column, from `firstRow` down, to a column of a matrix whose `rowStride` is 1. */
  storeColumn(block: Block, firstRow: number, column: number, into: DenseMatrix, target: number): void {
    const at = firstRow + target * into.columnStride;
    copyRun(this.f64, block.index(firstRow, column), block.rows - firstRow, into.data, at);
  }

  /** `to`, which is column-major, becomes `from`. */
  copy(from: Block, to: Block): Block {
    const { rows, columns, pointer, rowStride, columnStride } = from;
    this.kernels.copy(rows, columns, pointer, rowStride, columnStride, to.pointer, to.columnStride);
    return to;
  }

  /** C += alpha · A B, where C is column-major. */
  multiply(alpha: number, a: Block, b: Block, c: Block, lowerOnly = false): void {
    this.kernels.multiply(
      c.rows,
      c.columns,
      a.columns,
      alpha,
      a.pointer,
      a.rowStride,
      a.columnStride,
      b.pointer,
      b.rowStride,
      b.columnStride,
      c.pointer,
      c.columnStride,
      lowerOnly,
      this.work,
    );
  }

  /** B becomes T⁻¹B, where T is a triangle of `t`. */
  solve(t: Block, triangle: "lower" | "upper", b: Block, unit = false): void {
    this.kernels.solveTriangular(
      b.columns,
      b.rows,
      t.pointer,
      t.rowStride,
      t.columnStride,
      triangle === "upper",
      unit,
      b.pointer,
      b.columnStride,
      b.rowStride,
      this.work,
    );
  }

  /** Exchanges `count` pairs of entries, at positions in `f64` that advance by the two strides. */
  swap(count: number, first: number, firstStride: number, second: number, secondStride: number): void {
    const { f64 } = this;
    for (let i = 0, p = first, q = second; i < count; i++, p += firstStride, q += secondStride) {
      const value = f64[p];
      f64[p] = f64[q];
      f64[q] = value;
    }
  }
}

export function isRowMajor(matrix: DenseMatrix): boolean {
  return matrix.columnStride === 1 && matrix.rowStride !== 1;
}
