import type { Steps } from "@minorant/core";
import { type Box, INTEGRALITY, type SearchState } from "./state.js";

/** The relaxations that a dive may solve. */
const LONGEST = 60;

/**
 * Looks for an early incumbent, from the point `start` of the root. Each step rounds up the variable that is nearest
 * to its ceiling, for in a choice or a switch that settles many others. If nothing is left there, it rounds down.
 */
export function* dive(state: SearchState, start: Float64Array): Steps<void> {
  let [box, x]: [Box, Float64Array] = [state.box, start];
  for (let solves = 0; solves < LONGEST && !state.done; ) {
    const variable = nearestToCeiling(state.problem.integers, x);
    if (variable === undefined) break;
    const floor = Math.floor(x[variable]);
    const sides = [
      { ...box, lower: box.lower.with(variable, floor + 1) },
      { ...box, upper: box.upper.with(variable, floor) },
    ];
    let next: Float64Array | undefined;
    for (let side = 0; side < sides.length && !next; side++, solves++) {
      box = sides[side];
      const solution = yield* state.relax(state.problem, box);
      if (state.boundOf(solution) < state.cutoff) next = solution.x;
      yield* state.report();
    }
    if (!next) return;
    x = next;
  }
  if (x !== start && !state.done) yield* state.complete(x);
}

function nearestToCeiling(integers: Int32Array, x: Float64Array): number | undefined {
  let [best, largest]: [number | undefined, number] = [undefined, INTEGRALITY];
  for (const j of integers) {
    const fraction = x[j] - Math.floor(x[j]);
    if (fraction > largest && fraction < 1 - INTEGRALITY) [best, largest] = [j, fraction];
  }
  return best;
}
