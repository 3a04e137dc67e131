import { DimensionError } from "@minorant/core";
import { allocateDoubles, requireCount, requireIndex, requireSquare } from "./checks.js";
import { DenseMatrix } from "./dense-matrix.js";
import { svecIndex, svecLength } from "./packed.js";

/** A real symmetric matrix in half the memory: `data` is its lower triangle, column after column. */
export class SymmetricMatrix {
  readonly data: Float64Array;

  /** Zeros, or a wrapper around `data` that does not copy it. */
  constructor(
    readonly order: number,
    data?: Float64Array,
  ) {
    requireCount("rows", order);
    const length = svecLength(order);
    this.data = data ?? allocateDoubles(length);
    if (this.data.length !== length) {
      throw new DimensionError(
        `A triangle of order ${order} has ${length} entries, but there are ${this.data.length}.`,
      );
    }
  }

  /** `entry` is called only with `row ≥ column`. */
  static fromFunction(order: number, entry: (row: number, column: number) => number): SymmetricMatrix {
    const matrix = new SymmetricMatrix(order);
    for (let j = 0, at = 0; j < order; j++) for (let i = j; i < order; i++) matrix.data[at++] = entry(i, j);
    return matrix;
  }

  /** From the lower triangle of a square matrix. */
  static fromLower(matrix: DenseMatrix): SymmetricMatrix {
    requireSquare(matrix);
    const { data, rowStride, columnStride } = matrix;
    return SymmetricMatrix.fromFunction(matrix.rows, (i, j) => data[i * rowStride + j * columnStride]);
  }

  get rows(): number {
    return this.order;
  }

  get columns(): number {
    return this.order;
  }

  get(row: number, column: number): number {
    return this.data[this.indexOf(row, column)];
  }

  /** Sets the entry and its mirror image. */
  set(row: number, column: number, value: number): void {
    this.data[this.indexOf(row, column)] = value;
  }

  /** Visits the entries of both triangles, column by column. */
  forEach(visit: (value: number, row: number, column: number) => void): void {
    const { order, data } = this;
    for (let j = 0; j < order; j++) for (let i = 0; i < order; i++) visit(data[svecIndex(order, i, j)], i, j);
  }

  /** A view of the transpose, which is the matrix itself. */
  transpose(): SymmetricMatrix {
    return this;
  }

  clone(): SymmetricMatrix {
    return new SymmetricMatrix(this.order, this.data.slice());
  }

  /** A copy with both triangles. */
  toDense(): DenseMatrix {
    const { order, data } = this;
    const dense = new DenseMatrix(order, order);
    for (let j = 0, at = 0; j < order; j++) {
      for (let i = j; i < order; i++, at++) {
        dense.data[i + j * order] = data[at];
        dense.data[j + i * order] = data[at];
      }
    }
    return dense;
  }

  private indexOf(row: number, column: number): number {
    requireIndex("row", row, this.order);
    requireIndex("column", column, this.order);
    return svecIndex(this.order, row, column);
  }
}
