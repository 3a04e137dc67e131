import { InputError, type RunOptions, type Steps, type StopReason } from "@minorant/core";
import { type ConicProblem, requireConvex, type Solution, validateProblem } from "@minorant/problem";
import { solveFromActiveSet } from "./active-set/run.js";
import { cacheOf } from "./cache.js";
import type { Change } from "./coordinates/changes.js";
import { completeStart } from "./method/given-start.js";
import type { IterationOptions } from "./method/setup.js";
import type { ReformulationOptions } from "./reformulation.js";
import { better, withRestarts } from "./restarts.js";
import { Run, type RunSettings } from "./run.js";
import { Statistics } from "./statistics.js";
import { type Finding, NO_VALUES, type Outcome } from "./termination.js";

export interface InteriorPointOptions extends RunOptions, ReformulationOptions, IterationOptions {
  /** In bytes, 4 GiB by default. A problem that needs more is refused with a `LimitError` before its factor is allocated. */
  readonly memoryLimit?: number;
}

const METHOD = "interior";
const DEFAULT_TOLERANCE = 1e-8;
const DEFAULT_MEMORY_LIMIT = 2 ** 32;

/**
 * The primal-dual interior-point method, for `runSteps` or `runStepsAsync` to drive. They apply the limits, the signal and
 * the callback. A problem that is malformed, not convex or has integer variables is refused at once.
 */
export function interiorPoint(problem: ConicProblem, options: InteriorPointOptions = {}): Steps<Solution> {
  const { tolerance = DEFAULT_TOLERANCE, memoryLimit = DEFAULT_MEMORY_LIMIT } = options;
  if (!(tolerance > 0 && tolerance < 1))
    throw new InputError(`The tolerance must lie between 0 and 1, not ${tolerance}.`);
  if (!(memoryLimit > 0))
    throw new InputError(`The memory limit must be a positive number of bytes, not ${memoryLimit}.`);
  if (options.cache !== undefined && Object(options.cache) !== options.cache)
    throw new InputError(`The cache must be an object, such as {}, not ${options.cache}.`);
  validateProblem(problem);
  if (problem.integers.length > 0) {
    throw new InputError(
      `The interior-point method cannot keep ${problem.integers.length} variables integer. Relax them, or use an integer solver.`,
    );
  }
  requireConvex(problem);
  const start = options.start && completeStart(problem, options.start);
  return solve(problem, { ...options, start, tolerance, memoryLimit });
}

function* solve(problem: ConicProblem, settings: RunSettings): Steps<Solution> {
  const began = performance.now();
  const statistics = new Statistics();
  const cold = { ...settings, start: undefined };
  function* attempt(change: Change, isFirst: boolean): Steps<Finding> {
    if (isFirst && settings.start) {
      // A start may save time, but must not cost accuracy.
      const warm = yield* drive(new Run(problem, settings, statistics, change), statistics);
      if (warm.outcome.status !== "numerical_failure" && warm.outcome.status !== "near_optimal") return warm;
    }
    const run = new Run(problem, cold, statistics, change);
    const finding = yield* drive(run, statistics);
    if (!isFirst || !run.isOversized || finding.outcome.status === "optimal") return finding;
    const small = new Run(problem, { ...cold, hasSmallStart: true }, statistics, change);
    return better(finding, yield* drive(small, statistics));
  }
  let outcome =
    crossedBounds(problem) ??
    (yield* tryActiveSet(problem, settings, statistics)) ??
    (yield* withRestarts(problem, attempt));
  if (outcome.status === "dual_infeasible") {
    // A ray proves the problem unbounded only if there is a feasible point to start it from.
    const feasibility = { ...problem, costs: new Float64Array(problem.costs.length), offset: 0, quadratic: undefined };
    const search = (change: Change) => drive(new Run(feasibility, cold, statistics, change), statistics, NO_VALUES);
    const { status, x, dualRay } = yield* withRestarts(feasibility, search);
    if (status === "optimal") outcome = { ...outcome, status: "unbounded", x };
    if (status === "infeasible") outcome = { ...NO_VALUES, status, dualRay };
  }
  const { iterations, timings } = statistics;
  return { ...outcome, method: METHOD, iterations, seconds: (performance.now() - began) / 1000, timings };
}

function* tryActiveSet(
  problem: ConicProblem,
  settings: RunSettings,
  statistics: Statistics,
): Steps<Outcome | undefined> {
  const { x, duals } = settings.start ?? {};
  if (!x || !duals || !settings.cache) return undefined;
  const work = () => solveFromActiveSet(problem, { x, duals }, settings, cacheOf(settings.cache), statistics);
  return yield* drive({ work, progress: NO_VALUES, abandon: (status) => ({ status, ...NO_VALUES }) }, statistics);
}

/** Work in short pieces, between which it may be abandoned. */
interface Interruptible<Result> {
  readonly progress: Run["progress"];
  work(): Generator<unknown, Result, unknown>;
  abandon(reason: StopReason): Result;
}

/** Reports between the pieces of a run's work, with the run's own values unless others are given. */
function* drive<Result>(run: Interruptible<Result>, statistics: Statistics, values?: Run["progress"]): Steps<Result> {
  const work = run.work();
  for (;;) {
    const piece = work.next();
    statistics.enter();
    if (piece.done) return piece.value;
    const reason = yield { method: METHOD, iterations: statistics.iterations, ...(values ?? run.progress) };
    if (reason) return run.abandon(reason);
    statistics.resume();
  }
}

/** A lower bound above its upper bound is a proof by itself, which needs no multipliers. */
function crossedBounds({ lower, upper, rows, conic, semidefinite, variableNames }: ConicProblem): Outcome | undefined {
  const variable = lower.findIndex((bound, j) => bound > upper[j]);
  const row = rows.lower.findIndex((bound, i) => bound > rows.upper[i]);
  if (variable < 0 && row < 0) return undefined;
  const place = variable >= 0 ? `variable ${variableNames?.[variable] ?? variable}` : `row ${rows.names?.[row] ?? row}`;
  return {
    status: "infeasible",
    ...NO_VALUES,
    warnings: [`The lower bound of ${place} exceeds its upper bound.`],
    dualRay: {
      bounds: new Float64Array(lower.length),
      rows: new Float64Array(rows.lower.length),
      conic: new Float64Array(conic.offset.length),
      semidefinite: semidefinite.map(({ order }) => ({ kind: "factor", order, rank: 0, values: new Float64Array(0) })),
    },
  };
}
