import { DimensionError } from "@minorant/core";
import { describe, mismatch, requireAxis, type Shape, sizeOf, stridesOf, toShape } from "./shape.js";

/** Entry k of a view is entry `positions[k]` of its source, or zero where the position is `NOWHERE`. */
export interface View {
  readonly shape: Shape;
  readonly positions: Int32Array;
}

export const NOWHERE = -1;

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
  if (axes.length !== shape.length || shape.some((_, axis) => !axes.includes(axis))) {
    throw new DimensionError(`${describe(axes)} does not name each axis of the shape ${describe(shape)} once.`);
  }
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

/** A vector on the main diagonal of a square matrix, or on the one `shift` places above it. */
export function diagonalMatrixView(length: number, shift: number, anti: boolean): View {
  const shape = toShape([length + Math.abs(shift), length + Math.abs(shift)]);
  const positions = new Int32Array(sizeOf(shape)).fill(NOWHERE);
  const diagonal = length === 0 ? [] : diagonalView(shape, shift, anti).positions;
  for (let k = 0; k < length; k++) positions[diagonal[k]] = k;
  return { shape, positions };
}

/** The source, repeated along the axes that it lacks or on which it has the length 1. */
export function broadcastView(source: Shape, shape: Shape): View {
  const strides = stridesOf(source).map((stride, axis) => (source[axis] === 1 ? 0 : stride));
  return strided(shape, 0, [...new Array<number>(shape.length - source.length).fill(0), ...strides]);
}

/** The lower triangle, row by row, of the matrices on two axes. It takes the place of the earlier axis. */
export function trilView(source: Shape, rowAxis: number, columnAxis: number): View {
  requireAxis(source, rowAxis);
  requireAxis(source, columnAxis);
  const order = source[rowAxis];
  if (rowAxis === columnAxis || source[columnAxis] !== order) {
    throw new DimensionError(`tril needs two axes of the same length, but the shape is ${describe(source)}.`);
  }
  const strides = stridesOf(source);
  const offsets: number[] = [];
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) offsets.push(i * strides[rowAxis] + j * strides[columnAxis]);
  }
  const [kept, dropped] = [Math.min(rowAxis, columnAxis), Math.max(rowAxis, columnAxis)];
  return lookedUp(source.toSpliced(dropped, 1), strides.toSpliced(dropped, 1), kept, [offsets.length], offsets);
}

/** The symmetric matrices whose lower triangles lie along `axis`, which becomes two axes. */
export function fromTrilView(source: Shape, axis: number): View {
  requireAxis(source, axis);
  const order = (Math.sqrt(8 * source[axis] + 1) - 1) / 2;
  if (!Number.isInteger(order)) {
    throw new DimensionError(`fromTril needs an axis of n(n + 1)/2 entries, but the shape is ${describe(source)}.`);
  }
  const strides = stridesOf(source);
  const offsets = new Int32Array(order * order);
  for (let i = 0, at = 0; i < order; i++) {
    for (let j = 0; j <= i; j++, at++) offsets[i * order + j] = offsets[j * order + i] = at * strides[axis];
  }
  return lookedUp(source, strides, axis, [order, order], offsets);
}

/** A strided view, but that `axis` gives way to axes of the given `lengths`, whose entries lie at `offsets`. */
function lookedUp(shape: Shape, strides: number[], axis: number, lengths: Shape, offsets: ArrayLike<number>): View {
  const { positions } = strided(shape.with(axis, offsets.length), 0, strides.with(axis, 0));
  const inner = sizeOf(shape.slice(axis + 1));
  return {
    shape: shape.toSpliced(axis, 1, ...lengths),
    positions: positions.map((position, k) => position + offsets[Math.floor(k / inner) % offsets.length]),
  };
}

/** What a reduction along `axis`, or over everything, combines: for each entry of `shape`, `width` positions. */
export function groupsOf(source: Shape, axis?: number): View & { readonly width: number } {
  const axes = [...source.keys()];
  if (axis === undefined) return { ...permutedView(source, axes), shape: [], width: sizeOf(source) };
  requireAxis(source, axis);
  const { positions } = permutedView(source, [...axes.toSpliced(axis, 1), axis]);
  return { shape: source.toSpliced(axis, 1), positions, width: source[axis] };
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
