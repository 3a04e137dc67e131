import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { NonconvexError } from "@minorant/problem";
import type { Store } from "../model/store.js";
import { type Constant, flatten } from "./constants.js";
import { commonShape, describe, mismatch, orderOf, type Shape, sameShape, sizeOf, toShape } from "./shape.js";
import { addAll, constantTerms, countOf, evaluate, gather, hasAny, type Terms, TermWriter } from "./terms.js";
import {
  broadcastView,
  diagonalMatrixView,
  diagonalView,
  fromTrilView,
  groupsOf,
  indexView,
  permutedView,
  pickView,
  sliceView,
  trilView,
  type View,
} from "./views.js";

export type Operand = Expression | Constant;

/** A sum that has not been formed yet. */
interface Pending {
  readonly earlier: Expression;
  readonly last: Terms;
}

/**
 * An array of affine functions of the variables, whose coefficients may be affine in the parameters. A convex or
 * concave function enters as a variable that bounds it. An expression never changes.
 */
export class Expression {
  /** @internal */
  constructor(
    readonly shape: Shape,
    private content: Terms | Pending,
    /** @internal The model's data, unless the expression is a constant. */
    readonly store?: Store,
  ) {}

  get size(): number {
    return sizeOf(this.shape);
  }

  /** @internal A chain of sums is formed once, so that adding n terms one by one takes linear time. */
  get terms(): Terms {
    const parts: Terms[] = [];
    let { content } = this;
    for (; "earlier" in content; content = content.earlier.content) parts.push(content.last);
    this.content = parts.length === 0 ? content : addAll([content, ...parts.reverse()], this.size);
    return this.content;
  }

  plus(other: Operand): Expression {
    const addend = toExpression(other);
    const shape = commonShape("add", this.shape, addend.shape);
    const sum = { earlier: fitted(this, shape), last: fitted(addend, shape).terms };
    return new Expression(shape, sum, commonStore([this, addend]));
  }

  minus(other: Operand): Expression {
    const subtrahend = toExpression(other);
    commonShape("subtract", this.shape, subtrahend.shape);
    return this.plus(subtrahend.negate());
  }

  negate(): Expression {
    return this.times(-1);
  }

  /** The entrywise product. One factor must be free of variables. */
  times(other: Operand): Expression {
    const factor = toExpression(other);
    const shape = commonShape("multiply entrywise", this.shape, factor.shape);
    const [a, b, size] = [fitted(this, shape).terms, fitted(factor, shape).terms, sizeOf(shape)];
    const store = commonStore([this, factor]);
    requireAffineProduct(a, b);
    const writer = new TermWriter(size, Math.max(a.values.length, b.values.length));
    for (let k = 0; k < size; k++) {
      writer.addProduct(a, countOf(a) === size ? k : 0, b, countOf(b) === size ? k : 0, store?.parameters);
      writer.next();
    }
    return new Expression(shape, writer.finish(), store);
  }

  /** The entrywise quotient. The divisor may have parameters, but no variables. */
  dividedBy(other: Operand): Expression {
    const divisor = toExpression(other);
    commonShape("divide", this.shape, divisor.shape);
    return this.times(reciprocal(divisor));
  }

  /** The sum of all entries, or the sums along one axis. */
  sum(axis?: number): Expression {
    const { shape, positions, width } = groupsOf(this.shape, axis);
    return new Expression(shape, gather(this.terms, positions, width, sizeOf(shape)), this.store);
  }

  /** The mean of all entries, or the means along one axis. */
  mean(axis?: number): Expression {
    const sums = this.sum(axis);
    const count = axis === undefined ? this.size : this.shape[axis];
    if (count === 0) throw new DimensionError("mean needs at least one entry.");
    return sums.dividedBy(count);
  }

  /** The sum of the entrywise product with an operand of the same shape. */
  dot(other: Operand): Expression {
    const factor = toExpression(other);
    if (!sameShape(this.shape, factor.shape)) throw mismatch("take the dot product of", this.shape, factor.shape);
    return this.times(factor).sum();
  }

  trace(): Expression {
    orderOf("The trace", this.shape);
    return this.diag().sum();
  }

  /** One entry, or with fewer indices than axes a part, such as a row of a matrix. */
  index(...indices: number[]): this {
    return this.view(indexView(this.shape, indices));
  }

  /** From `start` up to but not including `end`: on the first axis, or with lists on each axis. */
  slice(start: number | readonly number[], end: number | readonly number[] = []): this {
    return this.view(sliceView(this.shape, [start].flat(), [end].flat()));
  }

  /** A vector of chosen entries. Each is named by an index, or by one for each axis. */
  pick(entries: ArrayLike<number | readonly number[]>): this {
    return this.view(pickView(this.shape, entries));
  }

  /** The same entries, in the same order with the last axis fastest. */
  reshape(shape: number | Shape): this {
    const target = toShape(shape);
    if (sizeOf(target) !== this.size) throw mismatch("reshape between", this.shape, target);
    return this.like(target, this.terms);
  }

