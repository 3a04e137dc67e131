import { DimensionError, InputError } from "@minorant/core";
import type { Numbers } from "./ground-data.js";

/** @internal A checked copy of `count` numbers. They may be infinite only if the `fallback` for absent ones is. */
export function readNumbers(name: string, numbers: Numbers | undefined, count: number, fallback: number): Float64Array {
  const given = numbers ?? fallback;
  const isSingle = typeof given === "number";
  if (!isSingle && given.length !== count) {
    throw new DimensionError(`${name} must have ${count} entries, but it has ${given.length}.`);
  }
  const copy = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const value = isSingle ? given : given[i];
    if (typeof value !== "number" || Number.isNaN(value) || (!Number.isFinite(value) && Number.isFinite(fallback))) {
      throw new InputError(`${name} has ${String(value)} at index ${i}.`);
    }
    copy[i] = value;
  }
  return copy;
}
