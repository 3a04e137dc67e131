import { InputError } from "@minorant/core";
import { type Vector, vectorDot } from "@minorant/linalg";
import type { Cut } from "../interfaces.js";
import type { Minorant, OracleResult } from "../oracle.js";
import { absoluteDot } from "./cuts.js";
import { keepPrimal } from "./primals.js";
import { readSubgradient } from "./subgradient.js";

/** A minorant may exceed a known value by this share, because oracles built on other solvers are no more exact. */
export const VALUE_SLACK = 1e-6;

/** A cut is lowered by its usual rounding error, or one from a distant point could cut off the minimum. */
const OFFSET_MARGIN = Number.EPSILON;

/** A value above this has as good as overflowed: the subproblem could not square the slopes that go with it. */
const HUGE = 1e150;

/** The constraint 0 ≤ 0, which an infinite value without a constraint amounts to. */
const NO_CONSTRAINT: Cut<never> = {
  offset: 0,
  subgradient: { indices: new Int32Array(0), values: new Float64Array(0) },
};

/** An oracle's value, with cuts of our own, the highest first. With an infinite value, the one cut is a constraint. */
export interface Reading<Primal> {
  readonly value: number;
  readonly cuts: Cut<Primal>[];
}

export const isPromise = (value: unknown): value is Promise<unknown> =>
  typeof (value as Partial<Promise<unknown>> | undefined)?.then === "function";

/** Checks and copies an oracle's answer. A subgradient that equals `last` is not copied again. */
export function readResponse<Primal>(
  point: Float64Array,
  result: OracleResult<Primal>,
  last?: Vector,
): Reading<Primal> {
  if (typeof result !== "object" || result === null) {
    throw new InputError(`it returned ${String(result)}, and not { value, subgradient }.`);
  }
  if (typeof result.value === "number" && result.value > HUGE) {
    return { value: Infinity, cuts: [readConstraint(point, "constraint" in result ? result.constraint : undefined)] };
  }
  if (!("minorants" in result && result.minorants)) {
    const cut = readMinorant(point, result as Minorant<Primal>, last);
    return { value: result.value as number, cuts: [cut] };
  }
  const { minorants } = result;
  if (!Array.isArray(minorants) || minorants.length === 0) throw new InputError("its list of minorants is empty.");
  for (const minorant of minorants) checkValue(minorant?.value);
  const sorted: Minorant<Primal>[] = minorants.toSorted((a, b) => b.value - a.value);
  const highest = sorted[0].value;
  const value = result.value ?? highest;
  checkValue(value);
  if (highest > value + VALUE_SLACK * (1 + Math.abs(value))) {
    throw new InputError(`a minorant has the value ${highest}, above the function's ${value}.`);
  }
  return { value, cuts: sorted.map((minorant) => readMinorant(point, minorant)) };
}

function readMinorant<Primal>(point: Float64Array, minorant: Minorant<Primal>, last?: Vector): Cut<Primal> {
  const { value } = minorant;
  checkValue(value);
  const subgradient = readSubgradient(minorant.subgradient, point.length, last);
  const magnitude = Math.abs(value) + absoluteDot(subgradient, point);
  const offset = value - vectorDot(subgradient, point) - OFFSET_MARGIN * magnitude;
  return { offset, subgradient, magnitude, primal: keepPrimal(minorant.primal) };
}

function readConstraint<Primal>(point: Float64Array, constraint: Minorant<Primal> | undefined): Cut<Primal> {
  if (constraint === undefined || constraint === null) return NO_CONSTRAINT;
  if (constraint.value >= 0) return readMinorant(point, constraint);
  const value = String(constraint.value);
  throw new InputError(`its constraint has the value ${value}, but must be positive at a point outside the domain.`);
}

function checkValue(value: unknown): void {
  if (!Number.isFinite(value)) throw new InputError(`the value is ${String(value)}, and not a finite number.`);
}
