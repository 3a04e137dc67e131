import type { IndexChange } from "@minorant/modifications";
import { addVector, type Vector, vectorDot } from "@minorant/qp";
import type { Cut } from "../interfaces.js";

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

const entryCount = (vector: Vector): number => (vector instanceof Float64Array ? vector : vector.values).length;

/** Σ weightsᵢ · vectorsᵢ, sparse where that saves memory. */
export function combineVectors(vectors: readonly Vector[], weights: readonly number[], dimension: number): Vector {
  if (vectors.reduce((count, vector) => count + entryCount(vector), 0) > dimension / 8) {
    const sum = new Float64Array(dimension);
    for (let k = 0; k < vectors.length; k++) addVector(weights[k], vectors[k], sum);
    return sum;
  }
  const sum = new Map<number, number>();
  vectors.forEach((vector, k) => {
    forEachEntry(vector, (i, value) => sum.set(i, (sum.get(i) ?? 0) + weights[k] * value));
  });
  return { indices: Int32Array.from(sum.keys()), values: Float64Array.from(sum.values()) };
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
