import { DimensionError, PivotError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { orderOf, requireShape, type Symmetric } from "./checks.js";
import { moveLastRow, removeRow } from "./cholesky-update.js";
import { substitute } from "./matrix-vector.js";
import { type Columns, type Like, like, resultMatrix, rightHandSides } from "./operands.js";
import { type SolveOptions, solveInto } from "./triangular.js";
import { dot } from "./vector.js";
import { Workspace } from "./workspace.js";

export interface CholeskyOptions {
  /** Receives L, and becomes the storage of the factorisation. It may be the matrix itself. A failure leaves it unchanged. */
  readonly into?: DenseMatrix;
}

/** Factorises a positive definite matrix. Throws a `PivotError` for any other. */
export function cholesky(a: Symmetric, options: CholeskyOptions = {}): Cholesky {
  const result = factorize(a, options.into);
  if (typeof result === "number") throw notDefinite(result);
  return result;
}

/** As `cholesky`, but gives `undefined` for a matrix that is not positive definite. */
export function tryCholesky(a: Symmetric, options: CholeskyOptions = {}): Cholesky | undefined {
  const result = factorize(a, options.into);
  return typeof result === "number" ? undefined : result;
}

/** Whether the Cholesky factorisation succeeds in floating point. It keeps no factor. */
export function isPositiveDefinite(a: Symmetric): boolean {
  const space = new Workspace();
  const { rows, pointer } = space.loadLower(a);
  return space.kernels.cholesky(rows, pointer, rows, space.work) === rows;
}

export function notDefinite(pivot: number): PivotError {
  return new PivotError(`The matrix is not positive definite: pivot ${pivot} is not a positive number.`, pivot);
}

/** The factorisation, or the pivot at which it failed. */
function factorize(a: Symmetric, into: DenseMatrix | undefined): Cholesky | number {
  const order = orderOf(a);
  if (into) requireShape("The factor", into, order, order);
  const space = new Workspace();
  const block = space.loadLower(a);
  const done = space.kernels.cholesky(order, block.pointer, order, space.work);
  return done < order ? done : new Cholesky(space.storeLower(block, into));
}

/** A = L L'. */
export class Cholesky {
  /** L, in the corner of storage that may have room for more rows. */
  private factor: DenseMatrix;

  /** @internal */
  constructor(private storage: DenseMatrix) {
    this.factor = storage;
  }

  get order(): number {
    return this.factor.rows;
  }

  /** L, with zeros above its diagonal. It is a view, valid until the next `insert` or `remove`. */
  get lower(): DenseMatrix {
    return this.factor;
  }

  /** A⁻¹B. */
  solve<B extends Columns>(b: B, options: SolveOptions<Like<B>> = {}): Like<B> {
    const { factor, order } = this;
    const given = rightHandSides(b, order);
    const result = resultMatrix(options.into, order, given.columns);
    if (given.columns === 1) {
      solveInto(factor, false, false, given, result);
      solveInto(factor.transpose(), true, false, result, result);
      return like(b, result);
    }
    const space = new Workspace();
    const lower = space.loadLower(factor);
    const x = space.load(given);
    space.solve(lower, "lower", x);
    space.solve(lower.transpose(), "upper", x);
    return like(b, space.store(x, result));
  }

  /** A⁻¹ = L⁻ᵀL⁻¹, exactly symmetric. The kernels skip the zeros of the triangles, so it costs two factorisations. */
  inverse(options: SolveOptions<DenseMatrix> = {}): DenseMatrix {
    const { order } = this;
    const result = resultMatrix(options.into, order, order);
    const space = new Workspace();
    const block = space.loadLower(this.factor);
    const inverted = space.identity(order);
    // Solving for the transpose puts L⁻ᵀ in `inverted`, and lets the kernels read it by columns.
    space.solve(block, "lower", inverted.transpose());
    space.clear(block.pointer, order * order);
    space.multiply(1, inverted, inverted.transpose(), block, true);
    space.kernels.mirrorLower(order, block.pointer, order);
    return space.store(block, result);
  }

  /** log det A, which stays in range where the determinant would not. */
  logDeterminant(): number {
    let sum = 0;
    for (let i = 0; i < this.order; i++) sum += Math.log(this.factor.get(i, i));
    return 2 * sum;
  }

  /**
   * Gives A a new row and column number `index`, in O(n²). `column` is that column of the larger matrix.
   * Throws a `PivotError`, and changes nothing, if the larger matrix is not positive definite.
   */
  insert(index: number, column: Float64Array): void {
    const { order } = this;
    requirePosition(index, order + 1);
    if (column.length !== order + 1) {
      throw new DimensionError(`The new column must have ${order + 1} entries, but it has ${column.length}.`);
    }
    const row = column.slice(0, order);
    row.set(column.subarray(index + 1), index);
    substitute(this.factor, false, false, row);
    const pivot = column[index] - dot(row, row);
    if (!(pivot > 0 && pivot < Infinity)) throw notDefinite(index);
    if (this.storage.rows === order) {
      const capacity = Math.ceil(1.5 * order) + 4;
      this.storage = new DenseMatrix(capacity, capacity);
      this.storage.submatrix(0, 0, order, order).copyFrom(this.factor);
    }
    this.factor = this.storage.submatrix(0, 0, order + 1, order + 1);
    this.factor.submatrix(order, 0, 1, order).copyFrom(new DenseMatrix(1, order, row));
    this.factor.set(order, order, Math.sqrt(pivot));
    moveLastRow(this.factor, index);
  }

  /** Deletes row and column `index` of A, in O(n²). */
  remove(index: number): void {
    const { order } = this;
    requirePosition(index, order);
    removeRow(this.factor, index);
    this.factor = this.storage.submatrix(0, 0, order - 1, order - 1);
  }
}

function requirePosition(index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw new DimensionError(`There is no row ${index} in a matrix of order ${count}.`);
}
