import { DimensionError } from "@minorant/matrix";

/** The length of each axis: `[]` for a scalar, `[n]` for a vector. Entries are listed with the last axis fastest. */
export type Shape = readonly number[];

/** Entry k of a view is entry `positions[k]` of its source. */
export interface View {
  readonly shape: Shape;
  readonly positions: ArrayLike<number>;
}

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

/** The shape of an entrywise operation. Only a scalar is repeated to fit. */
export function commonShape(action: string, a: Shape, b: Shape): Shape {
  if (a.length === 0 || b.length === 0 || sameShape(a, b)) return a.length === 0 ? b : a;
  throw mismatch(action, a, b);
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

function stridesOf(shape: Shape): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

function strided(shape: Shape, first: number, strides: readonly number[]): View {
  const positions = new Int32Array(sizeOf(shape));
  const counters = shape.map(() => 0);
  for (let k = 0, at = first; k < positions.length; k++) {
    positions[k] = at;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      at += strides[axis];
      if (++counters[axis] < shape[axis]) break;
      at -= shape[axis] * strides[axis];
      counters[axis] = 0;
    }
  }
  return { shape, positions };
}

function positionOf(shape: Shape, indices: readonly number[]): number {
  if (!indices.every((index, axis) => Number.isInteger(index) && index >= 0 && index < shape[axis])) {
    throw new DimensionError(`The shape ${describe(shape)} has no index ${describe(indices)}.`);
  }
  return shape.reduce((position, length, axis) => position * length + (indices[axis] ?? 0), 0);
}

export function indexView(shape: Shape, indices: readonly number[]): View {
  const rest = shape.slice(indices.length);
  return strided(rest, positionOf(shape, indices), stridesOf(rest));
}

export function sliceView(shape: Shape, starts: readonly number[], ends: readonly number[]): View {
  const lengths = shape.map((length, axis) => (ends[axis] ?? length) - (starts[axis] ?? 0));
  const inside = (index: number, axis: number) => Number.isInteger(index) && index >= 0 && index <= shape[axis];
  if (!starts.every(inside) || !ends.every(inside) || lengths.some((length) => length < 0)) {
    throw new DimensionError(
      `The shape ${describe(shape)} has no slice from ${describe(starts)} to ${describe(ends)}.`,
    );
  }
  const strides = stridesOf(shape);
  return strided(
    lengths,
    starts.reduce((first, start, axis) => first + start * strides[axis], 0),
    strides,
  );
}

export function pickView(shape: Shape, picks: ArrayLike<number | readonly number[]>): View {
  const positions = Int32Array.from(picks, (pick) => {
    const indices = typeof pick === "number" ? [pick] : pick;
    if (indices.length === shape.length) return positionOf(shape, indices);
    throw new DimensionError(`${describe(indices)} does not name one entry of the shape ${describe(shape)}.`);
  });
  return { shape: [positions.length], positions };
}

/** The axes in the given order. */
export function permutedView(shape: Shape, axes: readonly number[]): View {
  const strides = stridesOf(shape);
  return strided(
    axes.map((axis) => shape[axis]),
    0,
    axes.map((axis) => strides[axis]),
  );
}

/** With `anti`, the diagonal that runs down to the left. A positive shift lies above the main one. */
export function diagonalView(shape: Shape, shift: number, anti: boolean): View {
  const [rows, columns] = shape;
  if (shape.length !== 2 || !Number.isInteger(shift) || (shift !== 0 && (shift <= -rows || shift >= columns))) {
    throw new DimensionError(`The shape ${describe(shape)} has no ${anti ? "anti" : ""}diagonal ${shift}.`);
  }
  const [row, column] = [Math.max(0, -shift), Math.max(0, shift)];
  const first = row * columns + (anti ? columns - 1 - column : column);
  return strided([Math.min(rows - row, columns - column)], first, [anti ? columns - 1 : columns + 1]);
}

/** The lower triangle, row by row. */
export function trilView(shape: Shape): View {
  const order = orderOf("tril", shape);
  const positions = new Int32Array((order * (order + 1)) / 2);
  for (let i = 0, at = 0; i < order; i++) for (let j = 0; j <= i; j++) positions[at++] = i * order + j;
  return { shape: [positions.length], positions };
}

/** The symmetric matrix with this lower triangle. */
export function fromTrilView(shape: Shape): View {
  const order = (Math.sqrt(8 * shape[0] + 1) - 1) / 2;
  if (shape.length !== 1 || !Number.isInteger(order)) {
    throw new DimensionError(`fromTril needs a vector of n(n + 1)/2 entries, but the shape is ${describe(shape)}.`);
  }
  const positions = new Int32Array(order * order);
  for (let i = 0, at = 0; i < order; i++) {
    for (let j = 0; j <= i; j++, at++) positions[i * order + j] = positions[j * order + i] = at;
  }
  return { shape: [order, order], positions };
}

/** Joins arrays along an axis. The source is all their entries, one array after the other. */
export function stackView(shapes: readonly Shape[], axis: number): View {
  const [first] = shapes;
  requireAxis(first, axis);
  for (const shape of shapes) {
    if (shape.length !== first.length || shape.some((length, k) => k !== axis && length !== first[k])) {
      throw mismatch(`stack along axis ${axis}`, first, shape);
    }
  }
  const shape = first.with(
    axis,
    shapes.reduce((sum, lengths) => sum + lengths[axis], 0),
  );
  const positions = new Int32Array(sizeOf(shape));
  const [outer, stride] = [sizeOf(shape.slice(0, axis)), sizeOf(shape.slice(axis))];
  let [source, offset] = [0, 0];
  for (const part of shapes) {
    const run = sizeOf(part.slice(axis));
    for (let k = 0; k < outer; k++) for (let i = 0; i < run; i++) positions[k * stride + offset + i] = source++;
    offset += run;
  }
  return { shape, positions };
}
