import { DimensionError } from "@minorant/core";

/** The length of each axis: `[]` for a scalar, `[n]` for a vector. Entries are listed with the last axis fastest. */
export type Shape = readonly number[];

/** Entries are counted in 32-bit integers. */
const MAX_SIZE = 2 ** 31 - 2;

export function toShape(given: number | Shape): Shape {
  const shape: number[] = Array.isArray(given) ? [...given] : [given as number];
  if (!shape.every((length) => Number.isInteger(length) && length >= 0) || sizeOf(shape) > MAX_SIZE) {
    throw new DimensionError(`${describe(shape)} is not a possible shape.`);
  }
  return Object.freeze(shape);
}

export function sizeOf(shape: Shape): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function describe(shape: Shape): string {
  return `[${shape.join(", ")}]`;
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

export function mismatch(action: string, a: Shape, b: Shape): DimensionError {
  return new DimensionError(`Cannot ${action} the shapes ${describe(a)} and ${describe(b)}.`);
}

/** The shape of an entrywise operation. Shapes line up at their last axes, and a missing axis or one of length 1 is repeated. */
export function commonShape(action: string, a: Shape, b: Shape): Shape {
  const [longer, shorter] = a.length >= b.length ? [a, b] : [b, a];
  if (shorter.length === 0 || sameShape(a, b)) return longer;
  const lengths = longer.map((length, axis) => {
    const other = shorter[axis - longer.length + shorter.length] ?? 1;
    if (length !== other && length !== 1 && other !== 1) throw mismatch(action, a, b);
    return length === 1 ? other : length;
  });
  return toShape(lengths);
}

/** Such as `x[2,0]`. */
export function entryName(name: string, shape: Shape, position: number): string {
  return shape.length === 0 ? name : `${name}[${indicesOf(shape, position)}]`;
}

/** The indices of the entry at `position`. */
export function indicesOf(shape: Shape, position: number): number[] {
  const strides = stridesOf(shape);
  return shape.map((length, axis) => Math.floor(position / strides[axis]) % length);
}

export function requireAxis(shape: Shape, axis: number): void {
  if (!(Number.isInteger(axis) && axis >= 0 && axis < shape.length)) {
    throw new DimensionError(`The shape ${describe(shape)} has no axis ${axis}.`);
  }
}

export function orderOf(what: string, shape: Shape): number {
  if (shape.length === 2 && shape[0] === shape[1]) return shape[0];
  throw new DimensionError(`${what} needs a square matrix, but the shape is ${describe(shape)}.`);
}

export function stridesOf(shape: Shape): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}
