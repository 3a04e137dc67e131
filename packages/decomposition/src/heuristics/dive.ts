import { type Pricing, pointOf, type Solution } from "../lagrangian/pricing.js";
import { Ascent } from "../master/ascent.js";
import type { DualFunction, Mixture } from "../master/dual-function.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import type { SparseVector } from "../vectors.js";
import { complete } from "./neighbourhoods.js";
import type { Target } from "./target.js";

/** A solution that one block of a class is held at. */
export interface Choice {
  readonly part: number;
  readonly column: Solution;
}

/** The accuracy of the bound after each choice, and the most steps towards it. It only has to guide the next choice. */
const RESOLVE = { tolerance: 1e-4, maxSteps: 40 };
/** A weight this near a whole number counts as one. */
const WHOLE = 1e-6;
/** The effort of each search that completes a dive. */
const COMPLETION_EFFORT = 0.2;
/** The fewest pricing work that a dive may take, for a bound that came cheaply. */
const LEAST_WORK = 1e9;

/**
 * Holds the blocks at the heaviest solutions, a few at a time, and generates columns for the others in between (Sadykov
 * and others). Then it searches the model over the blocks that are left. Returns its choices.
 */
export function* dive(state: RunState, pricing: Pricing, root: Ascent<SparseVector>, target: Target): Method<Choice[]> {
  const choices: Choice[] = [];
  const ascent = new Ascent(root.dual, root.center, state, root.restricted);
  const workLimit = state.work + Math.max(state.work, LEAST_WORK);
  const { length } = state.structure.blocks;
  for (let mixture = root.mixture(); mixture && state.work < workLimit; mixture = ascent.mixture()) {
    const next = choose(mixture, ascent.dual);
    choices.push(...next);
    if (next.length === 0 || choices.length === length) break;
    ascent.dual = remainder(root.dual, pricing, choices);
    ascent.value = -Infinity;
    ascent.radius = Math.max(...ascent.center.map(Math.abs), root.radius) / 2;
    const outcome = yield* ascent.boxSteps({ ...RESOLVE, cutoff: target.cutoff });
    if (outcome !== "proven" && !(outcome === "stalled" && ascent.solution?.isGlobal)) break;
    yield* state.report();
  }
  yield* complete(state, pointsOf(pricing, choices), COMPLETION_EFFORT);
  return choices;
}

/** Frees ever more of a dive's last choices, which are the poorest, and searches the model over those. */
export function* reviseDive(
  state: RunState,
  pricing: Pricing,
  choices: readonly Choice[],
  target: Target,
): Method<void> {
  for (let freed = 1; freed < choices.length && !target.isReached; freed = 2 * freed + 1) {
    const before = state.work;
    yield* complete(state, pointsOf(pricing, choices.slice(0, choices.length - freed)), COMPLETION_EFFORT);
    yield* state.report();
    if (state.x && state.work - before > LEAST_WORK) return;
  }
}

/**
 * Each solution as often as its weight holds 1, or else the heaviest one once. A solution that does nothing for the
 * linking rows is never chosen, as that would only take a block away from the later choices.
 */
function choose(mixture: Mixture<SparseVector>, { parts }: DualFunction<SparseVector>): Choice[] {
  const weighted = mixture.flatMap((weights, part) =>
    [...weights]
      .filter(([{ isRay, entries }]) => !isRay && entries.indices.length > 0 && parts[part].count > 0)
      .map(([column, weight]) => ({ part, column, weight })),
  );
  const whole = weighted.flatMap((choice) => new Array<Choice>(Math.floor(choice.weight + WHOLE)).fill(choice));
  return whole.length > 0 ? whole : weighted.sort((a, b) => b.weight - a.weight).slice(0, 1);
}

/** The dual function of what is left to decide. */
function remainder(
  { frame, parts }: DualFunction<SparseVector>,
  pricing: Pricing,
  choices: readonly Choice[],
): DualFunction<SparseVector> {
  const sides = frame.sides.slice();
  const counts = parts.map(({ count }) => count);
  let { offset } = frame;
  for (const { part, column } of choices) {
    const { indices, values } = column.entries;
    for (let k = 0; k < indices.length; k++) sides[parts[part].rows[indices[k]]] -= values[k];
    offset += column.cost;
    counts[part]--;
  }
  return {
    frame: { ...frame, sides, offset },
    parts: parts.map((part, k) => ({ ...part, count: counts[k] })),
    evaluate: (y, precision) => pricing.price(y, precision, counts),
  };
}

function pointsOf({ classes }: Pricing, choices: readonly Choice[]): Map<number, Float64Array> {
  const used = classes.map(() => 0);
  return new Map(
    choices.map(({ part, column }) => [classes[part].members[used[part]++], pointOf(classes[part], column)]),
  );
}
