import { LimitError } from "./errors.js";
import type { Steps } from "./run.js";
import type { Certificate, RunSummary, Status, StopReason } from "./status.js";

/** What the hand-over compares results by. */
export interface StageResult extends RunSummary {
  readonly gap: number;
  readonly residuals?: { readonly primal: number; readonly dual: number };
  readonly certificate?: Certificate;
}

/** One method in a sequence of methods for the same problem. */
export interface Stage<Result> {
  /** `start` is the best result of the earlier stages. */
  steps(start: Result | undefined): Steps<Result>;
  /** After so many iterations it has to make way for the next stage. A function gets the smallest gap reported so far. */
  readonly maxIterations?: number | ((gap: number) => number);
}

/** Only these leave something for another method to do. */
const UNSETTLED: readonly Status[] = ["near_optimal", "numerical_failure"];
const STOPPED: readonly Status[] = ["time_limit", "iteration_limit", "interrupted"];

/**
 * Runs the stages in turn, until one settles the problem or the run is stopped, and returns the best result. Its `method`
 * joins the names of all that ran with "+", and its iterations and times are those of the whole run. A stage is only asked
 * for when it is needed. One that refuses the problem for its size is passed over, unless no stage gives a result.
 */
export function* handOver<Result extends StageResult>(stages: Iterable<Stage<Result>>): Steps<Result> {
  const results: Result[] = [];
  const refusals: LimitError[] = [];
  let best: Result | undefined;
  for (const stage of stages) {
    try {
      const result = yield* runStage(stage, best, total(results, "iterations"));
      results.push(result);
      best = better(best, result);
      if (!UNSETTLED.includes(result.status)) break;
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      refusals.push(error);
    }
  }
  if (!best) throw refusals[0];
  const warnings = [...(best.warnings ?? []), ...refusals.map(({ message }) => message)];
  return { ...best, ...(results.length > 1 && wholeRun(results)), ...(warnings.length > 0 && { warnings }) };
}

function* runStage<Result extends StageResult>(
  stage: Stage<Result>,
  start: Result | undefined,
  before: number,
): Steps<Result> {
  const { maxIterations = Infinity } = stage;
  const steps = stage.steps(start);
  let stop: StopReason | undefined;
  let isSpent = false;
  let leastGap = Infinity;
  let step = steps.next();
  while (!step.done) {
    const { iterations, gap } = step.value;
    if (gap < leastGap) leastGap = gap;
    stop = (yield { ...step.value, iterations: before + iterations }) ?? stop;
    isSpent ||= iterations >= (typeof maxIterations === "number" ? maxIterations : maxIterations(leastGap));
    step = steps.next(stop ?? (isSpent ? "iteration_limit" : undefined));
  }
  const { status } = step.value;
  // The stage's own limit is none of the caller's, and the caller's limit holds also for a method that has just given up.
  const isOpen = UNSETTLED.includes(status) || (isSpent && status === "iteration_limit");
  if (!isOpen) return step.value;
  return { ...step.value, status: stop ?? (status === "iteration_limit" ? "numerical_failure" : status) };
}

/** A certified point is a bound, so it only gives way to a result that is known to be nearer to the optimum. */
function better<Result extends StageResult>(earlier: Result | undefined, later: Result): Result {
  const isStopped = STOPPED.includes(later.status);
  if (!earlier || !(isStopped || UNSETTLED.includes(later.status))) return later;
  const losesBound = isStopped && isCertified(earlier) && !isCertified(later) && errorOf(later) > errorOf(earlier) / 10;
  const losesClaim = earlier.status === "near_optimal" && later.status === "numerical_failure";
  if (errorOf(later) <= errorOf(earlier) && !losesBound && !losesClaim) return later;
  return isStopped ? { ...earlier, status: later.status } : earlier;
}

function isCertified({ certificate = "none" }: StageResult): boolean {
  return certificate !== "none";
}

function errorOf({ gap, residuals }: StageResult): number {
  const error = Math.max(gap, residuals?.primal ?? Number.NaN, residuals?.dual ?? Number.NaN);
  return Number.isNaN(error) ? Infinity : error;
}

function total(results: readonly StageResult[], field: "iterations" | "seconds"): number {
  return results.reduce((sum, result) => sum + result[field], 0);
}

/** The first method keeps the parts of its time, and each later one appears under its name. */
function wholeRun(results: readonly StageResult[]): Pick<StageResult, "method" | "iterations" | "seconds" | "timings"> {
  const [first, ...later] = results;
  return {
    method: results.map(({ method }) => method).join("+"),
    iterations: total(results, "iterations"),
    seconds: total(results, "seconds"),
    timings: { ...first.timings, ...Object.fromEntries(later.map(({ method, seconds }) => [method, seconds])) },
  };
}
