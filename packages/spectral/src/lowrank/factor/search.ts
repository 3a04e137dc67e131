import type { Factor, FactorRows } from "../../form/form.js";
import type { PrimalMeasure } from "../../form/primal.js";
import type { Ray } from "../../proof/ray.js";
import type { Smoothing } from "./smoothing.js";

/** The state of a low-rank run as plain data, which `structuredClone` can copy. */
export interface LowRankSnapshot {
  readonly method: "sweeps" | "lagrangian" | "riemannian";
  readonly iterations: number;
  readonly rank: number;
  /** The factor by rows, in the method's own scale and precision. */
  readonly rows: Float32Array | Float64Array;
  /** The relaxation factor of the sweeps, or the penalty of the augmented Lagrangian. Otherwise 1. */
  readonly parameter: number;
  /** The multipliers of the augmented Lagrangian, in its own scale. The other methods keep none. */
  readonly multipliers: Float64Array;
}

/** Both sides of the problem, as a factor V sees them. */
export interface Assessment {
  /** The multipliers y that come nearest to Z(y)·V = 0. They lie in the box. */
  readonly point: Float64Array;
  /** b'y + offset. */
  readonly value: number;
  readonly ray: Ray;
  /** The step along the ray that the columns of V show to be needed: a lower bound on the true one. */
  readonly eigenvalue: number;
  readonly measure: PrimalMeasure;
  /** The `lagrangianValue` of X at y. */
  readonly lagrangian: number;
  /** The `residualWorth` of X at y, unless X is feasible. */
  readonly worth?: number;
  /** Whether V has no column to spare. Only then can its rank be what holds it back. */
  readonly isFull: boolean;
  /** Whether X has reached a stated bound on its trace. */
  readonly isRestricted?: boolean;
}

/** A local method for the factor V of X = VV'. */
export interface FactorSearch {
  readonly iterations: number;
  readonly rank: number;
  /** The multiplications of one iteration at this rank. */
  readonly iterationWork: number;
  readonly relaxation?: Smoothing;
  /** Whether the bound of an assessment may be far worse than that of the one before. */
  readonly fluctuates?: boolean;
  /**
   * Iterates for a short while, and not beyond `limit` iterations. Returns true at the first good moment for an
   * assessment from `goal` iterations on, which must then follow.
   */
  advance(goal: number, limit: number): boolean;
  assess(): Assessment;
  /** Adds random columns up to a rank. At the same rank, it disturbs the ones that there are. */
  widen(rank: number): void;
  /** The factor of the last assessment. */
  factor(): Factor | FactorRows;
  snapshot(): LowRankSnapshot;
}

/** Multiplications in one call of `advance`: some tens of milliseconds. */
export const SLICE_WORK = 5e7;
/** A column counts as spare if its squared length is below this share of the mean. */
export const SPARE_SHARE = 2e-3;

/** Optimal factors of sparse random problems have about this rank, far below what is known to suffice. */
export function typicalRank(order: number): number {
  return 1.6 * order ** 0.3;
}

/** Some optimal X has a rank r with r(r + 1)/2 ≤ m (Barvinok, Pataki). Beyond it, local optima are global as a rule. */
export function sufficientRank(order: number, constraints: number): number {
  return Math.min(order, Math.sqrt(2 * constraints)) + 1;
}