  /** The axes in reverse order. A vector stays as it is. */
  transpose(): this {
    return this.view(permutedView(this.shape, [...this.shape.keys()].reverse()));
  }

  /** The axes in the given order: axis k of the result is axis `axes[k]` of this array. */
  permute(axes: readonly number[]): this {
    return this.view(permutedView(this.shape, axes));
  }

  /**
   * The diagonal of a matrix, or the one `shift` places above it (below, if negative). Of a vector: the square matrix
   * with that diagonal, and zeros elsewhere.
   */
  diag(shift = 0): this {
    return this.diagonal(shift, false);
  }

  /** Like `diag`, for the diagonal that starts in the upper right corner. */
  antidiag(shift = 0): this {
    return this.diagonal(shift, true);
  }

  /** The lower triangle, row by row, of the square matrices on two axes: the last two by default. They become one. */
  tril(rowAxis = Math.max(0, this.shape.length - 2), columnAxis = rowAxis + 1): this {
    return this.view(trilView(this.shape, rowAxis, columnAxis));
  }

  /** The symmetric matrices whose `tril` lies along an axis: the last one by default. It becomes two. */
  fromTril(axis = Math.max(0, this.shape.length - 1)): this {
    return this.view(fromTrilView(this.shape, axis));
  }

  /** The entries at the last solution, with the last axis fastest. */
  level(): Float64Array {
    return this.store ? this.store.level(this.terms) : evaluate(this.terms, [], () => NaN);
  }

  /** The `level` of an expression with one entry. */
  value(): number {
    if (this.size === 1) return this.level()[0];
    throw new DimensionError(`value needs one entry, but the shape is ${describe(this.shape)}. Use level.`);
  }

  /** The `level` of a matrix. */
  matrix(): DenseMatrix {
    const [rows, columns] = this.shape;
    if (this.shape.length === 2) return new DenseMatrix(columns, rows, this.level()).transpose().clone();
    throw new DimensionError(`matrix needs two axes, but the shape is ${describe(this.shape)}. Use level.`);
  }

  toString(): string {
    return `an expression of the shape ${describe(this.shape)}`;
  }

  /** @internal */
  view({ shape, positions }: View): this {
    return this.like(shape, gather(this.terms, positions));
  }

  /** @internal A view of a variable is a variable, and a view of a parameter is a parameter. */
  like(shape: Shape, terms: Terms): this {
    const Kind = this.constructor as new (shape: Shape, terms: Terms, store?: Store) => this;
    return new Kind(shape, terms, this.store);
  }

  private diagonal(shift: number, anti: boolean): this {
    const isVector = this.shape.length === 1;
    return this.view(isVector ? diagonalMatrixView(this.size, shift, anti) : diagonalView(this.shape, shift, anti));
  }
}

/** A number, an array or a matrix as an expression. */
export function constant(values: Constant): Expression {
  return toExpression(values);
}

export function toExpression(operand: Operand, infinite = false): Expression {
  if (operand instanceof Expression) return operand;
  const { shape, values } = flatten(operand, infinite);
  return new Expression(shape, constantTerms(values));
}

export function commonStore(parts: readonly { readonly store?: Store }[]): Store | undefined {
  const store = parts.find((part) => part.store)?.store;
  if (parts.some((part) => part.store && part.store !== store)) {
    throw new InputError("The expressions belong to different models.");
  }
  return store;
}

export function requireAffineProduct(a: Terms, b: Terms): void {
  if (hasAny(b.variables) && hasAny(a.variables)) {
    throw new NonconvexError("A product of two expressions with variables is not affine. For squares, use sumSquares.");
  }
}

/** The expression, repeated to fill a shape that `commonShape` gave for it. */
export function broadcast(expression: Expression, shape: Shape): Expression {
  return sameShape(expression.shape, shape) ? expression : expression.view(broadcastView(expression.shape, shape));
}

/** Like `broadcast`, but a single entry stays single, since sums and products repeat it themselves. */
function fitted(expression: Expression, shape: Shape): Expression {
  return expression.size === 1 ? expression : broadcast(expression, shape);
}

/** 1/x, entrywise, for an expression without variables. */
function reciprocal(divisor: Expression): Expression {
  const { shape, terms, store, size } = divisor;
  if (hasAny(terms.variables)) {
    throw new NonconvexError(
      "A quotient with variables in its divisor is not affine. Use quadOverLin, or power(x, -1).",
    );
  }
  const invert = (values: Float64Array) => values.map((value) => 1 / value);
  if (store && hasAny(terms.parameters)) {
    const derivation = { arguments: [divisor], evaluate: invert, fault: "A divisor is zero" };
    return new Expression(shape, store.parameters.derive("reciprocal", shape, derivation), store);
  }
  const values = invert(divisor.level());
  const zero = values.findIndex((value) => !Number.isFinite(value));
  if (zero >= 0) throw new InputError(size === 1 ? "The divisor is zero." : `Entry ${zero} of the divisor is zero.`);
  return new Expression(shape, constantTerms(values), store);
}
