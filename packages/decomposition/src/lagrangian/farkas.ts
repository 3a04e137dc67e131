import { frameValue } from "../master/dual-function.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { Pricing } from "./pricing.js";
import { Relaxation } from "./relaxation.js";

/** Entries of a direction below this share of the largest are what is left of its starting point. */
const NEGLIGIBLE = 1e-7;
/** The proof's value must exceed this share of its terms. */
const MARGIN = 1e-8;

/**
 * Whether multipliers that have run far away point along a Farkas proof: with all costs at zero, a positive Lagrangian
 * bound shows that the blocks cannot meet the linking constraints.
 */
export function* provesInfeasibility(state: RunState, far: Float64Array): Method<boolean> {
  const { master, blocks } = state.structure;
  const zeros = ({ costs }: typeof master) => new Float64Array(costs.length);
  const relaxation = new Relaxation({
    ...state.structure,
    master: { ...master, costs: zeros(master), offset: 0 },
    blocks: blocks.map((block) => ({
      ...block,
      problem: { ...block.problem, quadratic: undefined, costs: zeros(block.problem) },
    })),
  });
  const pricing = new Pricing(relaxation, state);
  const largest = far.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (largest === 0) return false;
  const y = relaxation.repaired(far.map((entry) => (Math.abs(entry) < NEGLIGIBLE * largest ? 0 : entry / largest)));
  const { classes } = pricing;
  const answers = yield* state.solve(
    classes.map((entry) => ({ ...pricing.taskFor(entry, y), target: entry.block.problem })),
  );
  const terms = [
    frameValue(relaxation.frame, y),
    ...answers.map(({ bound }, k) => classes[k].count * classes[k].block.weight * bound),
  ];
  return terms.reduce((sum, term) => sum + term - MARGIN * Math.abs(term), -MARGIN) > 0;
}
