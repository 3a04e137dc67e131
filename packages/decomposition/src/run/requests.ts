import type { BatchOracle, BundleRunOptions, BundleSolver, OracleHint, OracleResult } from "@minorant/bundle";
import type { Progress, Status } from "@minorant/core";
import type { Answer, Task } from "../oracles/tasks.js";

/** What a method asks of its driver. Drivers differ only in where and when the work is done. */
export type Request =
  | { readonly kind: "progress"; readonly progress: Omit<Progress, "seconds"> }
  | { readonly kind: "tasks"; readonly tasks: readonly Task[] }
  | BundleRequest;

/** Run a bundle solver, whose oracle is itself a method. */
export interface BundleRequest {
  readonly kind: "bundle";
  readonly options: BundleRunOptions;
  create(evaluateAll: BatchOracle): BundleSolver;
  evaluate(point: Float64Array, hint: OracleHint): Method<(OracleResult | undefined)[]>;
}

/** A part of the decomposition, as a generator. A driver stops it by throwing an `Ending` into it. */
export type Method<Result> = Generator<Request, Result, readonly Answer[] | undefined>;

/** Unwinds the methods once the run's status is known. It never reaches the user. */
export class Ending extends Error {
  constructor(readonly status: Status) {
    super(status);
  }
}
