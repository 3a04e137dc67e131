import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix, SparseMatrix, SymmetricMatrix } from "@minorant/matrix";
import { describe, type Shape, sameShape } from "./shape.js";

/** Arrays nested to any depth, with numbers innermost. */
export type NestedArray = ArrayLike<number> | readonly NestedArray[];

export type Constant = number | NestedArray | DenseMatrix | SparseMatrix | SymmetricMatrix;

/** The shape and the entries of a constant. Only a bound may be `infinite`. */
export function flatten(constant: Constant, infinite = false): { shape: Shape; values: Float64Array } {
  const flat = flattenUnchecked(constant);
  const bad = flat.values.findIndex((value) => (infinite ? Number.isNaN(value) : !Number.isFinite(value)));
  if (bad >= 0) throw new InputError(`Entry ${bad} of a constant is ${flat.values[bad]}.`);
  return flat;
}

function flattenUnchecked(constant: Constant): { shape: Shape; values: Float64Array } {
  if (typeof constant === "number") return { shape: [], values: Float64Array.of(constant) };
  if (constant instanceof SparseMatrix) {
    constant.validate();
    return flattenUnchecked(constant.toDense());
  }
  if (constant instanceof SymmetricMatrix) return flattenUnchecked(constant.toDense());
  if (constant instanceof DenseMatrix) {
    return { shape: [constant.rows, constant.columns], values: constant.transpose().clone().data };
  }
  if (!isList(constant))
    throw new InputError(`Expected an expression, a number, an array or a matrix, not ${constant}.`);
  const items = Array.from<number | NestedArray>(constant);
  if (items.every((item) => typeof item === "number"))
    return { shape: [items.length], values: Float64Array.from(items) };
  const parts = items.map((item) => {
    if (typeof item === "number" || isList(item)) return flattenUnchecked(item);
    throw new InputError(`A constant holds numbers, not ${item}. To join expressions, use stack.`);
  });
  const [{ shape, values: first }] = parts;
  const values = new Float64Array(parts.length * first.length);
  parts.forEach((part, k) => {
    if (!sameShape(part.shape, shape)) {
      throw new DimensionError(
        `The rows of a constant have the shapes ${describe(shape)} and ${describe(part.shape)}.`,
      );
    }
    values.set(part.values, k * first.length);
  });
  return { shape: [parts.length, ...shape], values };
}

function isList(value: unknown): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** One number for each entry of `shape`, from a scalar, from a constant of that shape, or from a flat list. */
export function valuesFor(shape: Shape, size: number, constant: Constant): Float64Array {
  const given = flatten(constant);
  if (given.shape.length === 0) return new Float64Array(size).fill(given.values[0]);
  if (sameShape(given.shape, shape) || sameShape(given.shape, [size])) return given.values;
  throw new DimensionError(`Values of the shape ${describe(given.shape)} do not fit the shape ${describe(shape)}.`);
}
