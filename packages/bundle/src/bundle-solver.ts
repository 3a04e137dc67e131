import {
  checkLimit,
  InputError,
  RunMonitor,
  type RunOptions,
  type RunSummary,
  runSteps,
  type Status,
  type Steps,
  warnOfMistypes,
} from "@minorant/core";
import {
  emptyGroundData,
  type IndexChange,
  Modification,
  type NewRows,
  type Numbers,
  readNumbers,
} from "@minorant/modifications";
import { Batch, type ProblemChange, termOf } from "./change.js";
import { driveAsync, driveSteps } from "./drivers.js";
import { GroundSet } from "./ground-set.js";
import { type FunctionHandle, TermHandle } from "./handle.js";
import type { StructuredFunction } from "./interfaces.js";
import { BundleLoop } from "./loop.js";
import type { OracleChange } from "./models/polyhedral.js";
import type { BatchedOracle, BatchOracle, Oracle } from "./oracle.js";
import { type BundleReport, report } from "./report.js";
import { type BundleSettings, Settings } from "./settings.js";
import { type BundleSnapshot, restoreSnapshot, takeSnapshot } from "./snapshot.js";
import { BundleState } from "./state.js";
import type { ConvexFunction, FunctionOptions } from "./terms/options.js";
import { Term } from "./terms/term.js";

/** The variables y, and the linear part costs'y + offset of the objective. */
export interface Variables {
  readonly dimension: number;
  readonly lower?: Numbers;
  readonly upper?: Numbers;
  /** 0 by default. It is projected onto the bounds and rows. */
  readonly start?: Numbers;
  readonly costs?: Numbers;
  readonly offset?: number;
  /** Linear constraints lower ≤ matrix · y ≤ upper. */
  readonly rows?: NewRows;
}

/** Limits count from the start of the call, and end it with `iteration_limit`. The default tolerance is 1e-6. */
export interface BundleRunOptions extends RunOptions {
  readonly maxOracleCalls?: number;
  readonly maxNullSteps?: number;
  readonly stopAtDescentStep?: boolean;
}

/** The counts and times are those of one call. */
export interface BundleResult extends RunSummary {
  /** The lowest value found, or NaN if no point was evaluated. */
  readonly value: number;
  readonly point: Float64Array;
  /** A true lower bound on the optimum, or NaN where the model has no minimum on the ground set. */
  readonly bound: number;
  /** The model's guess of the optimum. It may lie on either side. */
  readonly estimate: number;
  /** (value − bound) / (1 + |value|). Without a bound the estimate takes its place, and the gap is a guess too. */
  readonly gap: number;
  readonly oracleCalls: number;
  /** With inexact oracles: by how much the cuts showed their values at the last centre to be too low, over 1 + |value|. */
  readonly noise?: number;
}

const RUN_OPTIONS = ["maxOracleCalls", "maxNullSteps", "stopAtDescentStep"] satisfies (keyof BundleRunOptions)[];

const DEFAULT_TOLERANCE = 1e-6;

/**
 * Minimises a sum of convex functions by the proximal bundle method. A run can be stopped and continued, and the
 * problem can change in between. A call that throws leaves the solver usable.
 */
export class BundleSolver {
  private readonly state: BundleState;
  /** Whether the sum bundle has been arranged for the current functions and settings. */
  private isArranged = false;

  /** `evaluateAll` answers for all oracles in one call, which then need no `evaluate` of their own. */
  constructor(options: Variables & BundleSettings & { readonly evaluateAll?: BatchOracle }) {
    if (typeof options !== "object" || options === null)
      throw new InputError("The solver needs an object with a dimension.");
    const { dimension, lower, upper, start, costs, offset = 0, rows, evaluateAll } = options;
    if (evaluateAll !== undefined && typeof evaluateAll !== "function")
      throw new InputError("evaluateAll must be a function.");
    if (!Number.isInteger(dimension) || dimension < 0) {
      throw new InputError(`The dimension must be a whole number, 0 or more, but it is ${String(dimension)}.`);
    }
    const batch = new Modification({ variables: 0 }).appendVariables({ count: dimension, lower, upper, start, costs });
    if (rows) batch.appendRows(rows);
    this.state = new BundleState(
      new GroundSet(batch.setOffset(offset).applyTo(emptyGroundData())),
      new Settings(options),
      evaluateAll,
    );
    this.state.weight = options.weight ?? Number.NaN;
  }

  get dimension(): number {
    return this.state.ground.dimension;
  }

  /** The functions in the order of their adding. */
  get functions(): FunctionHandle[] {
    return this.state.sum.terms.map((term) => new TermHandle(term, this.state));
  }

  /** The lowest point so far, also after an error. Its value is NaN if the point has not been evaluated. */
  best(): { point: Float64Array; value: number } {
    const { point, value } = this.state.best;
    return { point: point.slice(), value };
  }

  /** A copy of the method's state: centre, candidate, aggregate, multipliers, weights and counters. */
  report(): BundleReport {
    return report(this.state);
  }

  addFunction<Primal, Data>(
    f: StructuredFunction<Primal, Data>,
    options?: FunctionOptions,
  ): FunctionHandle<Primal, Data>;
  addFunction<Primal>(f: Oracle<Primal>, options?: FunctionOptions): FunctionHandle<Primal, OracleChange<Primal>>;
  addFunction<Primal>(f: ConvexFunction<Primal>, options?: FunctionOptions): FunctionHandle<Primal>;
  addFunction<Primal>(
    f: BatchedOracle<Primal>,
    options?: FunctionOptions,
  ): FunctionHandle<Primal, OracleChange<Primal>>;
  addFunction(
    f: ConvexFunction<unknown, unknown> | BatchedOracle,
    options: FunctionOptions = {},
  ): FunctionHandle<unknown, unknown> {
    const state = this.idleState();
    const name = options.name ?? `${state.sum.terms.length}`;
    const maxBundleSize = options.maxBundleSize ?? state.settings.given.maxBundleSize;
    const term = new Term(
      f as ConvexFunction<unknown, unknown>,
      { ...options, name, maxBundleSize },
      this.dimension,
      state.sum.batch !== undefined,
    );
    state.sum.terms.push(term);
    state.changed({ keepsCenter: false });
    this.isArranged = false;
    return new TermHandle(term, state);
  }

