import { addVector, entryCount, type Vector, vectorDot } from "@minorant/linalg";
import type { IndexChange } from "@minorant/modifications";
import type { Cut } from "../interfaces.js";
import { bytesOf } from "./memory.js";

/** Σ weightsᵢ · primalsᵢ. */
export type PrimalCombiner<Primal> = (primals: readonly Primal[], weights: readonly number[]) => Primal;

export const cutValue = (cut: Cut, point: Float64Array): number => cut.offset + vectorDot(cut.subgradient, point);

/** Σ |xᵢ·yᵢ|. */
export function absoluteDot(x: Vector, y: Float64Array): number {
  let sum = 0;
  if (x instanceof Float64Array) for (let i = 0; i < x.length; i++) sum += Math.abs(x[i] * y[i]);
  else for (let k = 0; k < x.indices.length; k++) sum += Math.abs(x.values[k] * y[x.indices[k]]);
  return sum;
}

/** What a slope can change over a move of 1 + |entry| in each variable. */
export function reachOf(slope: Vector, point: Float64Array): number {
  const sizes = point.map((entry) => 1 + Math.abs(entry));
  return absoluteDot(slope, sizes);
}

/** Offsets that agree to this share of their terms may belong to one cut that was found at two points. */
const SAME_OFFSET = 1e-12;

/** Whether the cuts are one, apart from the rounding of their offsets. */
export function isSameCut(a: Cut, b: Cut): boolean {
  if (Math.abs(a.offset - b.offset) > SAME_OFFSET * ((a.magnitude ?? 0) + (b.magnitude ?? 0))) return false;
  const [g, h] = [a.subgradient, b.subgradient];
  if (g === h) return true;
  if (g instanceof Float64Array) return h instanceof Float64Array && isEqual(g, h);
  return !(h instanceof Float64Array) && isEqual(g.values, h.values) && isEqual(g.indices, h.indices);
}

export function isEqual(a: Float64Array | Int32Array, b: Float64Array | Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The memory that a cut takes, with its primal. */
export function cutBytes({ subgradient, primal }: Cut): number {
  return bytesOf(subgradient) + bytesOf(primal);
}

/** All zeros between two calls of `combineVectors`. */
let work = new Float64Array(0);

/** Σ weightsᵢ · vectorsᵢ, sparse where that saves memory. */
export function combineVectors(vectors: readonly Vector[], weights: readonly number[], dimension: number): Vector {
  if (vectors.some((vector) => entryCount(vector) > dimension / 2)) {
    const sum = new Float64Array(dimension);
    for (let k = 0; k < vectors.length; k++) addVector(weights[k], vectors[k], sum);
    return sum;
  }
  if (work.length < dimension) work = new Float64Array(dimension);
  for (let k = 0; k < vectors.length; k++) addVector(weights[k], vectors[k], work);
  const indices: number[] = [];
  const values: number[] = [];
  for (const vector of vectors) {
    forEachEntry(vector, (i) => {
      if (work[i] === 0) return;
      indices.push(i);
      values.push(work[i]);
      work[i] = 0;
    });
  }
  const sum = { indices: new Int32Array(indices), values: new Float64Array(values) };
  return indices.length > dimension / 2 ? toDense(sum, dimension) : sum;
}

export function forEachEntry(vector: Vector, visit: (index: number, value: number) => void): void {
  if (vector instanceof Float64Array) for (let i = 0; i < vector.length; i++) visit(i, vector[i]);
  else for (let k = 0; k < vector.indices.length; k++) visit(vector.indices[k], vector.values[k]);
}

/** A new dense copy. */
export function toDense(vector: Vector, dimension: number): Float64Array {
  const dense = new Float64Array(dimension);
  addVector(1, vector, dense);
  return dense;
}

/** Σ weightsᵢ · cutsᵢ. It has a primal if they all have one. */
export function combineCuts<Primal>(
  cuts: readonly Cut<Primal>[],
  weights: readonly number[],
  dimension: number,
  combinePrimals?: PrimalCombiner<Primal>,
): Cut<Primal> {
  const primals = cuts.map((cut) => cut.primal).filter((primal) => primal !== undefined);
  return {
    offset: cuts.reduce((sum, cut, k) => sum + weights[k] * cut.offset, 0),
    magnitude: cuts.reduce((sum, cut, k) => sum + weights[k] * (cut.magnitude ?? 0), 0),
    subgradient: combineVectors(
      cuts.map((cut) => cut.subgradient),
      weights,
      dimension,
    ),
    primal: primals.length === cuts.length ? combinePrimals?.(primals, weights) : undefined,
  };
}

/** Returns a function that renumbers a vector, and gives it the entries at the appended indices. */
export function renumbering(change: IndexChange): (vector: Vector, appended?: Float64Array) => Vector {
  const oldToNew = change.oldToNew();
  const appendedIndices = change.appendedIndices();
  return (vector, appended) => {
    const indices: number[] = [];
    const values: number[] = [];
    const keep = (index: number, value: number) => {
      if (index < 0 || value === 0) return;
      indices.push(index);
      values.push(value);
    };
    forEachEntry(vector, (i, value) => keep(oldToNew[i], value));
    if (appended) forEachEntry(appended, (k, value) => keep(appendedIndices[k], value));
    const sparse = { indices: Int32Array.from(indices), values: Float64Array.from(values) };
    return vector instanceof Float64Array ? toDense(sparse, change.newCount) : sparse;
  };
}
