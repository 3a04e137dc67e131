import { DimensionError, InputError } from "@minorant/core";
import { norm } from "@minorant/linalg";
import { DenseMatrix, GrowableArray, SparseMatrix } from "@minorant/matrix";
import type { RankOneTerm } from "../../form/form.js";

/** A symmetric matrix, in the form that is cheapest for it. An entry off the diagonal stands for its mirror image too. */
export type CoefficientMatrix =
  /** Entries of either triangle, in any order. Repeated ones add up. */
  | {
      readonly kind: "sparse";
      readonly rows: ArrayLike<number>;
      readonly columns: ArrayLike<number>;
      readonly values: ArrayLike<number>;
    }
  /** Only the lower triangle is read. */
  | { readonly kind: "dense"; readonly matrix: DenseMatrix }
  | { readonly kind: "entry"; readonly row: number; readonly column: number; readonly value: number }
  /** weight · FF'. The weight is 1 by default, and may be negative. */
  | { readonly kind: "gram"; readonly factor: DenseMatrix | SparseMatrix; readonly weight?: number }
  /** LR' + RL'. */
  | { readonly kind: "lowRank"; readonly left: DenseMatrix | SparseMatrix; readonly right: DenseMatrix | SparseMatrix }
  | { readonly kind: "sum"; readonly terms: readonly CoefficientMatrix[] };

/** Matrices by the index of their variable. One that is left out is zero. */
export type Coefficients = readonly (CoefficientMatrix | undefined)[] | ReadonlyMap<number, CoefficientMatrix>;

/** The matrix function y ↦ constant + Σ yᵢ · coefficients[i]. */
export interface MatrixBlock {
  readonly order: number;
  readonly constant?: CoefficientMatrix;
  readonly coefficients: Coefficients;
}

/** The variable that stands for the constant matrix. */
export const CONSTANT = -1;

/** Collects matrices as entries of the lower triangle and rank-one terms, and checks them on the way. */
export class EntryList {
  readonly variables = new GrowableArray(Int32Array);
  readonly rows = new GrowableArray(Int32Array);
  readonly columns = new GrowableArray(Int32Array);
  readonly values = new GrowableArray(Float64Array);
  readonly terms: RankOneTerm[] = [];

  constructor(readonly order: number) {
    if (Number.isInteger(order) && order > 0) return;
    throw new DimensionError(`The order of a block must be a positive whole number, but it is ${order}.`);
  }

  /** `variables` gives the variable for each index of `coefficients`, or a negative number to leave it out. */
  addCoefficients(
    coefficients: Coefficients,
    variables: { readonly length: number; at(index: number): number | undefined },
  ): void {
    if (typeof coefficients?.entries !== "function")
      throw new InputError("The coefficients must be an array or a map.");
    for (const [index, matrix] of coefficients.entries()) {
      if (!matrix) continue;
      if (!Number.isInteger(index) || index < 0 || index >= variables.length) {
        throw new DimensionError(
          `There is a matrix for variable ${index}, but there are ${variables.length} variables.`,
        );
      }
      const variable = variables.at(index) ?? -1;
      if (variable >= 0) this.add(variable, matrix);
    }
  }

  add(variable: number, matrix: CoefficientMatrix): void {
    switch (matrix.kind) {
      case "sparse":
        if (matrix.rows.length !== matrix.values.length || matrix.columns.length !== matrix.values.length) {
          throw new DimensionError(`${nameOf(variable)} needs a row and a column for each value.`);
        }
        for (let k = 0; k < matrix.values.length; k++)
          this.addEntry(variable, matrix.rows[k], matrix.columns[k], matrix.values[k]);
        break;
      case "dense":
        this.requireShape(variable, matrix.matrix, this.order);
        for (let j = 0; j < this.order; j++)
          for (let i = j; i < this.order; i++) this.addEntry(variable, i, j, matrix.matrix.get(i, j));
        break;
      case "entry":
        this.addEntry(variable, matrix.row, matrix.column, matrix.value);
        break;
      case "gram":
        this.addProducts(variable, matrix.factor, matrix.factor, (matrix.weight ?? 1) / 2);
        break;
      case "lowRank":
        this.addProducts(variable, matrix.left, matrix.right, 1);
        break;
      case "sum":
        for (const term of matrix.terms) this.add(variable, term);
        break;
      default:
        throw new InputError(`${nameOf(variable)} has the unknown kind ${String((matrix as { kind: unknown }).kind)}.`);
    }
  }

