import { DimensionError, InputError } from "@minorant/matrix";
import { type Vector, vectorDot } from "@minorant/qp";
import type { Cut } from "../interfaces.js";
import type { Minorant, OracleResult, Subgradient } from "../oracle.js";
import { absoluteDot } from "./cuts.js";
import { keepPrimal } from "./primals.js";

/** A minorant may exceed a known value by this share, because oracles built on other solvers are no more exact. */
export const VALUE_SLACK = 1e-6;

/** A cut is lowered by its usual rounding error, or one from a distant point could cut off the minimum. */
const OFFSET_MARGIN = Number.EPSILON;

/** An oracle's value, with cuts of our own, the highest first. */
export interface Reading<Primal> {
  readonly value: number;
  readonly cuts: Cut<Primal>[];
}

export const isPromise = (value: unknown): value is Promise<unknown> =>
  typeof (value as Partial<Promise<unknown>> | undefined)?.then === "function";

/** Checks and copies an oracle's answer. */
export function readResponse<Primal>(point: Float64Array, result: OracleResult<Primal>): Reading<Primal> {
  if (typeof result !== "object" || result === null) {
    throw new InputError(`it returned ${String(result)}, and not { value, subgradient }.`);
  }
  const minorants = "minorants" in result && result.minorants ? result.minorants : [result as Minorant<Primal>];
  if (!Array.isArray(minorants) || minorants.length === 0) throw new InputError("its list of minorants is empty.");
  for (const minorant of minorants) checkValue(minorant?.value);
  const sorted = minorants.length > 1 ? minorants.toSorted((a, b) => b.value - a.value) : minorants;
  const highest = sorted[0].value;
  const value = result.value ?? highest;
  checkValue(value);
  if (highest > value + VALUE_SLACK * (1 + Math.abs(value))) {
    throw new InputError(`a minorant has the value ${highest}, above the function's ${value}.`);
  }
  const cuts = sorted.map(({ value, subgradient: given, primal }) => {
    const subgradient = readSubgradient(given, point.length);
    const magnitude = Math.abs(value) + absoluteDot(subgradient, point);
    const offset = value - vectorDot(subgradient, point) - OFFSET_MARGIN * magnitude;
    return { offset, subgradient, magnitude, primal: keepPrimal(primal) };
  });
  return { value, cuts };
}

function checkValue(value: unknown): void {
  if (!Number.isFinite(value)) throw new InputError(`the value is ${String(value)}, and not a finite number.`);
}

function readSubgradient(given: Subgradient, dimension: number): Vector {
  if (typeof given !== "object" || given === null) throw new InputError(`the subgradient is ${String(given)}.`);
  if (!("indices" in given)) return readEntries(given, dimension);
  const values = readEntries(given.values, given.indices.length);
  const indices = new Int32Array(values.length);
  let ascending = true;
  for (let k = 0; k < indices.length; k++) {
    const index = given.indices[k];
    if (!Number.isInteger(index) || index < 0 || index >= dimension) {
      throw new DimensionError(`the subgradient has the index ${index}, but the dimension is ${dimension}.`);
    }
    indices[k] = index;
    if (k > 0 && index <= indices[k - 1]) ascending = false;
  }
  if (!ascending && new Set(indices).size < indices.length) throw new InputError("the subgradient repeats an index.");
  return { indices, values };
}

/** A checked copy of a subgradient's entries. */
export function readEntries(given: ArrayLike<number>, length: number): Float64Array {
  if (given?.length !== length) {
    throw new DimensionError(`the subgradient has ${given?.length ?? "no"} entries, but needs ${length}.`);
  }
  const entries = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    if (!Number.isFinite(given[i])) throw new InputError(`the subgradient has ${String(given[i])} at index ${i}.`);
    entries[i] = given[i];
  }
  return entries;
}
