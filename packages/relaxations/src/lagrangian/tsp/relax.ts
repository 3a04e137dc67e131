import { runSteps, runStepsAsync, type Status, type Steps, warnOfMistypes } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { checkFinite } from "../checks.js";
import { maximizeDual } from "../core.js";
import {
  type LagrangianClaim,
  type LagrangianOptions,
  type LagrangianResult,
  LagrangianRun,
  type LagrangianValues,
  safeValue,
} from "../run.js";
import type { Shortlists } from "../shortlists.js";
import { TspCore } from "./core.js";
import { checkDistances, type Distances, surveyDistances, tourLength } from "./instance.js";
import { OneTree } from "./one-tree.js";
import { TourSearch } from "./search.js";
import { greedyTour, withLongEdges } from "./start.js";

const OPTIONS = ["resume", "onSnapshot"];

const KICKS_PER_NODE = 2;
/** Kicks, or nodes of a descent, between two reports. */
const TRIES_PER_STEP = 100;

/**
 * The Held–Karp bound of a symmetric travelling salesman problem, and a short tour.
 * The solution lists the nodes in the order of the tour, from node 0 on. The multipliers are the node penalties π.
 */
export function relaxTsp(instance: Distances, options: LagrangianOptions = {}): LagrangianResult {
  return warnOfMistypes(runSteps(tspSteps(instance, options), options), options, OPTIONS);
}

export async function relaxTspAsync(instance: Distances, options: LagrangianOptions = {}): Promise<LagrangianResult> {
  return warnOfMistypes(await runStepsAsync(tspSteps(instance, options), options), options, OPTIONS);
}

/** Works out the bound and the length anew, from one 1-tree of the whole graph. */
export function evaluateTsp(instance: Distances, { multipliers, solution }: LagrangianClaim): LagrangianValues {
  const nodes = instance.cities;
  checkDistances(instance);
  checkFinite("multipliers", multipliers, nodes);
  const run = new LagrangianRun(nodes, () => Infinity);
  runSteps(surveyDistances(instance, run));
  const incumbent = solution ? tourLength(instance, solution) : Number.NaN;
  if (nodes <= 3) return { bound: tourLength(instance, Int32Array.from(multipliers.keys())), incumbent };
  const tree = new OneTree(nodes);
  runSteps(tree.spanAll(instance, multipliers, run));
  return { bound: safeValue(tree.value(multipliers, new Float64Array(nodes))), incumbent };
}

function* tspSteps(instance: Distances, options: LagrangianOptions): Steps<LagrangianResult> {
  const nodes = instance.cities;
  checkDistances(instance);
  const run = new LagrangianRun(nodes, (tour: Int32Array) => tourLength(instance, tour), options);
  run.offerSolution(new Int32Array(nodes).map((_, i) => i));
  const survey = yield* run.time("heuristic", surveyDistances(instance, run));
  // Up to three nodes have only one tour.
  if (nodes <= 3) run.offerBound({ value: run.incumbent, terms: 0, magnitude: 0 }, run.multipliers);
  if (!survey || nodes <= 3) return finish(run, "optimal");
  const random = new Random(options.seed);
  const search = (start: Int32Array, neighbors: Shortlists, kicks: number) => {
    const state = new TourSearch(instance, withLongEdges(instance, start, neighbors), start);
    return run.time("heuristic", improveTour(state, kicks, random, survey.unit, run));
  };
  yield* search(greedyTour(instance, survey.neighbors), survey.neighbors, 0);
  const core = new TspCore(instance, survey.neighbors, run);
  yield* run.time("bundle", core.price(run.multipliers));
  const status = yield* maximizeDual(core, run);
  if (core.roundedTour) yield* search(core.roundedTour, core.neighbors, 0);
  const kicks = nodes < 8 ? 0 : KICKS_PER_NODE * Math.max(nodes, 200);
  yield* search(run.solution as Int32Array, core.neighbors, kicks);
  return finish(run, status);
}

function finish(run: LagrangianRun, status: Status): LagrangianResult {
  const result = run.result(status);
  const tour = run.solution as Int32Array;
  const first = tour.indexOf(0);
  return { ...result, solution: tour.map((_, k) => tour[(first + k) % tour.length]) };
}

function* improveTour(
  search: TourSearch,
  kicks: number,
  random: Random,
  unit: number,
  run: LagrangianRun,
): Steps<void> {
  run.offerSolution(search.tour.slice());
  for (let done = 0; (done < kicks || !search.isSettled) && !run.isTight(unit) && !(yield* run.pause()); ) {
    if (search.isSettled) for (const end = done + TRIES_PER_STEP; done < end; done++) search.kick(random);
    else search.descend(TRIES_PER_STEP);
    run.offerSolution(search.tour.slice());
  }
}