  addEntry(variable: number, row: number, column: number, value: number): void {
    if (row >>> 0 !== row || column >>> 0 !== column || Math.max(row, column) >= this.order) {
      throw new DimensionError(
        `${nameOf(variable)} has the entry (${row}, ${column}), but its order is ${this.order}.`,
      );
    }
    if (!Number.isFinite(value))
      throw new InputError(`${nameOf(variable)} has the value ${value} at (${row}, ${column}).`);
    this.variables.push(variable);
    this.rows.push(Math.max(row, column));
    this.columns.push(Math.min(row, column));
    this.values.push(value);
  }

  /** weight · (LR' + RL'), column by column: as entries where they are few, and else as rank-one terms. */
  private addProducts(
    variable: number,
    left: DenseMatrix | SparseMatrix,
    right: DenseMatrix | SparseMatrix,
    weight: number,
  ): void {
    this.requireShape(variable, left, left.columns);
    this.requireShape(variable, right, left.columns);
    for (let k = 0; k < left.columns; k++) {
      const [l, r] = [nonzerosOf(left, k), nonzerosOf(right, k)];
      if (l.length * r.length <= this.order) {
        for (const [i, a] of l)
          for (const [j, b] of r) this.addEntry(variable, i, j, (i === j ? 2 : 1) * weight * a * b);
        continue;
      }
      const [u, v] = [this.scatter(l), this.scatter(r)];
      const [uSize, vSize] = [norm(u), norm(v)];
      if (!Number.isFinite(weight * uSize * vSize))
        throw new InputError(`${nameOf(variable)} has a factor that is not finite.`);
      if (left === right) this.terms.push({ variable, weight: 2 * weight, vector: u });
      else {
        // uv' + vu' = ((u + v)(u + v)' − (u − v)(u − v)')/2, without cancellation once u and v have one length.
        for (const sign of [1, -1]) {
          const vector = u.map((entry, i) => entry / uSize + (sign * v[i]) / vSize);
          this.terms.push({ variable, weight: (sign * weight * uSize * vSize) / 2, vector });
        }
      }
    }
  }

  private scatter(entries: readonly [number, number][]): Float64Array {
    const vector = new Float64Array(this.order);
    for (const [i, value] of entries) vector[i] = value;
    return vector;
  }

  private requireShape(variable: number, matrix: DenseMatrix | SparseMatrix, columns: number): void {
    if (!(matrix instanceof DenseMatrix || matrix instanceof SparseMatrix)) {
      throw new InputError(`${nameOf(variable)} needs a DenseMatrix or a SparseMatrix.`);
    }
    if (matrix.rows === this.order && matrix.columns === columns) return;
    throw new DimensionError(
      `${nameOf(variable)} needs a ${this.order}×${columns} matrix, not ${matrix.rows}×${matrix.columns}.`,
    );
  }
}

function nameOf(variable: number): string {
  return variable === CONSTANT ? "The constant matrix" : `The matrix of variable ${variable}`;
}

function nonzerosOf(matrix: DenseMatrix | SparseMatrix, column: number): [number, number][] {
  if (matrix instanceof DenseMatrix) {
    return Array.from({ length: matrix.rows }, (_, i): [number, number] => [i, matrix.get(i, column)]).filter(
      ([, value]) => value !== 0,
    );
  }
  const [first, end] = matrix.columnStarts.subarray(column, column + 2);
  return Array.from({ length: end - first }, (_, k) => [matrix.rowIndices[first + k], matrix.values[first + k]]);
}
