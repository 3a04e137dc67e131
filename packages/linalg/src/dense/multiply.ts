import { InputError } from "@minorant/core";
import { ComplexMatrix, DenseMatrix, SparseMatrix, SymmetricMatrix, scale } from "@minorant/matrix";
import { orderOf, requireDense } from "./checks.js";
import { addProduct } from "./matrix-vector.js";
import {
  asMatrix,
  type Columns,
  type Like,
  like,
  type ProductOptions,
  requireProduct,
  resultMatrix,
} from "./operands.js";
import { sparseProduct } from "./sparse-by-sparse.js";
import { addSparseProduct, addSymmetricProduct, addTransposedProduct, type SparseProduct } from "./sparse-products.js";
import { Workspace } from "./workspace.js";

export interface MultiplyOptions<Result> extends ProductOptions<Result> {
  /** Promises that a dense result is symmetric. Only its lower triangle is then computed, and mirrored. */
  readonly symmetric?: boolean;
}

type Real = DenseMatrix | SparseMatrix | SymmetricMatrix;

/** A sparse or a complex result is always a new matrix. */
type Scaling = Pick<ProductOptions<never>, "alpha">;

/**
 * A B, for matrices of any classes. It is sparse if both are, complex if one is, and otherwise dense. Pass a dense
 * transpose as the view `a.transpose()`.
 */
export function multiply(a: SparseMatrix, b: SparseMatrix, options?: Scaling): SparseMatrix;
export function multiply(a: ComplexMatrix, b: Real | ComplexMatrix | Float64Array, options?: Scaling): ComplexMatrix;
export function multiply(a: Real, b: ComplexMatrix, options?: Scaling): ComplexMatrix;
export function multiply(a: Real, b: SymmetricMatrix, options?: MultiplyOptions<DenseMatrix>): DenseMatrix;
export function multiply(
  a: DenseMatrix | SymmetricMatrix,
  b: SparseMatrix,
  options?: MultiplyOptions<DenseMatrix>,
): DenseMatrix;
export function multiply<B extends Columns>(a: Real, b: B, options?: MultiplyOptions<Like<B>>): Like<B>;
export function multiply(
  a: Real | ComplexMatrix,
  b: Real | ComplexMatrix | Float64Array,
  options: MultiplyOptions<Columns> = {},
): Real | ComplexMatrix | Float64Array {
  if (a instanceof ComplexMatrix || b instanceof ComplexMatrix) return scaled(multiplyComplex(a, b), options);
  const left = a instanceof SymmetricMatrix ? a.toDense() : a;
  if (b instanceof SymmetricMatrix) return multiplyColumns<Columns>(left, b.toDense(), options);
  if (!(b instanceof SparseMatrix)) return multiplyColumns(left, b, options);
  if (left instanceof SparseMatrix) return scaled(sparseProduct(left, b), options);
  // A B = (B'A')'.
  requireProduct(left, b);
  const result = resultMatrix(options.into, left.rows, b.columns);
  multiplyTransposed(b, left.transpose(), { ...options, into: result.transpose() });
  return result;
}

function scaled(product: SparseMatrix | ComplexMatrix, { into, alpha = 1 }: ProductOptions<Columns>) {
  if (into) throw new InputError("A sparse or a complex product is a new matrix, so it takes no option into.");
  return alpha === 1 ? product : scale(product, alpha);
}

function multiplyComplex(a: Real | ComplexMatrix, b: Real | ComplexMatrix | Float64Array): ComplexMatrix {
  const [p, q] = [a, b].map((matrix) => {
    if (matrix instanceof ComplexMatrix) return matrix;
    return new ComplexMatrix("toDense" in matrix ? matrix.toDense() : asMatrix(matrix));
  });
  return new ComplexMatrix(
    multiply(p.imaginary, q.imaginary, { into: multiply(p.real, q.real), alpha: -1, beta: 1 }),
    multiply(p.imaginary, q.real, { into: multiply(p.real, q.imaginary), beta: 1 }),
  );
}

