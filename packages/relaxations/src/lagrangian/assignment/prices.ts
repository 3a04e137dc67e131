import { BundleSolver } from "@minorant/bundle";
import type { Steps } from "@minorant/core";
import type { AssignmentInstance } from "@minorant/formats";
import type { LagrangianRun } from "../run.js";

/** The prices only start the real dual and guide the heuristic. */
const TOLERANCE = 1e-5;
const MAX_ITERATIONS = 300;

/** Prices λ of the capacities, and what each job then costs at its best agent: yⱼ = minᵢ cᵢⱼ + λᵢ wᵢⱼ. */
export interface Prices {
  readonly agents: Float64Array;
  readonly jobs: Float64Array;
}

/**
 * Relaxes the capacities instead of the assignment rows. That gives only the bound of the linear program, but has one
 * variable for each agent, and its job prices lie close to the multipliers of the stronger dual.
 */
export function* linearPrices(instance: AssignmentInstance, run: LagrangianRun, limit: number): Steps<Prices> {
  const { agents, jobs, costs, weights, capacities } = instance;
  const jobPrices = new Float64Array(jobs);
  const agentOf = new Int32Array(jobs);
  const evaluate = (prices: Float64Array) => {
    jobPrices.fill(Infinity);
    for (let i = 0, at = 0; i < agents; i++) {
      for (let j = 0; j < jobs; j++, at++) {
        const price = costs[at] + prices[i] * weights[at];
        if (price >= jobPrices[j] || weights[at] > capacities[i]) continue;
        jobPrices[j] = price;
        agentOf[j] = i;
      }
    }
    const subgradient = capacities.slice();
    let value = 0;
    for (let j = 0; j < jobs; j++) {
      subgradient[agentOf[j]] -= weights[agentOf[j] * jobs + j];
      value -= costs[agentOf[j] * jobs + j];
    }
    return { value: subgradient.reduce((sum, room, i) => sum + prices[i] * room, value), subgradient };
  };
  const solver = new BundleSolver({ dimension: agents, lower: 0 });
  solver.addFunction({ evaluate });
  const isOver = (iterations: number) => iterations >= MAX_ITERATIONS || -solver.best().value > limit;
  const { point } = yield* run.follow("bundle", solver.steps({ tolerance: TOLERANCE }), isOver);
  evaluate(point);
  return { agents: point, jobs: jobPrices };
}
