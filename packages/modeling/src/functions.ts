import { symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix, DimensionError, InputError } from "@minorant/matrix";
import { Expression, groupsOf, type Operand, toExpression } from "./algebra/expression.js";
import { hstack, repeated, stack } from "./algebra/operations.js";
import { commonShape, orderOf, type Shape, sizeOf } from "./algebra/shape.js";
import { constantTerms, hasAny, NONE } from "./algebra/terms.js";
import {
  atLeast,
  atMost,
  type Domain,
  exponentialCone,
  powerCone,
  rotatedSecondOrderCone,
  secondOrderCone,
  semidefiniteCone,
} from "./domains.js";
import { relate } from "./model/relation.js";
import { type Atom, Store } from "./model/store.js";

/** A function of all entries gives a scalar. With an `axis` it acts along that one, which the result lacks. */
export interface AxisOptions {
  readonly axis?: number;
}

/** What describes the bounding variables t of a function. */
interface Epigraph {
  require(expression: Expression, domain: Domain): void;
  /** Further variables, which only these requirements use. */
  auxiliary(count: number): Expression;
}

interface Definition extends Omit<Atom, "argument" | "relations" | "nonnegative"> {
  readonly shape: Shape;
  readonly nonnegative?: boolean;
  /** `t` is a vector. */
  bound(t: Expression, epigraph: Epigraph): void;
}

/** A function of a constant is a constant. Otherwise it is new variables, which enter the model once they are used. */
function define(argument: Expression, { shape, bound, nonnegative = false, ...rest }: Definition): Expression {
  const store = argument.store ?? new Store();
  const atom: Atom = { ...rest, nonnegative, argument: argument.terms, relations: [] };
  const count = sizeOf(shape);
  const t = new Expression([count], store.addBlock({ shape, count, atom }).terms, store);
  bound(t, {
    require: (expression, domain) =>
      atom.relations.push(relate(store, expression, domain, { label: `This use of ${atom.name}`, defines: atom })),
    auxiliary: (size) =>
      new Expression([size], store.addBlock({ shape: [size], count: size, auxiliary: true }).terms, store),
  });
  if (argument.store) return t.reshape(shape);
  const values = atom.evaluate(argument.level());
  if (!Array.from(values).every(Number.isFinite)) throw new InputError(`${atom.name} is not finite at this constant.`);
  return new Expression(shape, constantTerms(values));
}

function flat(x: Expression): Expression {
  return x.reshape(x.size);
}

/** The groups of a reduction as the rows of a matrix, with a way to repeat a value for each group along its row. */
function rowsOf(name: string, x: Operand, { axis }: AxisOptions) {
  const source = toExpression(x);
  const { shape, positions, width } = groupsOf(source.shape, axis);
  if (width === 0) throw new DimensionError(`${name} needs at least one entry.`);
  const rows = source.view({ shape: [sizeOf(shape), width], positions });
  return {
    rows,
    shape,
    along: (t: Expression) =>
      t.view({ shape: [rows.size], positions: new Int32Array(rows.size).map((_, k) => k / width) }),
    each: (reduce: (row: Float64Array) => number) => (values: Float64Array) =>
      Float64Array.from({ length: sizeOf(shape) }, (_, i) => reduce(values.subarray(i * width, (i + 1) * width))),
  };
}

function largestOf(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, value), -Infinity);
}

/** |x|, entrywise. Convex. */
export function abs(x: Operand): Expression {
  const source = toExpression(x);
  return define(source, {
    name: "abs",
    curvature: 1,
    nonnegative: true,
    shape: source.shape,
    evaluate: (values) => values.map(Math.abs),
    bound(t, { require }) {
      require(t, atLeast(flat(source)));
      require(t, atLeast(flat(source).negate()));
    },
  });
}

function extreme(name: string, sign: number, x: Operand, options: AxisOptions, nonnegative = false): Expression {
  const { rows, shape, along, each } = rowsOf(name, x, options);
  return define(rows, {
    name,
    curvature: sign,
    nonnegative,
    shape,
    evaluate: each((row) => sign * largestOf(row.map((value) => sign * value))),
    bound: (t, { require }) => require(along(t).minus(flat(rows)), sign > 0 ? atLeast(0) : atMost(0)),
  });
}

/** The largest entry. Convex, and it takes a convex argument. */
export function max(x: Operand, options: AxisOptions = {}): Expression {
  return extreme("max", 1, x, options);
}

/** The smallest entry. Concave, and it takes a concave argument. */
export function min(x: Operand, options: AxisOptions = {}): Expression {
  return extreme("min", -1, x, options);
}

function entrywiseExtreme(name: string, sign: number, operands: readonly Operand[]): Expression {
  const parts = operands.map((operand) => toExpression(operand));
  const shape = parts.reduce<Shape>((common, part) => commonShape("compare", common, part.shape), []);
  const layers = stack(parts.map((part) => repeated(part, shape).reshape([1, ...shape])));
  const floored = parts.some(({ store, terms }) => !store && terms.values.every((value) => value >= 0));
  return extreme(name, sign, layers, { axis: 0 }, sign > 0 && floored);
}

/** The largest of the operands, entrywise. Convex. */
export function maximum(...operands: Operand[]): Expression {
  return entrywiseExtreme("maximum", 1, operands);
}

/** The smallest of the operands, entrywise. Concave. */
export function minimum(...operands: Operand[]): Expression {
  return entrywiseExtreme("minimum", -1, operands);
}

