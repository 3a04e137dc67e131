import { InputError } from "@minorant/matrix";
import { runSteps, runStepsAsync, type Solution, type Steps, type StopReason } from "@minorant/problem";
import { type LowRankOptions, planLowRank } from "@minorant/spectral";
import type { GraphInput } from "../graph/triangle.js";
import { finishByInteriorPoint, interiorSeconds } from "./interior.js";
import { type ThetaGraphOptions, thetaRelaxation } from "./relaxation.js";

export interface ThetaOptions extends ThetaGraphOptions, Omit<LowRankOptions, "traceBound" | "rankOneTerms"> {}

const DEFAULT_TOLERANCE = 1e-5;
/** The factor gets as long as the interior-point method would take, and at least the lesser of these. */
const LEAST_BUDGET = { iterations: 2000, seconds: 1 };

/**
 * The Lovász number ϑ, which lies between the size of a stable set and the number of cliques that cover the graph.
 * `objective` is an upper bound on it, also at a limit. `x` holds that number t and then, for the edges ordered by their
 * lesser and then their greater end, the entries of a matrix Y with t·I + Y − J ⪰ 0. Weights of edges play no part.
 */
export function lovaszTheta(graph: GraphInput, options: ThetaOptions = {}): Solution {
  return runSteps(thetaSteps(graph, options), options);
}

/** As `lovaszTheta`, but lets the event loop run. */
export async function lovaszThetaAsync(graph: GraphInput, options: ThetaOptions = {}): Promise<Solution> {
  return runStepsAsync(thetaSteps(graph, options), options);
}

function* thetaSteps(graph: GraphInput, options: ThetaOptions): Steps<Solution> {
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const relaxation = thetaRelaxation(graph, options);
  const { problem, rankOneTerms, edges } = relaxation;
  const plan = planLowRank(problem, { ...options, tolerance, rankOneTerms });
  if ("reason" in plan) throw new InputError(`The Lovász number cannot be computed: ${plan.reason}.`);
  const seconds = interiorSeconds(edges);
  const least = Math.min(LEAST_BUDGET.iterations, LEAST_BUDGET.seconds / plan.secondsPerIteration);
  const budget = Math.max(least, seconds / plan.secondsPerIteration);
  const steps = plan.steps({ takesOver: () => seconds === Infinity });
  let stop: StopReason | undefined;
  let step = steps.next();
  while (!step.done) {
    stop = yield step.value;
    step = steps.next(stop ?? (step.value.iterations >= budget ? "iteration_limit" : undefined));
  }
  if (stop || step.value.status === "optimal" || seconds === Infinity) return step.value;
  return yield* finishByInteriorPoint(relaxation, step.value, tolerance);
}
