import { DenseMatrix, DimensionError, InputError } from "@minorant/matrix";
import { NonconvexError } from "@minorant/problem";
import type { Store } from "../model/store.js";
import { type Constant, flatten } from "./constants.js";
import {
  commonShape,
  describe,
  diagonalView,
  fromTrilView,
  indexView,
  mismatch,
  orderOf,
  permutedView,
  pickView,
  requireAxis,
  type Shape,
  sameShape,
  sizeOf,
  sliceView,
  toShape,
  trilView,
  type View,
} from "./shape.js";
import { addAll, constantTerms, countOf, evaluate, gather, hasAny, type Terms, TermWriter } from "./terms.js";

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
    return new Expression(shape, { earlier: this, last: addend.terms }, commonStore([this, addend]));
  }

  minus(other: Operand): Expression {
    const subtrahend = toExpression(other);
    commonShape("subtract", this.shape, subtrahend.shape);
    return this.plus(subtrahend.negate());
  }

  negate(): Expression {
    return this.times(-1);
  }

  /** The entrywise product. One factor must be free of variables, and one free of parameters. */
  times(other: Operand): Expression {
    const factor = toExpression(other);
    const shape = commonShape("multiply entrywise", this.shape, factor.shape);
    const [a, b, size] = [this.terms, factor.terms, sizeOf(shape)];
    requireAffineProduct(a, b);
    const writer = new TermWriter(size, Math.max(a.values.length, b.values.length));
    for (let k = 0; k < size; k++) {
      writer.addProduct(a, countOf(a) === size ? k : 0, b, countOf(b) === size ? k : 0);
      writer.next();
    }
    return new Expression(shape, writer.finish(), commonStore([this, factor]));
  }

  /** The sum of all entries, or the sums along one axis. */
  sum(axis?: number): Expression {
    const { shape, positions, width } = groupsOf(this.shape, axis);
    return new Expression(shape, gather(this.terms, positions, width, sizeOf(shape)), this.store);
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

  /** The diagonal of a matrix, or the one `shift` places above it (below, if negative). */
  diag(shift = 0): this {
    return this.view(diagonalView(this.shape, shift, false));
  }

  /** The diagonal from the upper right corner, or the one `shift` places above it (below, if negative). */
  antidiag(shift = 0): this {
    return this.view(diagonalView(this.shape, shift, true));
  }

  /** The lower triangle of a square matrix as a vector, row by row. */
  tril(): this {
    return this.view(trilView(this.shape));
  }

  /** The symmetric matrix whose `tril` is this vector. */
  fromTril(): this {
    return this.view(fromTrilView(this.shape));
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
  if (hasAny(b.parameters) && hasAny(a.parameters)) {
    throw new InputError("Only one factor of a product may have parameters. Make the product a parameter of its own.");
  }
}

/** What a reduction along `axis`, or over everything, combines: for each entry of `shape`, `width` positions. */
export function groupsOf(source: Shape, axis?: number): View & { readonly width: number } {
  const axes = [...source.keys()];
  if (axis === undefined) return { ...permutedView(source, axes), shape: [], width: sizeOf(source) };
  requireAxis(source, axis);
  const { positions } = permutedView(source, [...axes.toSpliced(axis, 1), axis]);
  return { shape: source.toSpliced(axis, 1), positions, width: source[axis] };
}
