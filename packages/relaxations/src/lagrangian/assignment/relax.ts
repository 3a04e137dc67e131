import { runSteps, runStepsAsync, type Steps, warnOfMistypes } from "@minorant/core";
import type { AssignmentInstance } from "@minorant/formats";
import { Random } from "@minorant/matrix";
import { costUnit, type LagrangianOptions, type LagrangianResult, LagrangianRun } from "../run.js";
import { dive } from "./dive.js";
import { AssignmentDual } from "./dual.js";
import { assignmentCost, checkAssignment, costLimit, costRanges, dualAt } from "./instance.js";
import { linearPrices } from "./prices.js";
import { AssignmentSearch } from "./search.js";

const OPTIONS = ["resume", "onSnapshot"];

/** Sweeps of the heuristic: before the dual, so that a run that is cut short has a solution, and after each dive. */
const EARLY_SWEEPS = 300;
const LATE_SWEEPS = 700;
/** A dive costs about as much as the dual itself, so the dives stop once they have covered so many entries of the costs. */
const DIVE_COSTS = 6e4;
const MAX_DIVES = 4;
const SWEEPS_PER_STEP = 100;

/**
 * Bounds a generalised assignment problem by relaxing its assignment rows, and looks for an assignment.
 * The solution has the agent of each job.
 */
export function relaxAssignment(instance: AssignmentInstance, options: LagrangianOptions = {}): LagrangianResult {
  return warnOfMistypes(runSteps(assignmentSteps(instance, options), options), options, OPTIONS);
}

export async function relaxAssignmentAsync(
  instance: AssignmentInstance,
  options: LagrangianOptions = {},
): Promise<LagrangianResult> {
  return warnOfMistypes(await runStepsAsync(assignmentSteps(instance, options), options), options, OPTIONS);
}

function* assignmentSteps(instance: AssignmentInstance, options: LagrangianOptions): Steps<LagrangianResult> {
  checkAssignment(instance);
  const run = new LagrangianRun(instance.jobs, (agentOf: Int32Array) => assignmentCost(instance, agentOf), options);
  const { least } = costRanges(instance);
  if (least.includes(Infinity)) return run.result("infeasible");
  // At each job's least cost no packing makes a profit.
  run.offerBound(dualAt(instance, least), least);
  const { resume } = options;
  if (resume) run.offerBound(dualAt(instance, resume.multipliers), resume.multipliers);
  const limit = costLimit(instance);
  const prices = yield* run.time("bundle", linearPrices(instance, run, limit));
  const random = new Random(options.seed);
  const unit = costUnit(instance.costs);
  const search = (start: Int32Array | undefined, sweeps: number) =>
    run.time("heuristic", anneal(new AssignmentSearch(instance, prices, start, random), sweeps, unit, run));
  yield* search(undefined, EARLY_SWEEPS);
  if (run.isSolved) return run.result("optimal");
  const start = dualAt(instance, prices.jobs).value > run.bound ? prices.jobs : run.multipliers;
  const dual = new AssignmentDual(instance, start, run);
  const status = yield* run.time("bundle", dual.maximize(limit));
  const dives = Math.min(MAX_DIVES, DIVE_COSTS / instance.costs.length);
  for (let k = 0; k < dives && status !== "infeasible" && !run.isTight(unit) && !run.stop; k++) {
    yield* search(yield* run.time("heuristic", dive(instance, dual.shares(), random, run)), LATE_SWEEPS);
  }
  return run.result(status);
}

function* anneal(search: AssignmentSearch, sweeps: number, unit: number, run: LagrangianRun): Steps<void> {
  for (let done = 0; ; ) {
    if (search.best) run.offerSolution(search.best);
    if (done >= sweeps || run.isTight(unit) || (yield* run.pause())) return;
    for (let k = 0; k < SWEEPS_PER_STEP; k++) search.sweep(done++ / sweeps);
  }
}
