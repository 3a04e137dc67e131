import { runSteps, runStepsAsync, type Solution, type Steps } from "@minorant/problem";
import { type LowRankOptions, lowRank } from "@minorant/spectral";
import type { GraphInput } from "../graph/triangle.js";
import { type ThetaGraphOptions, thetaRelaxation } from "./relaxation.js";

export interface ThetaOptions extends ThetaGraphOptions, Omit<LowRankOptions, "traceBound" | "rankOneTerms"> {}

const DEFAULT_TOLERANCE = 1e-5;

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

function thetaSteps(graph: GraphInput, options: ThetaOptions): Steps<Solution> {
  const { problem, rankOneTerms } = thetaRelaxation(graph, options);
  return lowRank(problem, { ...options, tolerance: options.tolerance ?? DEFAULT_TOLERANCE, rankOneTerms });
}
