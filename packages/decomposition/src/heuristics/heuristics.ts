import { meanPoints } from "../lagrangian/fractional.js";
import { type Pricing, pointOf } from "../lagrangian/pricing.js";
import type { Ascent } from "../master/ascent.js";
import type { Piece } from "../master/dual-function.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { hasIntegers } from "../structure/structure.js";
import type { SparseVector } from "../vectors.js";
import { combineColumns } from "./combine.js";
import { Consensus } from "./consensus.js";
import { type Choice, dive, reviseDive } from "./dive.js";
import { searchModel, searchNearFractional } from "./neighbourhoods.js";
import { Target } from "./target.js";

/** The share of all work that may go into feasible points while the bound still rises. */
const SHARE = 0.25;
/** What a round of searches in a model is expected to cost before one has been run: some tenths of a second. */
const FIRST_SEARCH_WORK = 1e8;
/** Before the first evaluation, values of the linking columns get so many times the work of the first one. */
const FIRST_CONSENSUS = 3;
/** Once the bound is final, values of the linking columns get this share of the work so far, and at least so much. */
const FINAL_CONSENSUS = { share: 0.5, least: 5e7 };

/** Decides when to look for feasible points, and how. */
export class Heuristics {
  private readonly consensus: Consensus | undefined;
  private readonly target: Target;
  private spent = 0;
  private expected: number;

  constructor(
    private readonly state: RunState,
    private readonly pricing: Pricing,
    private readonly ascent: Ascent<SparseVector>,
  ) {
    const { structure } = state;
    const hasCopies = structure.blocks.some(({ copies }) => copies.length > 0);
    this.consensus = hasCopies ? new Consensus(state, pricing) : undefined;
    this.target = new Target(state);
    this.expected = hasCopies ? 0 : FIRST_SEARCH_WORK;
  }

  /** Before the first evaluation, which may take long: looks near the blocks' relaxed points. */
  *start(points: readonly Float64Array[]): Method<void> {
    const { state, consensus } = this;
    if (!consensus) return;
    const all = this.byBlock(points);
    const guide = { y: this.ascent.center, means: all, points: all };
    const before = state.work;
    yield* consensus.search(guide, 0);
    yield* consensus.search(guide, FIRST_CONSENSUS * (state.work - before));
  }

  /** After an evaluation: takes its solutions if they fit together, and searches if that is within the share. */
  *step(y: Float64Array, pieces: readonly Piece<SparseVector>[]): Method<void> {
    const { state, consensus, pricing } = this;
    if (pieces.some(({ value }) => value === -Infinity) || this.target.isReached) return;
    if (this.spent + this.expected > SHARE * state.work) return;
    const before = state.work;
    this.offerFractional();
    if (consensus) {
      const points = pieces.map(({ columns }, k) => pointOf(pricing.classes[k], columns[0]));
      const mixture = this.ascent.mixture() ?? pieces.map(({ columns }) => new Map([[columns[0], 1]]));
      const guide = { y, means: meanPoints(pricing.classes, mixture), points: this.byBlock(points) };
      yield* consensus.search(guide, SHARE * state.work - this.spent);
    }
    const beforeSearches = state.work;
    if (hasIntegers(state.structure) && (!consensus || !state.x)) {
      yield* searchNearFractional(state, 0.1);
      if (!state.x) yield* searchModel(state, 0.1);
    }
    this.expected = state.work - beforeSearches;
    this.spent += state.work - before;
  }

  /** Once the bound is final: tries each method, the cheapest first, until nothing better is possible. */
  *finish(): Method<void> {
    const { state, pricing, ascent, consensus, target } = this;
    this.offerFractional();
    const mixture = ascent.mixture();
    const attempts: (() => Method<void>)[] = [];
    if (consensus && mixture) {
      const heaviest = mixture.map((weights, k) =>
        pointOf(pricing.classes[k], [...weights].reduce((a, b) => (b[1] > a[1] ? b : a))[0]),
      );
      const guide = { y: ascent.center, means: meanPoints(pricing.classes, mixture), points: this.byBlock(heaviest) };
      attempts.push(() => consensus.search(guide, Math.max(FINAL_CONSENSUS.share * state.work, FINAL_CONSENSUS.least)));
    }
    if (state.structure.whole && hasIntegers(state.structure)) {
      let choices: Choice[] = [];
      const diving = function* () {
        choices = yield* dive(state, pricing, ascent, target);
      };
      if (!consensus) attempts.push(diving, () => combineColumns(state, pricing, ascent));
      attempts.push(
        () => searchNearFractional(state, 1),
        () => reviseDive(state, pricing, choices, target),
        () => searchModel(state, 1),
      );
    }
    for (const attempt of attempts) {
      if (target.isReached) return;
      yield* attempt();
      state.onStep();
      yield* state.report();
    }
  }

  private offerFractional(): void {
    const { state } = this;
    const x = state.fractional();
    if (!x) return;
    state.work += 20 * x.length;
    for (const j of state.structure.whole?.problem.integers ?? []) {
      if (Math.abs(x[j] - Math.round(x[j])) < 1e-7) x[j] = Math.round(x[j]) + 0;
    }
    state.offer(x);
  }

  private byBlock(ofClasses: readonly Float64Array[]): Float64Array[] {
    const points: Float64Array[] = [];
    for (const [c, { members }] of this.pricing.classes.entries()) for (const k of members) points[k] = ofClasses[c];
    return points;
  }
}
