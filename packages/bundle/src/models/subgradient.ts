// Checks and copies the subgradients of an oracle. A sum of thousands of functions spends much of its time here.

import { DimensionError, InputError } from "@minorant/core";
import type { Vector } from "@minorant/linalg";
import type { Subgradient } from "../oracle.js";

/** Up to this length a vector is stored whole, as two arrays would take more room than one. */
const SHORT = 32;
/** An entry with its index takes half as much room again and twice the time, so sparse storage pays below this share. */
const SPARSE_SHARE = 1 / 3;

/** The nonzeros of the vector that is being read. */
let indices = new Int32Array(SHORT);
let values = new Float64Array(SHORT);

/** A checked copy, sparse where that pays. If it equals `last`, that is returned itself, and nothing is allocated. */
export function readSubgradient(given: Subgradient, dimension: number, last?: Vector): Vector {
  if (typeof given !== "object" || given === null) throw new InputError(`the subgradient is ${String(given)}.`);
  if (dimension > values.length) {
    indices = new Int32Array(dimension);
    values = new Float64Array(dimension);
  }
  const count = "indices" in given ? readSparse(given, dimension) : readDense(given, dimension);
  if (dimension > SHORT && count <= SPARSE_SHARE * dimension) {
    if (last && !(last instanceof Float64Array) && holdsSparse(last.indices, last.values, count)) return last;
    return { indices: indices.slice(0, count), values: values.slice(0, count) };
  }
  if (last instanceof Float64Array && last.length === dimension && holdsDense(last, count)) return last;
  if (given instanceof Float64Array) return given.slice();
  const dense = new Float64Array(dimension);
  for (let k = 0; k < count; k++) dense[indices[k]] = values[k];
  return dense;
}

/** A checked copy of some entries of a subgradient. */
export function readEntries(given: ArrayLike<number>, length: number): Float64Array {
  checkLength(given, length);
  return Float64Array.from(given, checkEntry);
}

function readDense(given: ArrayLike<number>, dimension: number): number {
  checkLength(given, dimension);
  const [at, entries] = [indices, values];
  let count = 0;
  if (!(given instanceof Float64Array)) for (let i = 0; i < dimension; i++) checkEntry(given[i], i);
  // It has no branch, which zeros in random places would make the processor mispredict.
  for (let i = 0; i < dimension; i++) {
    const entry = given[i];
    at[count] = i;
    entries[count] = entry;
    count += +(entry !== 0);
  }
  for (let k = 0; k < count; k++) if (entries[k] - entries[k] !== 0) checkEntry(entries[k], at[k]);
  return count;
}

function readSparse(given: Exclude<Subgradient, ArrayLike<number>>, dimension: number): number {
  const { length } = given.indices;
  checkLength(given.values, length);
  let count = 0;
  let ascending = true;
  for (let k = 0; k < length; k++) {
    const index = given.indices[k];
    if (!Number.isInteger(index) || index < 0 || index >= dimension) {
      throw new DimensionError(`the subgradient has the index ${index}, but the dimension is ${dimension}.`);
    }
    if (k > 0 && index <= given.indices[k - 1]) ascending = false;
    if (checkEntry(given.values[k], k) === 0) continue;
    indices[count] = index;
    values[count++] = given.values[k];
  }
  if (!ascending && new Set(Array.from(given.indices)).size < length) {
    throw new InputError("the subgradient repeats an index.");
  }
  return count;
}

function holdsSparse(otherIndices: Int32Array, otherValues: Float64Array, count: number): boolean {
  if (otherIndices.length !== count) return false;
  for (let k = 0; k < count; k++) if (otherValues[k] !== values[k] || otherIndices[k] !== indices[k]) return false;
  return true;
}

function holdsDense(other: Float64Array, count: number): boolean {
  for (let k = 0; k < count; k++) if (other[indices[k]] !== values[k]) return false;
  let nonzeros = 0;
  for (let i = 0; i < other.length; i++) nonzeros += +(other[i] !== 0);
  return nonzeros === count;
}

function checkLength(given: ArrayLike<number>, length: number): void {
  if (given?.length !== length) {
    throw new DimensionError(`the subgradient has ${given?.length ?? "no"} entries, but needs ${length}.`);
  }
}

function checkEntry(entry: number, index: number): number {
  if (!Number.isFinite(entry)) throw new InputError(`the subgradient has ${String(entry)} at index ${index}.`);
  return entry;
}
