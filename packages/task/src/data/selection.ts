import { DimensionError, InputError } from "@minorant/core";

/** One index, a list of indices, or the slice from `start` (0 by default) up to but not including `end`. */
export type Selection = number | ArrayLike<number> | { readonly start?: number; readonly end?: number };

/** One value for every selected item, or one for each. */
export type Each<Value> = Value | ArrayLike<Value>;

export function requireIndex(kind: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw new DimensionError(`There is no ${kind} ${index}: the task has ${count}.`);
}

export function resolve(kind: string, selection: Selection, count: number): readonly number[] {
  if (typeof selection === "number") return resolve(kind, [selection], count);
  if (typeof selection !== "object" || selection === null) {
    throw new InputError(`A selection is an index, a list or { start, end }, but not ${selection}.`);
  }
  if ("length" in selection) {
    const indices = Array.from(selection);
    for (const index of indices) requireIndex(kind, index, count);
    return indices;
  }
  const { start = 0, end = count, ...rest } = selection;
  refuseUnknown("A slice", rest, []);
  if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= count)) {
    throw new DimensionError(`There is no slice from ${kind} ${start} to ${end}: the task has ${count}.`);
  }
  return range(start, end);
}

export function range(start: number, end: number): number[] {
  const indices: number[] = [];
  for (let index = start; index < end; index++) indices.push(index);
  return indices;
}

/** `count` values, from one value or from a list of that length. */
export function spread<Value>(what: string, given: Each<Value>, count: number): ArrayLike<Value> {
  if (typeof given !== "object" || given === null || !("length" in given)) return new Array<Value>(count).fill(given);
  if (given.length !== count) throw new DimensionError(`There must be ${count} ${what}, not ${given.length}.`);
  return given;
}

/** The new index of each item once `removed` are gone, or −1 for one of those. */
export function renumbering(removed: readonly number[], count: number): Int32Array {
  const places = new Int32Array(count);
  for (const index of removed) places[index] = -1;
  let next = 0;
  return places.map((place) => (place < 0 ? -1 : next++));
}

export function requireFinite(what: string, value: number): void {
  if (!Number.isFinite(value)) throw new InputError(`${what} must be a finite number, but it is ${value}.`);
}

/** A misspelt field would otherwise be ignored in silence. */
export function refuseUnknown(owner: string, given: object, known: readonly string[]): void {
  for (const key in given) if (!known.includes(key)) throw new InputError(`${owner} has no field "${key}".`);
}
