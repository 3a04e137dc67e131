import { MinorantError } from "@minorant/matrix";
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

/** The function's value with one subgradient, or with several minorants, whose highest value is the default. */
export type OracleResult<Primal = unknown> =
  Minorant<Primal> | { readonly value?: number; readonly minorants: readonly Minorant<Primal>[] };

/** A convex function that is known only through its values and subgradients. */
export interface Oracle<Primal = unknown> {
  /** The point is the oracle's own copy. A promise needs `solveAsync`. */
  evaluate(point: Float64Array, hint: OracleHint): OracleResult<Primal> | Promise<OracleResult<Primal>>;
  /** Σ weightsᵢ · primalsᵢ. Needed unless the primals are numbers, or arrays or plain objects of them. */
  combinePrimals?(primals: readonly Primal[], weights: readonly number[]): Primal;
  /**
   * The entries, at the given appended indices, of the subgradient that `primal` generates. With it a model survives
   * the appending of variables. Returning nothing discards that one minorant.
   */
  extendSubgradient?(primal: Primal, indices: Int32Array): ArrayLike<number> | undefined;
}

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
