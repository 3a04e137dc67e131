import { DimensionError, InputError } from "@minorant/core";

/** Sums and squares of the data must stay finite. */
export const MAX_MAGNITUDE = 1e100;

/** Throws unless `values` is a Float64Array of so many finite numbers, none below `least`. */
export function checkFinite(name: string, values: Float64Array, length: number, least = -MAX_MAGNITUDE): void {
  if (!(values instanceof Float64Array)) throw new InputError(`The ${name} must be a Float64Array.`);
  if (values.length !== length)
    throw new DimensionError(`There must be ${length} ${name}, but there are ${values.length}.`);
  const bad = values.findIndex((value) => !(value >= least && value <= MAX_MAGNITUDE));
  if (bad < 0) return;
  throw new InputError(
    `The ${name} must lie between ${least} and ${MAX_MAGNITUDE}, but entry ${bad} is ${values[bad]}.`,
  );
}

export function checkCount(name: string, count: number): void {
  if (Number.isInteger(count) && count >= 0) return;
  throw new InputError(`The number of ${name} must be a whole number, 0 or more, but it is ${String(count)}.`);
}
