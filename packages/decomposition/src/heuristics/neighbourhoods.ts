import type { ConicProblem } from "@minorant/problem";
import { withFixed } from "../oracles/workspace.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";

/** A fractional value this near a whole number has settled on it. */
const SETTLED = 1e-3;

/** Searches a restriction of the model, and offers what it finds. */
function* search(state: RunState, target: ConicProblem, effort: number, start?: Float64Array): Method<void> {
  const gap = Number.isFinite(state.bound) ? state.allowance(state.bound) : 0;
  const [{ points }] = yield* state.solve([{ kind: "solve", target: { ...target, offset: 0 }, start, gap, effort }]);
  for (const x of points) state.offer(x);
}

/** Searches the whole model from the incumbent, for a limited number of nodes. */
export function* searchModel(state: RunState, effort: number): Method<void> {
  const { whole } = state.structure;
  if (whole) yield* search(state, whole.problem, effort, state.x);
}

/**
 * Holds each integer variable between the whole numbers around its fractional value (Berthold's RENS), widened to take
 * in the incumbent (Danna, Rothberg and Le Pape's RINS).
 */
export function* searchNearFractional(state: RunState, effort: number): Method<void> {
  const { x, structure } = state;
  const fractional = state.fractional();
  if (!structure.whole || !fractional) return;
  const { problem } = structure.whole;
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const j of problem.integers) {
    lower[j] = Math.max(lower[j], Math.min(Math.floor(fractional[j] + SETTLED), x?.[j] ?? Infinity));
    upper[j] = Math.min(upper[j], Math.max(Math.ceil(fractional[j] - SETTLED), x?.[j] ?? -Infinity));
  }
  yield* search(state, { ...problem, lower, upper }, effort, x);
}

/** Fixes the integer variables of some blocks at the given points, and searches the rest of the model. */
export function* complete(state: RunState, points: ReadonlyMap<number, Float64Array>, effort: number): Method<void> {
  const { whole, blocks, dimension } = state.structure;
  if (!whole) return;
  const fixed = new Float64Array(dimension).fill(Number.NaN);
  for (const [k, point] of points) {
    const { problem, copies, columns } = blocks[k];
    for (const j of problem.integers) if (j >= copies.length) fixed[columns[j - copies.length]] = point[j];
  }
  yield* search(state, withFixed(whole.problem, fixed), effort);
}
