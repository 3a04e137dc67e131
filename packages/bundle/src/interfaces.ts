// The bundle loop knows its parts only through the interfaces in this file.

import type { Vector } from "@minorant/linalg";
import type { IndexChange } from "@minorant/modifications";
import type { Metric, ModelBlock } from "@minorant/qp";

/** What an oracle may use to save work. An exact oracle ignores it. */
export interface OracleHint {
  /** The value may be off by this much times 1 + |value|. The minorants must be valid all the same. */
  readonly relativePrecision: number;
  /** Once a minorant's value at the point exceeds this, the oracle may stop and return that value. */
  readonly nullStepBound: number;
}

/** The affine function y ↦ offset + subgradient'y, which nowhere exceeds the function. It is never changed. */
export interface Cut<Primal = unknown> {
  readonly offset: number;
  readonly subgradient: Vector;
  /** The sum of the sizes of the terms that `offset` came from, to which its rounding error is proportional. */
  readonly magnitude?: number;
  /** The primal solution that generates it. */
  readonly primal?: Primal;
}

/**
 * A function's value at a point, and the cut that is highest there. Outside the function's domain the value is
 * infinite, and the cut is a constraint: it is at most 0 on the domain.
 */
export interface Evaluation<Primal = unknown> {
  readonly value: number;
  readonly cut: Cut<Primal>;
}

/** The stability centre as one function sees it. A new centre is a new object, so models may cache by identity. */
export interface Center {
  readonly point: Float64Array;
  /** NaN where the value is not known. */
  readonly value: number;
  /** The `relativePrecision` that the value was asked for. */
  readonly precision: number;
}

/** A change of one function. */
export interface ModelChange<Data> {
  /** How the function's arguments are renumbered. A deleted argument is read as 0 from now on. */
  readonly arguments: IndexChange;
  /** What this kind of function needs to know besides, such as the coefficients of the appended arguments. */
  readonly data?: Data;
}

/** A change that has been checked, and can no longer fail. */
export interface PreparedChange {
  /** Whether the function is the old one wherever the appended and the deleted arguments are 0. */
  readonly keepsValues: boolean;
  commit(): void;
}

/**
 * A convex function with its cutting model, in the function's own arguments and without factor or penalty.
 * An iteration calls `blocks` and `setMultipliers` (perhaps for several weights), then `query`, `receive` and `update`.
 * The first iteration, and the first after a reset or a new centre, starts at `query`.
 */
export interface CuttingModel<Primal = unknown, Data = never, Response = unknown> {
  /** Calls the oracle. It leaves the model as it is, because the answer may be thrown away. */
  query(point: Float64Array, hint: OracleHint): Response | Promise<Response>;
  /** Checks the oracle's answer, and holds it for `update`. */
  receive(point: Float64Array, response: Response): Evaluation<Primal>;
  /** Takes in the answer last received. The new model must contain its cut and the aggregate. */
  update(isDescentStep: boolean): void;
  /** The model around the centre. A penalty function has exactly one block. */
  blocks(center: Center): readonly ModelBlock[];
  /** The solution of the subproblem for the last `blocks`, scaled to each block's own trace. */
  setMultipliers(multipliers: readonly Float64Array[]): void;
  /** The combination of the cuts by the last multipliers, if there is one. It is asked for rarely. */
  aggregate(): Cut<Primal> | undefined;
  /** For a function with the part z'Qz/2, which its blocks hold only as a tangent at the centre: Q, with 0 for an absent diagonal. */
  quadraticPart?(): Metric | undefined;
  /** Takes a new limit on the size of the model, from the next `update` on. */
  resize?(maxBundleSize: number): void;
  /** Forgets all cuts. */
  reset(): void;
  /** Forgets the cuts that are combinations of others. */
  clearAggregates(): void;
  /** Checks a change and works out the cuts that survive it, but changes nothing until `commit`. */
  prepareChange(change: ModelChange<Data>): PreparedChange;
  /** The state as plain data that `structuredClone` can copy. A model without it starts afresh when a run resumes. */
  snapshot?(): unknown;
  restore?(snapshot: unknown): void;
}

export interface ModelContext {
  /** The number of the function's arguments. */
  readonly dimension: number;
  /** The user's limit on the size of the model. */
  readonly maxBundleSize?: number;
  /** Whether the function is a penalty, so that its model must be one block. */
  readonly isPenalty: boolean;
}

/** A function that brings its own kind of cutting model. */
export interface StructuredFunction<Primal = unknown, Data = never> {
  createModel(context: ModelContext): CuttingModel<Primal, Data>;
}

/** One step, as weight rules and proximal terms see it. The vectors must not be changed. */
export interface StepReport {
  readonly isDescentStep: boolean;
  /** The iterations before this one, in all runs of the solver. */
  readonly iterations: number;
  /** The weight that gave this step. */
  readonly weight: number;
  /** Candidate minus centre. */
  readonly step: Float64Array;
  /** f(centre) − model(candidate). */
  readonly predictedDescent: number;
  /** f(centre) − f(candidate). */
  readonly actualDescent: number;
  /** How far the new cut lies below f at the centre. */
  readonly cutError: number;
  /** The new cut's subgradient. */
  readonly subgradient: Float64Array;
  /** The aggregate subgradient with the ground set's multipliers, which is −weight·H·step. */
  readonly aggregate: Float64Array;
  /** The metric H that gave this step. */
  readonly metric: Metric;
}

/** Chooses the weight of the proximal term. */
export interface WeightRule {
  /** The weight for the next step. Convergence needs that a null step does not lower it. */
  next(report: StepReport): number;
}

/** Chooses the metric H of the proximal term weight · d'Hd / 2. */
export interface ProximalTerm {
  /** The current metric: the same object for as long as it stays the same. */
  metric(dimension: number): Metric;
  /** Convergence needs that the metric changes only finitely often between two descent steps. */
  update?(report: StepReport): void;
  /** Follows a renumbering of the variables. */
  reindex?(change: IndexChange): void;
  /** What it has learnt, as plain data. */
  snapshot?(): unknown;
  restore?(snapshot: unknown): void;
}
