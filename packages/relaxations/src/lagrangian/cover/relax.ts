import { runSteps, runStepsAsync, type Steps, warnOfMistypes } from "@minorant/core";
import type { CoverInstance } from "@minorant/formats";
import { Random } from "@minorant/matrix";
import { maximizeDual } from "../core.js";
import { costUnit, type LagrangianOptions, type LagrangianResult, LagrangianRun } from "../run.js";
import { CoverCore } from "./core.js";
import { checkCover, coverCost, pickColumns, rowMinima } from "./instance.js";
import { CoverSearch } from "./search.js";

const OPTIONS = ["resume", "onSnapshot"];

/** The heuristic chooses among so many columns for each row. */
const SEARCH_COLUMNS = 5;
/** Its work for each entry of those columns, and between two reports. */
const SEARCH_WORK = 2000;
const WORK_PER_STEP = 2e6;

/**
 * Bounds a set covering problem by relaxing its rows, which gives the value of its linear program, and finds a cover.
 * The solution lists the chosen columns, ascending.
 */
export function relaxCover(instance: CoverInstance, options: LagrangianOptions = {}): LagrangianResult {
  return warnOfMistypes(runSteps(coverSteps(instance, options), options), options, OPTIONS);
}

export async function relaxCoverAsync(
  instance: CoverInstance,
  options: LagrangianOptions = {},
): Promise<LagrangianResult> {
  return warnOfMistypes(await runStepsAsync(coverSteps(instance, options), options), options, OPTIONS);
}

function* coverSteps(instance: CoverInstance, options: LagrangianOptions): Steps<LagrangianResult> {
  checkCover(instance);
  const { costs, matrix } = instance;
  const run = new LagrangianRun(matrix.rows, (columns: Int32Array) => coverCost(instance, columns), options);
  const cheapest = rowMinima(matrix, (j) => costs[j]);
  if (cheapest.includes(Infinity)) return run.result("infeasible");
  const core = new CoverCore(instance, cheapest, run, options.resume?.multipliers);
  const random = new Random(options.seed);
  yield* run.time("heuristic", searchCover(instance, core, run, random, 0));
  const status = yield* maximizeDual(core, run);
  yield* run.time("heuristic", searchCover(instance, core, run, random, SEARCH_WORK));
  return run.result(status);
}

function* searchCover(
  instance: CoverInstance,
  core: CoverCore,
  run: LagrangianRun,
  random: Random,
  effort: number,
): Steps<void> {
  const columns = core.promisingColumns(SEARCH_COLUMNS);
  const part = pickColumns(instance, columns);
  const unit = costUnit(instance.costs);
  const search = new CoverSearch(part, run.multipliers, random);
  const budget = effort * part.matrix.nonzeros;
  for (let canImprove = true; ; canImprove = search.run(Math.min(search.work + WORK_PER_STEP, budget))) {
    run.offerSolution(search.best.map((k) => columns[k]).sort());
    if (!canImprove || search.work >= budget || run.isTight(unit) || (yield* run.pause())) return;
  }
}