/** (Σ |xᵢ|ᵖ)^(1/p) for p from 1 to `Infinity`, and 2 by default. A matrix counts as the list of its entries. Convex. */
export function norm(x: Operand, p = 2, options: AxisOptions = {}): Expression {
  if (!(p >= 1)) throw new InputError(`A norm needs p ≥ 1, but p is ${p}.`);
  const { rows, shape, along, each } = rowsOf("norm", x, options);
  return define(rows, {
    name: "norm",
    curvature: 1,
    nonnegative: true,
    shape,
    evaluate: each((row) => {
      const size = largestOf(row.map(Math.abs));
      if (p === Infinity || size === 0) return size;
      return size * row.reduce((sum, value) => sum + Math.abs(value / size) ** p, 0) ** (1 / p);
    }),
    bound(t, { require, auxiliary }) {
      if (p === 2) return require(hstack([t, rows]), secondOrderCone());
      // |xᵢ| ≤ uᵢ^(1/p)·t^(1 − 1/p), with Σ uᵢ ≤ t.
      const u = p === Infinity ? along(t) : auxiliary(rows.size);
      if (p < Infinity) require(u.reshape(rows.shape).sum(1), atMost(t));
      if (p > 1 && p < Infinity) return require(hstack([u, along(t), flat(rows)]), powerCone(1 / p));
      require(u, atLeast(flat(rows)));
      require(u, atLeast(flat(rows).negate()));
    },
  });
}

/** Σ xᵢ². Convex. In an objective it becomes a quadratic term, and elsewhere a cone. */
export function sumSquares(x: Operand): Expression {
  const source = flat(toExpression(x));
  const { store, terms } = source;
  return define(source, {
    name: "sumSquares",
    curvature: 1,
    nonnegative: true,
    shape: [],
    squares: hasAny(terms.variables) && terms.variables.every((id) => id === NONE || !store?.blockOf(id).atom),
    evaluate: (values) => [values.reduce((sum, value) => sum + value * value, 0)],
    bound: (t, { require }) => require(stack([t, 0.5, source]), rotatedSecondOrderCone()),
  });
}

/** log Σ exp(xᵢ). Convex, and it takes a convex argument. */
export function logSumExp(x: Operand, options: AxisOptions = {}): Expression {
  const { rows, shape, along, each } = rowsOf("logSumExp", x, options);
  return define(rows, {
    name: "logSumExp",
    curvature: 1,
    shape,
    evaluate: each((row) => {
      const most = largestOf(row);
      return most + Math.log(row.reduce((sum, value) => sum + Math.exp(value - most), 0));
    }),
    bound(t, { require, auxiliary }) {
      const u = auxiliary(rows.size);
      require(hstack([u, 1, flat(rows).minus(along(t))]), exponentialCone());
      require(u.reshape(rows.shape).sum(1), atMost(1));
    },
  });
}

/** An entrywise function whose graph is a section of the exponential cone. */
function exponentialSection(
  x: Operand,
  definition: Pick<Definition, "name" | "curvature" | "nonnegative">,
  at: (value: number) => number,
  triple: (x: Expression, t: Expression) => Operand[],
): Expression {
  const source = toExpression(x);
  return define(source, {
    ...definition,
    shape: source.shape,
    evaluate: (values) => values.map(at),
    bound: (t, { require }) => require(hstack(triple(flat(source), t)), exponentialCone()),
  });
}

/** eˣ, entrywise. Convex, and it takes a convex argument. */
export function exp(x: Operand): Expression {
  return exponentialSection(x, { name: "exp", curvature: 1, nonnegative: true }, Math.exp, (v, t) => [t, 1, v]);
}

/** The natural logarithm, entrywise, which keeps x positive. Concave, and it takes a concave argument. */
export function log(x: Operand): Expression {
  return exponentialSection(x, { name: "log", curvature: -1 }, Math.log, (v, t) => [v, 1, t]);
}

/** A solution may miss x ≥ 0 by this much, where the entropy is taken to be 0. */
const DOMAIN_SLACK = 1e-6;

/** −x·log x, entrywise, which keeps x nonnegative. Concave. */
export function entropy(x: Operand): Expression {
  const at = (value: number) => (value > 0 ? -value * Math.log(value) : value >= -DOMAIN_SLACK ? 0 : -Infinity);
  return exponentialSection(x, { name: "entropy", curvature: -1 }, at, (v, t) => [1, v, t]);
}

function extremeEigenvalue(name: string, sign: number, x: Operand): Expression {
  const source = toExpression(x);
  const order = orderOf(name, source.shape);
  return define(source, {
    name,
    curvature: sign,
    shape: [],
    evaluate: (values) => [symmetricEigenvalues(new DenseMatrix(order, order, values))[sign > 0 ? order - 1 : 0]],
    bound: (t, { require }) =>
      require(t.reshape([]).times(DenseMatrix.identity(order)).minus(source).times(sign), semidefiniteCone()),
  });
}

/** The largest eigenvalue of a symmetric matrix. Convex. */
export function largestEigenvalue(x: Operand): Expression {
  return extremeEigenvalue("largestEigenvalue", 1, x);
}

/** The smallest eigenvalue of a symmetric matrix. Concave. */
export function smallestEigenvalue(x: Operand): Expression {
  return extremeEigenvalue("smallestEigenvalue", -1, x);
}
