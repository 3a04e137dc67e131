import { runSteps, runStepsAsync, type Steps, warnOfMistypes } from "@minorant/core";
import type { AssignmentInstance } from "@minorant/formats";
import { Random } from "@minorant/matrix";
import { costUnit, type LagrangianOptions, type LagrangianResult, Ledger } from "../run.js";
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
  const ledger = new Ledger(instance.jobs, (agentOf: Int32Array) => assignmentCost(instance, agentOf), options);
  const { least } = costRanges(instance);
  if (least.includes(Infinity)) return ledger.result("infeasible");
  // At each job's least cost no packing makes a profit.
  ledger.offerBound(dualAt(instance, least), least);
  const { resume } = options;
  if (resume) ledger.offerBound(dualAt(instance, resume.multipliers), resume.multipliers);
  const limit = costLimit(instance);
  const prices = yield* ledger.time("bundle", linearPrices(instance, ledger, limit));
  const random = new Random(options.seed);
  const unit = costUnit(instance.costs);
  const search = (start: Int32Array | undefined, sweeps: number) =>
    ledger.time("heuristic", anneal(new AssignmentSearch(instance, prices, start, random), sweeps, unit, ledger));
  yield* search(undefined, EARLY_SWEEPS);
  if (ledger.isSolved) return ledger.result("optimal");
  const start = dualAt(instance, prices.jobs).value > ledger.bound ? prices.jobs : ledger.multipliers;
  const dual = new AssignmentDual(instance, start, ledger);
  const status = yield* ledger.time("bundle", dual.maximize(limit));
  const dives = Math.min(MAX_DIVES, DIVE_COSTS / instance.costs.length);
  for (let k = 0; k < dives && status !== "infeasible" && !ledger.isTight(unit) && !ledger.stop; k++) {
    yield* search(yield* ledger.time("heuristic", dive(instance, dual.shares(), random, ledger)), LATE_SWEEPS);
  }
  return ledger.result(status);
}

function* anneal(search: AssignmentSearch, sweeps: number, unit: number, ledger: Ledger): Steps<void> {
  for (let done = 0; ; ) {
    if (search.best) ledger.offerSolution(search.best);
    if (done >= sweeps || ledger.isTight(unit) || (yield* ledger.pause())) return;
    for (let k = 0; k < SWEEPS_PER_STEP; k++) search.sweep(done++ / sweeps);
  }
}
