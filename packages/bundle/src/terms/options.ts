import { checkChoice, checkLimit, checkPositive, InputError } from "@minorant/core";
import type { IndexChange } from "@minorant/modifications";
import type { CuttingModel, ModelContext, StructuredFunction } from "../interfaces.js";
import { PolyhedralModel } from "../models/polyhedral.js";
import type { Oracle } from "../oracle.js";
import type { Transform } from "./affine-map.js";

export type ConvexFunction<Primal = unknown, Data = never> = Oracle<Primal> | StructuredFunction<Primal, Data>;

/**
 * A function adds factor · f to the objective, or the penalty factor · max(0, f) for the constraint f ≤ 0.
 * An adaptive penalty's factor grows until the constraint holds.
 */
export type FunctionTask = "objective" | "constantPenalty" | "adaptivePenalty";

export interface FunctionOptions {
  /** What errors call the function. Its position by default. */
  readonly name?: string;
  /** Positive. 1 by default. */
  readonly factor?: number;
  /** `objective` by default. */
  readonly task?: FunctionTask;
  readonly transform?: Transform;
  /**
   * Whether the function's arguments are the variables, however these change. Otherwise it keeps the arguments that it
   * has. By default, true for an oracle with `extendSubgradient` and no transform.
   */
  readonly dynamic?: boolean;
  /** The most cuts in this function's model, 2 or more. The solver's setting by default. */
  readonly maxBundleSize?: number;
}

/** A change of one function within a batch. Indices of variables are those after the whole batch. */
export interface FunctionChange<Data = never> {
  readonly factor?: number;
  readonly maxBundleSize?: number;
  /** A new map from the variables to the arguments. The model stays valid. */
  readonly transform?: Transform;
  /** For a function with a transform: how its own arguments change. It needs a new transform too. */
  readonly arguments?: IndexChange;
  /** What this kind of function takes: `{ extendPrimal }` for an oracle, the new bounds for a box, and so on. */
  readonly data?: Data;
}

const TASKS: readonly FunctionTask[] = ["objective", "constantPenalty", "adaptivePenalty"];

export function checkFunctionOptions({ factor, task, transform, dynamic, maxBundleSize }: FunctionOptions): void {
  checkPositive("factor", factor);
  checkLimit("maxBundleSize", maxBundleSize, 2);
  checkChoice("task", task, TASKS);
  if (dynamic && transform) throw new InputError("A function with a transform cannot be dynamic.");
}

/** The function's own kind of model, or else a polyhedral one for its oracle, or for its share of a batch. */
export function createModel<Primal>(
  f: ConvexFunction<Primal, unknown>,
  context: ModelContext,
  isInBatch = false,
): CuttingModel<Primal, unknown> {
  if (typeof (f as Partial<StructuredFunction>)?.createModel === "function") {
    return (f as StructuredFunction<Primal, unknown>).createModel(context);
  }
  const isAnswered = isInBatch && typeof f === "object" && f !== null;
  if (isAnswered || typeof (f as Partial<Oracle>)?.evaluate === "function")
    return new PolyhedralModel(f as Oracle<Primal>, context);
  throw new InputError("A function must be an object with an evaluate method.");
}