function multiplyColumns<B extends Columns>(
  a: DenseMatrix | SparseMatrix,
  b: B,
  options: MultiplyOptions<Like<B>> = {},
): Like<B> {
  const right = asMatrix(b);
  requireProduct(a, right);
  if (a instanceof SparseMatrix) return multiplySparse(addSparseProduct, a, a.rows, b, options);
  requireDense(a);
  const result = resultMatrix(options.into, a.rows, right.columns);
  if (options.symmetric) orderOf(result);
  if (right.columns === 1) multiplyColumn(a, right, result, options);
  else if (a.rows === 1) multiplyColumn(right.transpose(), a.transpose(), result.transpose(), options);
  else multiplyBlocks(a, right, result, options);
  return like(b, result);
}

/** A'B, without forming A'. */
export function multiplyTransposed<B extends Columns>(a: Real, b: B, options: ProductOptions<Like<B>> = {}): Like<B> {
  const isColumns = b instanceof DenseMatrix || b instanceof Float64Array;
  if (!(a instanceof SparseMatrix && isColumns)) return multiply(a.transpose(), b, options);
  requireProduct({ rows: a.columns, columns: a.rows }, asMatrix(b));
  return multiplySparse(addTransposedProduct, a, a.columns, b, options);
}

/** A B for the symmetric matrix whose lower triangle is `lower`. Entries above the diagonal are ignored. */
export function multiplySymmetric<B extends Columns>(
  lower: SparseMatrix,
  b: B,
  options: ProductOptions<Like<B>> = {},
): Like<B> {
  requireProduct(lower, asMatrix(b));
  return multiplySparse(addSymmetricProduct, lower, orderOf(lower), b, options);
}

/** A A', with both triangles filled. Of `into`, only the lower triangle is read. For A'A, pass `a.transpose()`. */
export function rankUpdate(a: DenseMatrix, options: ProductOptions<DenseMatrix> = {}): DenseMatrix {
  const { into, alpha, beta } = options;
  return multiply(a, a.transpose(), { into, alpha, beta, symmetric: true });
}

function multiplyBlocks(a: DenseMatrix, b: DenseMatrix, result: DenseMatrix, options: MultiplyOptions<Columns>): void {
  const { into, alpha = 1, beta = 0, symmetric = false } = options;
  const space = new Workspace();
  const left = space.loadAsStored(a);
  const right = isTransposeOf(a, b) ? left.transpose() : space.loadAsStored(b);
  const adds = into !== undefined && beta !== 0;
  const sum = adds ? space.load(result) : space.zeros(a.rows, b.columns);
  if (adds && beta !== 1) space.kernels.scale(sum.rows * sum.columns, beta, sum.pointer);
  space.multiply(alpha, left, right, sum, symmetric);
  if (symmetric) space.kernels.mirrorLower(sum.rows, sum.pointer, sum.rows);
  space.store(sum, result);
}

function isTransposeOf(a: DenseMatrix, b: DenseMatrix): boolean {
  return a.data === b.data && a.rows === b.columns && a.rowStride === b.columnStride && a.columnStride === b.rowStride;
}

function multiplyColumn(a: DenseMatrix, x: DenseMatrix, result: DenseMatrix, options: ProductOptions<Columns>): void {
  const sum = startSum(result, options, options.into !== undefined && (result.overlaps(a) || result.overlaps(x)));
  addProduct(options.alpha ?? 1, a, [0, a.rows], [0, a.columns], (x.contiguous ? x : x.clone()).data, sum.data);
  if (sum !== result) result.copyFrom(sum);
}

function multiplySparse<B extends Columns>(
  add: SparseProduct,
  a: SparseMatrix,
  rows: number,
  b: B,
  options: MultiplyOptions<Like<B>>,
): Like<B> {
  const right = asMatrix(b);
  const result = resultMatrix(options.into, rows, right.columns);
  const sum = startSum(result, options, options.into !== undefined && result.overlaps(right));
  const x = (right.contiguous ? right : right.clone()).data;
  for (let j = 0; j < right.columns; j++) add(options.alpha ?? 1, a, x, j * right.rows, sum.data, j * rows);
  if (sum !== result) result.copyFrom(sum);
  return like(b, result);
}

/** beta · `result`, contiguous: in place where that is safe, and otherwise in a copy. */
function startSum(result: DenseMatrix, { into, beta = 0 }: ProductOptions<Columns>, overlaps: boolean): DenseMatrix {
  if (!into) return result;
  const sum = result.contiguous && !overlaps ? result : result.clone();
  if (beta === 0) sum.fill(0);
  else if (beta !== 1) for (let i = 0, { data } = sum; i < sum.rows * sum.columns; i++) data[i] *= beta;
  return sum;
}
