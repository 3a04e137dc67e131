import { objectiveAt, type StochasticProgram, sampleScenarios } from "@minorant/problem";
import type { Memory, SolveTask } from "./oracles/tasks.js";
import type { SampleEstimate } from "./result.js";
import { Ending, type Method } from "./run/requests.js";
import type { RunState } from "./run/state.js";
import { structureOfScenarios } from "./structure/of-scenarios.js";
import { clamp } from "./vectors.js";

/** The fewest fresh scenarios. With fewer, their mean need not be near to normally distributed. */
const LEAST_FRESH = 200;
/** More would add little to the interval, and take long to set up. */
const MOST_FRESH = 20_000;
/** With more than two stages, one observation is a whole fresh tree. */
const FRESH_TREES = 10;
/** Scenarios in one round of tasks. */
const BATCH = 64;
/** Sets the seeds of the fresh samples apart from those that a user is likely to try. */
const SEED_STRIDE = 1_000_003;

/**
 * Estimates the true expected cost of the incumbent's first stage (Mak, Morton and Wood). The sample that it was chosen
 * on flatters it, so it is tried on fresh scenarios. A limit ends that early, with those that have been tried.
 */
export function* estimateOnFresh(
  state: RunState,
  program: StochasticProgram,
  count: number,
  seed: number,
): Method<SampleEstimate> {
  const { x, structure } = state;
  const hasTwoStages = program.stages.names.length === 2;
  const observations: number[] = [];
  let freshScenarios = 0;
  let memory: Memory | undefined;
  try {
    for (let round = 1; x && round <= (hasTwoStages ? 1 : FRESH_TREES); round++) {
      const tree = sampleScenarios(
        program,
        hasTwoStages ? clamp(count, LEAST_FRESH, MOST_FRESH) : count,
        seed + round * SEED_STRIDE,
      );
      const { master, blocks } = structureOfScenarios(program, tree, 1);
      const fixed = x.slice(0, master.costs.length);
      const firstStage = objectiveAt(master, fixed);
      let mean = firstStage;
      for (let first = 0; first < blocks.length; first += BATCH) {
        const batch = blocks.slice(first, first + BATCH);
        const gap = state.allowance(state.incumbent);
        const answers = yield* state.solve(
          batch.map(({ problem }): SolveTask => ({ kind: "solve", target: problem, fixed, gap, effort: 1, memory })),
        );
        memory ??= answers[0].memory;
        answers.forEach(({ points: [point], bound }, k) => {
          const cost = point ? objectiveAt(batch[k].problem, point) : bound === Infinity ? Infinity : Number.NaN;
          mean += batch[k].weight * cost;
          if (hasTwoStages) observations.push(firstStage + cost);
        });
      }
      if (!hasTwoStages) observations.push(mean);
      freshScenarios += tree.probabilities.length;
    }
  } catch (error) {
    if (!(error instanceof Ending)) throw error;
  }
  if (hasTwoStages) freshScenarios = observations.length;
  const scenarios = hasTwoStages ? count : sampleScenarios(program, count, seed).probabilities.length;
  return { scenarios, freshScenarios, ...intervalOf(observations.map((value) => structure.sign * value)) };
}

function intervalOf(values: readonly number[]): Pick<SampleEstimate, "mean" | "interval"> {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  if (!Number.isFinite(mean)) return { mean, interval: [mean, mean] };
  const freedom = values.length - 1;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / freedom;
  const halfWidth = studentQuantile(freedom) * Math.sqrt(variance / values.length);
  return { mean, interval: [mean - halfWidth, mean + halfWidth] };
}

/** The 97.5% quantile of Student's distribution: exact for few degrees of freedom, and else by Fisher's expansion. */
function studentQuantile(freedom: number): number {
  return (
    [Number.NaN, 12.706, 4.303, 3.182][freedom] ??
    1.95996 + 2.37227 / freedom + 2.8225 / freedom ** 2 + 2.556 / freedom ** 3
  );
}
