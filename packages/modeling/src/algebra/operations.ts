import { InputError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import type { Variable } from "../model/variable.js";
import { broadcast, commonStore, Expression, type Operand, requireAffineProduct, toExpression } from "./expression.js";
import { mismatch, type Shape } from "./shape.js";
import { applyMatrix, concatenate, gather, TermWriter } from "./terms.js";
import { stackView } from "./views.js";

/** The entrywise sum of any number of operands. */
export function add(operands: readonly Operand[]): Expression {
  return operands.reduce<Expression>((sum, operand) => sum.plus(operand), toExpression(0));
}

/** The sum of the entrywise product of two operands of the same shape. */
export function dot(a: Operand, b: Operand): Expression {
  return toExpression(a).dot(b);
}

/**
 * The matrix product. A vector is a row on the left and a column on the right, and that axis is dropped from the
 * result. One factor must be free of variables. A sparse matrix stays sparse.
 */
export function multiply(left: Operand, right: Operand): Expression {
  if (left instanceof SparseMatrix) {
    const x = toExpression(right);
    const shape = productShape([left.rows, left.columns], x.shape);
    return new Expression(shape, applyMatrix(checked(left).transpose(), x.terms, x.shape[1] ?? 1), x.store);
  }
  const a = toExpression(left);
  if (right instanceof SparseMatrix) {
    // XW = (W'X')', and the columns of W are the rows of W'.
    const shape = productShape(a.shape, [right.rows, right.columns]);
    const terms = applyMatrix(checked(right), a.transpose().terms, a.shape.length === 2 ? a.shape[0] : 1);
    return new Expression(shape.toReversed(), terms, a.store).transpose();
  }
  return multiplyDense(a, toExpression(right));
}

function multiplyDense(left: Expression, right: Expression): Expression {
  const shape = productShape(left.shape, right.shape);
  const [a, b] = [left.terms, right.terms];
  requireAffineProduct(a, b);
  const store = commonStore([left, right]);
  const [rows, inner, columns] = [left.shape.length === 2 ? left.shape[0] : 1, right.shape[0], right.shape[1] ?? 1];
  const writer = new TermWriter(rows * columns, Math.max(a.values.length, b.values.length));
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      for (let k = 0; k < inner; k++) writer.addProduct(a, i * inner + k, b, k * columns + j, store?.parameters);
      writer.next();
    }
  }
  return new Expression(shape, writer.finish(), store);
}

function productShape(a: Shape, b: Shape): Shape {
  const fits = [a, b].every(({ length }) => length === 1 || length === 2) && a.at(-1) === b[0];
  if (!fits) throw mismatch("take the matrix product of", a, b);
  return [...a.slice(0, -1), ...b.slice(1)];
}

function checked(matrix: SparseMatrix): SparseMatrix {
  matrix.validate();
  matrix.forEach((value, i, j) => {
    if (!Number.isFinite(value)) throw new InputError(`Entry (${i}, ${j}) of a sparse matrix is ${value}.`);
  });
  return matrix;
}

/** A stack of variables is a variable. */
type Stacked<Part> = [Part] extends [Variable] ? Variable : Expression;

/** Joins operands along an axis, on which alone their shapes may differ. A scalar fills one layer. */
export function stack<Part extends Operand>(parts: readonly Part[], axis?: number): Stacked<Part>;
export function stack(parts: readonly Operand[], axis = 0): Expression {
  if (parts.length === 0) throw new InputError("There is nothing to stack.");
  const given = parts.map((part) => toExpression(part));
  const model = given.find(({ shape }) => shape.length > 0)?.shape ?? [1];
  const layer = model.map((length, k) => (k === axis ? 1 : length));
  const arrays = given.map((part) => (part.shape.length === 0 ? broadcast(part, layer) : part));
  const { shape, positions } = stackView(
    arrays.map((part) => part.shape),
    axis,
  );
  const store = commonStore(arrays);
  const terms = gather(concatenate(arrays.map((part) => part.terms)), positions);
  const [first] = arrays;
  const alike = first.store && arrays.every((part) => part.constructor === first.constructor);
  return alike ? first.like(shape, terms) : new Expression(shape, terms, store);
}

/** Puts operands side by side. A vector is a column. */
export function hstack<Part extends Operand>(parts: readonly Part[]): Stacked<Part>;
export function hstack(parts: readonly Operand[]): Expression {
  return stack(asMatrices(parts, 1), 1);
}

/** Puts operands one above another. A vector is a row. To join vectors into a longer one, use `stack`. */
export function vstack<Part extends Operand>(parts: readonly Part[]): Stacked<Part>;
export function vstack(parts: readonly Operand[]): Expression {
  return stack(asMatrices(parts, 0), 0);
}

/** Vectors get the length 1 on `axis`. Scalars stay scalars, to be repeated, unless there is nothing else. */
function asMatrices(parts: readonly Operand[], axis: number): Expression[] {
  const given = parts.map((part) => toExpression(part));
  if (given.every(({ shape }) => shape.length === 0)) return given.map((part) => part.reshape([1, 1]));
  return given.map((part) => (part.shape.length === 1 ? part.reshape(part.shape.toSpliced(axis, 0, 1)) : part));
}
