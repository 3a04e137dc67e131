import { RunMonitor, type RunOptions, type Status, warnOfMistypes } from "@minorant/core";
import { loadHighs } from "@minorant/integer";
import { BendersMethod, suitsBenders } from "./benders/method.js";
import { type BlockOptions, type DecomposeInput, isStochastic, structureOf } from "./input.js";
import { LagrangianMethod } from "./lagrangian/method.js";
import { BlockSolver, needsHighs } from "./oracles/block-solver.js";
import type { BlockData } from "./oracles/tasks.js";
import type { DecomposeResult, SampleEstimate } from "./result.js";
import { type BlockWorkers, Driver } from "./run/drivers.js";
import { Ending, type Method } from "./run/requests.js";
import { type DecomposeSnapshot, restoreSnapshot, solutionsOf, takeSnapshot } from "./run/snapshot.js";
import { RunState } from "./run/state.js";
import { estimateOnFresh } from "./sample.js";
import { toResult } from "./structure/multipliers.js";
import type { Structure } from "./structure/structure.js";

/** In a `Progress`, `objective` is the incumbent. The default tolerance is 1e-6. */
export interface DecomposeOptions extends RunOptions, BlockOptions {
  /** Goes on from a snapshot of a run on the same input. */
  readonly resume?: DecomposeSnapshot;
  /** Called between steps and at the end, with a function that takes a snapshot. */
  readonly onSnapshot?: (capture: () => DecomposeSnapshot) => void;
}

const OPTIONS = ["blocks", "sample", "resume", "onSnapshot", "workers"] satisfies (keyof DecomposeAsyncOptions)[];

export interface DecomposeAsyncOptions extends DecomposeOptions {
  /** Hands the blocks to other threads or machines. `decomposeInParallel` of `@minorant/parallel` is built on it. */
  readonly workers?: (blocks: readonly BlockData[], usesHighs: boolean) => Promise<BlockWorkers | undefined>;
}

const DEFAULT_TOLERANCE = 1e-6;
/** The share of the time limit that a sampled run keeps for the fresh scenarios. */
const FRESH_SHARE = 0.1;

/**
 * Bounds a problem by Lagrangian or Benders decomposition, and looks for a feasible point. It uses HiGHS for hard
 * blocks and for its searches if `loadHighs` has finished, and its own branch and bound otherwise.
 */
export function decompose(input: DecomposeInput, options: DecomposeOptions = {}): DecomposeResult {
  const run = prepare(input, options);
  if (!(run instanceof Run)) return run;
  const status = run.driver(1 - run.freshShare).run(run.solve());
  return warnOfMistypes(run.result(status, run.driver(1).run(run.estimate())), options, OPTIONS);
}

/** `decompose`, which loads HiGHS if it may need it, and lets the event loop run between steps. */
export async function decomposeAsync(
  input: DecomposeInput,
  options: DecomposeAsyncOptions = {},
): Promise<DecomposeResult> {
  const run = prepare(input, options);
  if (!(run instanceof Run)) return run;
  const usesHighs = needsHighs(run.state.structure);
  const [workers] = await Promise.all([options.workers?.(run.blocks, usesHighs), usesHighs && loadHighs()]);
  const status = await run.driver(1 - run.freshShare, workers).runAsync(run.solve());
  return warnOfMistypes(run.result(status, await run.driver(1, workers).runAsync(run.estimate())), options, OPTIONS);
}

/** Returns a result at once if the time runs out while the scenarios are being cut. */
function prepare(input: DecomposeInput, options: DecomposeOptions): Run | DecomposeResult {
  const monitor = new RunMonitor(options);
  const check = () => {
    if (monitor.seconds > (options.timeLimit ?? Infinity)) throw new Ending("time_limit");
  };
  try {
    return new Run(input, options, structureOf(input, options, check), monitor);
  } catch (error) {
    if (!(error instanceof Ending)) throw error;
    const method = isStochastic(input) && input.core.integers.length === 0 ? "benders" : "lagrangian";
    const counts = { iterations: 0, oracleCalls: 0, blocks: 0, distinctBlocks: 0, seconds: monitor.seconds };
    return { status: error.status, method, objective: Number.NaN, incumbent: Number.NaN, gap: Number.NaN, ...counts };
  }
}

class Run {
  readonly state: RunState;
  readonly blocks: readonly BlockData[];
  readonly freshShare: number;
  private readonly method: BendersMethod | LagrangianMethod;
  private readonly solver: BlockSolver;

  constructor(
    private readonly input: DecomposeInput,
    private readonly options: DecomposeOptions,
    structure: Structure,
    private readonly monitor: RunMonitor,
  ) {
    const { tolerance = DEFAULT_TOLERANCE, resume, onSnapshot, sample } = options;
    const isBenders = suitsBenders(structure);
    const state = new RunState(structure, isBenders ? "benders" : "lagrangian", tolerance);
    const method = isBenders ? new BendersMethod(state, resume?.point) : new LagrangianMethod(state);
    if (resume !== undefined) restoreSnapshot(state, resume, method instanceof LagrangianMethod ? method : undefined);
    const found = () =>
      method instanceof BendersMethod ? { point: method.point } : { solutions: solutionsOf(method) };
    state.onStep = () => onSnapshot?.(() => takeSnapshot(state, found()));
    this.state = state;
    this.method = method;
    this.blocks = method.blocks.map(({ problem, copies }) => ({ problem, copies }));
    this.solver = new BlockSolver(this.blocks);
    this.freshShare = sample === undefined ? 0 : FRESH_SHARE;
  }

  /** A driver that stops at a share of the time limit. */
  driver(share: number, workers?: BlockWorkers): Driver {
    const { signal, timeLimit = Infinity } = this.options;
    return new Driver(this.solver, this.monitor, { signal, timeLimit: share * timeLimit }, workers);
  }

  *solve(): Method<Status> {
    try {
      yield* this.state.report();
      return yield* this.method.run();
    } catch (error) {
      if (error instanceof Ending) return error.status;
      throw error;
    } finally {
      this.state.onStep();
    }
  }

  *estimate(): Method<SampleEstimate | undefined> {
    const { input, state } = this;
    const { sample, seed = 1 } = this.options;
    return sample !== undefined && isStochastic(input) ? yield* estimateOnFresh(state, input, sample, seed) : undefined;
  }

  result(status: Status, sample: SampleEstimate | undefined): DecomposeResult {
    const { state } = this;
    const { structure, method, iterations, oracleCalls, distinctBlocks, x, multipliers, warnings } = state;
    const hasValues = status !== "infeasible" && status !== "unbounded" && status !== "dual_infeasible";
    if (!hasValues) state.bound = Number.NaN;
    const { bound, incumbent, gap } = state.values();
    const fractional = hasValues ? state.fractional() : undefined;
    return {
      ...{ status, method, objective: bound, incumbent, gap, iterations, oracleCalls, seconds: this.monitor.seconds },
      ...{ blocks: structure.blocks.length, distinctBlocks },
      ...(x && { x }),
      ...(fractional && { fractional }),
      ...(hasValues && multipliers && { multipliers: toResult(structure, multipliers) }),
      ...(sample && { sample }),
      ...(warnings.length > 0 && { warnings }),
    };
  }
}