  solve(options: BundleRunOptions = {}): BundleResult {
    return warnOfMistypes(runSteps(this.steps(options), options), options, RUN_OPTIONS);
  }

  /** Like `solve`, but oracles may return promises, and all of a sum's are asked at once. */
  async solveAsync(options: BundleRunOptions = {}): Promise<BundleResult> {
    const monitor = new RunMonitor(options);
    const { loop, finish } = this.begin(options);
    const result = finish(await driveAsync(loop.run(), this.state, monitor, options.signal));
    return warnOfMistypes(result, options, RUN_OPTIONS);
  }

  /** The run as a generator of its progress, for methods that are built on this one. `runSteps` drives it. */
  *steps(options: BundleRunOptions = {}): Steps<BundleResult> {
    const { loop, finish } = this.begin(options);
    return finish(yield* driveSteps(loop.run(), this.state));
  }

  /**
   * Applies a batch of changes, all or nothing, and returns the index maps. The centre and the cuts are kept as far
   * as they are still valid. It may be called between runs, and from `onProgress`.
   */
  modify(change: Modification | ((change: ProblemChange) => unknown)): { variables: IndexChange; rows: IndexChange } {
    const batch = new Batch(this.idleState());
    if (change instanceof Modification) batch.compose(change);
    else if (typeof change === "function") change(batch);
    else throw new InputError("A change must be a Modification, or a function that fills in a batch.");
    batch.commit();
    return { variables: batch.variables, rows: batch.rows };
  }

  /** Changes the settings that are given. A `maxBundleSize` replaces that of every function. */
  configure(settings: BundleSettings): void {
    const state = this.idleState();
    state.settings = new Settings(settings, state.settings);
    state.weight = settings.weight ?? state.settings.limitWeight(state.weight);
    if (settings.maxBundleSize) state.sum.resize(settings.maxBundleSize);
    if (settings.sumBundle !== undefined) this.isArranged = false;
  }

  /** Goes on from the nearest feasible point to this one, with the same model. */
  setCenter(point: ArrayLike<number>): void {
    const state = this.idleState();
    state.center = readNumbers("The centre", point, this.dimension, 0);
    state.changed({ keepsCenter: false });
  }

  /** Forgets the cuts and values of one function, or of all. That is needed after an oracle has changed by itself. */
  resetModel(handle?: FunctionHandle<unknown>): void {
    const state = this.idleState();
    state.sum.reset(handle && termOf(state, handle));
    state.changed({ keepsCenter: false });
  }

  /** Forgets the cuts that are combinations of others, so that only those that an oracle returned remain. */
  clearAggregates(handle?: FunctionHandle<unknown>): void {
    const state = this.idleState();
    state.sum.clearAggregates(handle && termOf(state, handle));
    state.changed({ keepsCenter: true });
  }

  /** Sets the factor of each adaptive penalty with a positive multiplier to twice that multiplier. */
  adjustPenalties(): void {
    const state = this.idleState();
    for (const term of state.sum.terms) term.adjustPenalty();
    state.changed({ keepsCenter: true });
  }

  snapshot(): BundleSnapshot {
    return takeSnapshot(this.arrangedState());
  }

  /** Continues from a snapshot of a solver with the same problem and settings. */
  restore(snapshot: BundleSnapshot): void {
    restoreSnapshot(this.arrangedState(), snapshot);
  }

  private idleState(): BundleState {
    if (this.state.isEvaluating) throw new InputError("The solver cannot be used while it waits for an oracle.");
    return this.state;
  }

  private arrangedState(): BundleState {
    const state = this.idleState();
    state.sum.limitMemory(state.settings.memoryLimit);
    if (this.isArranged) return state;
    state.settings.arrange(state.sum);
    state.changed({ keepsCenter: false });
    this.isArranged = true;
    return state;
  }

  private begin(options: BundleRunOptions): { loop: BundleLoop; finish(status: Status): BundleResult } {
    const { tolerance = DEFAULT_TOLERANCE, maxOracleCalls = Infinity, maxNullSteps = Infinity } = options;
    checkLimit("maxOracleCalls", maxOracleCalls, 0);
    checkLimit("maxNullSteps", maxNullSteps, 1);
    const state = this.arrangedState();
    const stopAtDescentStep = options.stopAtDescentStep ?? false;
    const loop = new BundleLoop(state, { tolerance, maxOracleCalls, maxNullSteps, stopAtDescentStep });
    const began = performance.now();
    const before = { ...state.statistics.timings };
    const finish = (status: Status): BundleResult => {
      const { oracle, subproblem, model } = state.statistics.timings;
      const { objective, ...progress } = loop.progress();
      const isInexact = state.sum.hasOracle("isInexact");
      const noise = isInexact && { noise: state.sum.noise / (1 + Math.abs(objective)) };
      const timings = {
        oracle: oracle - before.oracle,
        subproblem: subproblem - before.subproblem,
        model: model - before.model,
      };
      const seconds = (performance.now() - began) / 1000;
      return { status, ...this.best(), ...progress, ...noise, seconds, timings };
    };
    return { loop, finish };
  }
}
