import { LimitError } from "@minorant/core";
import { analyzeSparse, SparseCholesky } from "@minorant/linalg";
import { SparseMatrix } from "@minorant/matrix";
import type { QuadraticTerm } from "./problem.js";

/** Σ values[k]·x[indices[k]] + constant. */
export interface AffineForm {
  readonly indices: readonly number[];
  readonly values: readonly number[];
  readonly constant: number;
}

/** x'Qx/2 + a'x = (Σ positiveₖ² − negative²)/2 + rest'x + a constant. */
export interface Squares {
  readonly positive: AffineForm[];
  negative?: AffineForm;
  /** The part of a outside the range of Q. */
  readonly rest: Map<number, number>;
}

/** Curvature below this share of the diagonal is put down to the rounding of the data. */
export const CURVATURE_NOISE = 1e-9;
/** A pivot below this share of the diagonal, or a remainder below this share of its terms, is zero. */
const RANK_TOLERANCE = 1e-12;
/** From this many coupled variables on, a convex group is factorised as a sparse matrix. */
const SPARSE_ORDER = 200;
/** The largest group of coupled variables for which a dense matrix is formed. */
const MAX_ORDER = 10000;

/** Lagrange's reduction of sign·(x'Qx/2 + a'x) to squares. It is `undefined` if two or more squares are negative. */
export function completeSquares(term: QuadraticTerm, linear: AffineForm, sign: number): Squares | undefined {
  const squares: Squares = { positive: [], rest: new Map(linear.indices.map((j, k) => [j, sign * linear.values[k]])) };
  for (const entries of coupledGroups(term)) {
    const group = restrict(term, entries, sign);
    if (!takeCholeskySquares(group, squares) && !new Elimination(group, squares).reduce()) return undefined;
  }
  return squares;
}

/** The nonzero entries of Q, by the connected components of its graph. */
function coupledGroups({ first, second, values }: QuadraticTerm): Iterable<number[]> {
  const parents = new Map<number, number>();
  const find = (node: number) => {
    let root = node;
    for (let next = parents.get(root); next !== undefined; next = parents.get(root)) root = next;
    for (let at = node; at !== root; ) {
      const next = parents.get(at) ?? root;
      parents.set(at, root);
      at = next;
    }
    return root;
  };
  const entries = Array.from(values.keys()).filter((k) => values[k] !== 0);
  for (const k of entries) if (find(first[k]) !== find(second[k])) parents.set(find(first[k]), find(second[k]));
  const groups = new Map<number, number[]>();
  for (const k of entries) {
    const root = find(first[k]);
    if (!groups.get(root)?.push(k)) groups.set(root, [k]);
  }
  return groups.values();
}

/** Some variables, and the lower triangle of sign·Q on them. */
interface Group {
  readonly variables: readonly number[];
  readonly triangle: SparseMatrix;
}

function restrict({ first, second, values }: QuadraticTerm, entries: readonly number[], sign: number): Group {
  const variables = [...new Set(entries.flatMap((k) => [first[k], second[k]]))].sort((a, b) => a - b);
  const places = new Map(variables.map((j, i) => [j, i]));
  const [rows, columns] = [first, second].map((indices) => entries.map((k) => places.get(indices[k]) ?? 0));
  const signed = entries.map((k) => sign * values[k]);
  return { variables, triangle: SparseMatrix.fromTriplets(variables.length, variables.length, rows, columns, signed) };
}

/** The columns of a sparse Cholesky factor, for a large group that has one. Its linear part stays as it is. */
function takeCholeskySquares({ variables, triangle }: Group, squares: Squares): boolean {
  const order = variables.length;
  if (order < SPARSE_ORDER || (8 * triangle.nonzeros > order * order && order <= MAX_ORDER)) return false;
  const raised = triangle.values.slice();
  for (let j = 0; j < order; j++) {
    const first = triangle.columnStarts[j];
    if (triangle.rowIndices[first] === j && first < triangle.columnStarts[j + 1]) raised[first] *= 1 + RANK_TOLERANCE;
  }
  const cholesky = new SparseCholesky(analyzeSparse(triangle));
  if (!cholesky.tryFactorize(raised)) return false;
  const { columnStarts, rowIndices, values } = cholesky.toMatrix();
  for (let j = 0; j < order; j++) {
    const [first, end] = [columnStarts[j], columnStarts[j + 1]];
    const indices = Array.from(rowIndices.subarray(first, end), (i) => variables[i]);
    squares.positive.push({ indices, values: Array.from(values.subarray(first, end)), constant: 0 });
  }
  return true;
}

