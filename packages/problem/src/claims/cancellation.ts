import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "../problem.js";
import { largestSize, Sums } from "../sums.js";
import { byFactorization, byOrthogonalization } from "./least-norm.js";

// What the two kinds of ray share. A ray has no tolerance: a remainder of 1e-8 only puts the optimum 1e8 away.

/** Rounding the entries of a ray leaves up to this share of the terms of a sum. */
export const RAY_ROUNDING = 2 * Number.EPSILON;
/** Coefficients that were computed, as those of a dependent row may be, are off by up to this share. */
const COMPUTED_ROUNDING = 256 * Number.EPSILON;
/** Multiplying by this and subtracting twice rounds away the last four bits of a double (Veltkamp). */
const DROP_FOUR_BITS = 2 ** 4 + 1;

/**
 * The share of its terms that may be left of a sum that has cancelled. Where most coefficients use every bit of a
 * double, they have been rounded themselves. Others, such as whole numbers, are taken to be exact.
 */
export function cancelledShare({ rows, conic, quadratic, semidefinite }: ConicProblem): number {
  let majority = 0;
  for (const { values } of [rows.matrix, conic.matrix, ...(quadratic ? [quadratic] : []), ...semidefinite]) {
    for (let k = 0; k < values.length; k++) {
      const scaled = DROP_FOUR_BITS * values[k];
      if (values[k] !== 0) majority += scaled - (scaled - values[k]) === values[k] ? -1 : 1;
    }
  }
  return majority > 0 ? COMPUTED_ROUNDING : RAY_ROUNDING;
}

/** The gain of a ray must be this share of its terms at least, or it could come from the rounding of the data… */
const LEAST_GAIN = 1e-14;
/** …and it must be this many times the share that is left of any sum. */
const GAIN_OVER_REMAINDER = 1e3;
/**
 * A ray whose remainders cannot be shown to be harmless must gain this share of its terms. Nearly dependent rows or
 * columns can put a solution, or its multipliers, at 1e10, and that turns a remainder into a gain.
 */
export const INEXACT_GAIN = 1e-4;
/** A ray touches a curved boundary if it is within this share of its terms of leaving the cone. */
export const CLEARANCE = 1e-11;
/** There, rounding by ε moves other entries by √ε, so the gain must be this share of the most that the ray could gain. */
export const TOUCHING_GAIN = 1e-6;
/** Entries below these shares of the largest may be the noise of an interior point, and are tried as zeros. */
export const NOISE_LEVELS = [1e-10, 1e-6, 0, 1e-3];
/** Each round of polishing cancels the sums that are wrong, which may put others wrong. */
export const POLISH_ROUNDS = 6;

/** Whether a gain stands clear of rounding. `remainder` is the largest share of its terms that is left of any sum. */
export function isClearGain(gain: number, terms: number, remainder: number): boolean {
  return gain > terms * Math.max(LEAST_GAIN, GAIN_OVER_REMAINDER * remainder);
}

/** A sum that is down to this share of its terms was meant to cancel, even if its sign is allowed. */
export const NEARLY_CANCELLED = 1e-6;

/** Also chooses the sums that have nearly cancelled, where cancelling only the wrong ones has put others wrong. */
export function chooseNearlyCancelled(matrix: SparseMatrix, v: Float64Array, chosen: Uint8Array): void {
  const { values, sizes } = new Sums(matrix.rows).addProduct(matrix, v);
  for (let i = 0; i < values.length; i++)
    if (sizes[i] > 0 && Math.abs(values[i]) <= NEARLY_CANCELLED * sizes[i]) chosen[i] = 1;
}

const REFINEMENTS = 8;
/** An entry that the correction cuts to less than this share of itself was noise, and becomes zero. */
const VANISHED = 1e-3;

export interface CancelOptions {
  /** Each change counts relative to its weight. By default zeros stay zero, and so do signs where a small change is enough. */
  readonly weights?: Float64Array;
  /** What the sums are to be, if not zero. */
  readonly target?: Sums;
  /** Also cancels the differences of nearly equal sums, if the system is small. That may take a large change. */
  readonly isThorough?: boolean;
}

/** The vector nearest to `v` for which the `chosen` rows of `matrix` cancel. */
export function cancel(matrix: SparseMatrix, chosen: Uint8Array, v: Float64Array, options: CancelOptions = {}) {
  const { weights = v.map(Math.abs), target, isThorough } = options;
  const result = v.slice();
  const terms = new Sums(matrix.rows).addProduct(matrix, weights).sizes;
  const equations = Array.from(chosen.keys()).filter((i) => chosen[i] && terms[i] > 0);
  const places = new Int32Array(matrix.rows).fill(-1);
  for (let k = 0; k < equations.length; k++) places[equations[k]] = k;
  const builder = new SparseBuilder();
  matrix.forEach((value, i, j) => {
    if (places[i] >= 0 && weights[j] > 0) builder.add(places[i], j, (value * weights[j]) / terms[i]);
  });
  const shares = builder.build(equations.length, v.length);
  if (equations.length === 0 || !Number.isFinite(largestSize(shares.values))) return result;
  const thorough = isThorough ? byOrthogonalization(shares) : undefined;
  const solve = thorough ?? byFactorization(shares);
  if (!solve) return result;
  for (let k = 0; k < REFINEMENTS; k++) {
    const sums = new Sums(matrix.rows).addProduct(matrix, result);
    const right = Float64Array.from(
      equations,
      (i) => -(sums.minus(i, target?.values[i] ?? 0) - (target?.remainders[i] ?? 0)) / terms[i],
    );
    if (!(largestSize(right) > (thorough ? 0 : Number.EPSILON / 16))) break;
    const step = solve(right);
    for (let j = 0; j < v.length; j++) result[j] += weights[j] * step[j];
  }
  return result.map((value, j) => (Math.abs(value) < VANISHED * Math.abs(v[j]) ? 0 : value));
}

/** The power of two that brings the largest of some entries near 1, without rounding any of them. */
export function normalizer(largest: number): number {
  return largest > 0 && largest < Infinity ? 2 ** -Math.round(Math.log2(largest)) : 1;
}
