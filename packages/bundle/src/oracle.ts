import { MinorantError } from "@minorant/core";
import type { OracleHint } from "./interfaces.js";

/** Dense, or by its nonzeros. It is copied, so an oracle may reuse its arrays. */
export type Subgradient =
  ArrayLike<number> | { readonly indices: ArrayLike<number>; readonly values: ArrayLike<number> };

/** The affine function z ↦ value + subgradient'(z − point), which nowhere exceeds the function. */
export interface Minorant<Primal = unknown> {
  readonly value: number;
  readonly subgradient: Subgradient;
  /** The primal solution that generates it. An array of numbers is copied; anything else must not change later. */
  readonly primal?: Primal;
}

/**
 * The answer at a point outside the function's domain, whose `value` is `Infinity`. The affine function `constraint` is
 * positive at the point, and at most 0 on the domain: a feasibility cut, with the ray behind it as its primal.
 * Without a constraint, the solver tries a shorter step.
 */
export interface OutsideDomain<Primal = unknown> {
  readonly value: number;
  readonly constraint?: Minorant<Primal>;
  readonly subgradient?: undefined;
  readonly minorants?: undefined;
}

/** The function's value with one subgradient, or with several minorants, whose highest value is the default. */
export type OracleResult<Primal = unknown> =
  | Minorant<Primal>
  | { readonly value?: number; readonly minorants: readonly Minorant<Primal>[] }
  | OutsideDomain<Primal>;

/** Answers for all functions of a sum at once: one answer for each function, in its own arguments. */
export type BatchOracle = (
  point: Float64Array,
  hint: OracleHint,
) => readonly (OracleResult | undefined)[] | Promise<readonly (OracleResult | undefined)[]>;

/** A convex function that is known only through its values and subgradients. */
export interface Oracle<Primal = unknown> {
  /** The point is a copy, which the oracle may change. A promise needs `solveAsync`. */
  evaluate(point: Float64Array, hint: OracleHint): OracleResult<Primal> | Promise<OracleResult<Primal>>;
  /** Whether its values may be too low, as those of a search that stops early are. Its minorants must be valid. */
  readonly inexact?: boolean;
  /** Whether a call solves a hard problem, so that the solver should spend more of its own work to save calls. */
  readonly costly?: boolean;
  /** Σ weightsᵢ · primalsᵢ. Needed unless the primals are numbers, or arrays or plain objects of them. */
  combinePrimals?(primals: readonly Primal[], weights: readonly number[]): Primal;
  /**
   * The entries, at the given appended indices, of the subgradient that `primal` generates. With it a model survives
   * the appending of variables. Returning nothing discards that one minorant.
   */
  extendSubgradient?(primal: Primal, indices: Int32Array): ArrayLike<number> | undefined;
}

/** A function of a sum for which the sum's `evaluateAll` answers. */
export type BatchedOracle<Primal = unknown> = Partial<Oracle<Primal>>;

/** An oracle threw, or gave an answer that cannot be used. What it threw is the `cause`. */
export class OracleError extends MinorantError {
  override name = "OracleError";
  /** The lowest point so far. `minimize` sets it, as its caller has no solver to ask. */
  best?: { readonly point: Float64Array; readonly value: number };

  constructor(
    readonly functionName: string,
    /** Which of this function's calls it was, counted from 1. */
    readonly call: number,
    reason: string,
    options?: ErrorOptions,
  ) {
    super(`Function ${functionName}, call ${call}: ${reason}`, options);
  }
}