/** A group as a dense matrix scaled to a unit diagonal, whose last column is the linear part. */
class Elimination {
  private readonly variables: readonly number[];
  private readonly order: number;
  private readonly scales: Float64Array;
  /** Row i has its entries from i·(order + 1) on. */
  private readonly matrix: Float64Array;
  /** The largest term that has gone into each entry of the linear part. */
  private readonly linearSizes: Float64Array;

  constructor(
    { variables, triangle }: Group,
    private readonly squares: Squares,
  ) {
    this.variables = variables;
    const order = this.variables.length;
    if (order > MAX_ORDER) {
      throw new LimitError(
        `A quadratic row couples ${order} variables, but at most ${MAX_ORDER} fit. Write it as a cone.`,
      );
    }
    const matrix = new Float64Array(order * (order + 1));
    triangle.forEach((value, i, j) => {
      matrix[i * (order + 1) + j] = value;
      matrix[j * (order + 1) + i] = value;
    });
    this.order = order;
    this.matrix = matrix;
    this.scales = Float64Array.from(this.variables, (_, i) =>
      Math.sqrt(Math.abs(this.at(i, i)) || this.largest(i).size),
    );
    this.variables.forEach((variable, i) => {
      for (let j = 0; j < order; j++) matrix[i * (order + 1) + j] /= this.scales[i] * this.scales[j];
      matrix[i * (order + 1) + order] = (squares.rest.get(variable) ?? 0) / this.scales[i];
    });
    this.linearSizes = this.scales.map((_, i) => Math.abs(this.at(i, order)));
  }

  /** Takes out positive squares while it can. Returns false at a second negative one. */
  reduce(): boolean {
    for (;;) {
      const top = this.extremeDiagonal(1);
      const pivot = this.at(top, top);
      if (pivot > CURVATURE_NOISE || (pivot > RANK_TOLERANCE && this.largest(top).size <= 2 * pivot)) {
        this.squares.positive.push(this.takeSquare(this.row(top), pivot));
        continue;
      }
      const row = this.variables.findIndex((_, i) => this.largest(i).size > CURVATURE_NOISE);
      if (row < 0) break;
      if (this.squares.negative) return false;
      this.takeNegativeSquare(row);
    }
    this.variables.forEach((variable, i) => {
      const left = this.at(i, this.order);
      if (Math.abs(left) > RANK_TOLERANCE * this.linearSizes[i]) this.squares.rest.set(variable, left * this.scales[i]);
      else this.squares.rest.delete(variable);
    });
    return true;
  }

  /** Along a negative diagonal entry, or else along eᵢ ± eⱼ, which turns a product into a difference of squares. */
  private takeNegativeSquare(row: number): void {
    const bottom = this.extremeDiagonal(-1);
    if (this.at(bottom, bottom) < -CURVATURE_NOISE / 2) {
      this.squares.negative = this.takeSquare(this.row(bottom), this.at(bottom, bottom));
      return;
    }
    const { column } = this.largest(row);
    const side = -Math.sign(this.at(row, column));
    const sum = this.row(row).map((value, j) => value + side * this.at(column, j));
    this.squares.negative = this.takeSquare(sum, sum[row] + side * sum[column]);
  }

  /** Subtracts vv'/pivot, and returns v/√|pivot| in the original variables. */
  private takeSquare(v: Float64Array, pivot: number): AffineForm {
    const { order, matrix, linearSizes } = this;
    const support = Int32Array.from(this.variables.keys()).filter((i) => Math.abs(v[i]) > 4 * Number.EPSILON);
    for (const i of support) {
      const share = v[i] / pivot;
      const first = i * (order + 1);
      for (let k = 0; k < support.length; k++) matrix[first + support[k]] -= share * v[support[k]];
      matrix[first + order] -= share * v[order];
      linearSizes[i] = Math.max(linearSizes[i], Math.abs(share * v[order]));
    }
    const root = Math.sqrt(Math.abs(pivot));
    return {
      indices: Array.from(support, (i) => this.variables[i]),
      values: Array.from(support, (i) => (v[i] * this.scales[i]) / root),
      constant: v[order] / root,
    };
  }

  private at(i: number, j: number): number {
    return this.matrix[i * (this.order + 1) + j];
  }

  private row(i: number): Float64Array {
    return this.matrix.slice(i * (this.order + 1), (i + 1) * (this.order + 1));
  }

  private extremeDiagonal(sign: number): number {
    let best = 0;
    for (let i = 1; i < this.order; i++) if (sign * this.at(i, i) > sign * this.at(best, best)) best = i;
    return best;
  }

  private largest(i: number): { column: number; size: number } {
    let column = 0;
    for (let j = 1; j < this.order; j++) if (Math.abs(this.at(i, j)) > Math.abs(this.at(i, column))) column = j;
    return { column, size: Math.abs(this.at(i, column)) };
  }
}
