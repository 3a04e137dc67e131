import { runSteps, runStepsAsync, type Steps, warnOfMistypes } from "@minorant/core";
import type { Solution } from "@minorant/problem";
import { automaticSteps } from "@minorant/solver";
import type { LowRankOptions } from "@minorant/spectral";
import type { GraphInput } from "../triangle.js";
import { type ThetaGraphOptions, thetaRelaxation } from "./relaxation.js";
import { proveTheta, wholeProblem } from "./whole.js";

const OPTIONS = ["resume", "onSnapshot", "complement", "nodeWeights", "rank", "helpers"];

export interface ThetaOptions extends ThetaGraphOptions, Omit<LowRankOptions, "traceBound" | "rankOneTerms"> {}

const DEFAULT_TOLERANCE = 1e-5;
/** The share of the tolerance that a method on whole matrices aims at. The rest is the margin of the proof. */
const WHOLE_ACCURACY = 0.2;

/**
 * The Lovász number ϑ, which lies between the size of a stable set and the number of cliques that cover the graph.
 * `objective` is an upper bound on it, also at a limit. `x` holds that number t and then, for the edges ordered by their
 * lesser and then their greater end, the entries of a matrix Y with t·I + Y − J ⪰ 0. Weights of edges play no part.
 */
export function lovaszTheta(graph: GraphInput, options: ThetaOptions = {}): Solution {
  return warnOfMistypes(runSteps(thetaSteps(graph, options), options), options, OPTIONS);
}

/** As `lovaszTheta`, but lets the event loop run. */
export async function lovaszThetaAsync(graph: GraphInput, options: ThetaOptions = {}): Promise<Solution> {
  return warnOfMistypes(await runStepsAsync(thetaSteps(graph, options), options), options, OPTIONS);
}

function* thetaSteps(graph: GraphInput, options: ThetaOptions): Steps<Solution> {
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const relaxation = thetaRelaxation(graph, options);
  const { reason: _, ...solution } = yield* automaticSteps(
    relaxation.problem,
    { ...options, tolerance },
    {
      rankOneTerms: relaxation.rankOneTerms,
      tolerance: WHOLE_ACCURACY * tolerance,
      whole: () => wholeProblem(relaxation),
      prove: (result) => proveTheta(relaxation, result, tolerance),
    },
  );
  return solution;
}
