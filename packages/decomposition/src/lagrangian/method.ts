import type { Status } from "@minorant/core";
import { Heuristics } from "../heuristics/heuristics.js";
import { Ascent } from "../master/ascent.js";
import { bundleSteps } from "../master/bundle.js";
import { type DualFunction, frameValue } from "../master/dual-function.js";
import { priceOf } from "../master/pool.js";
import { Ending, type Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { hasIntegers } from "../structure/structure.js";
import { areEqual, pick, type SparseVector } from "../vectors.js";
import { provesInfeasibility } from "./farkas.js";
import { fractionalPoint } from "./fractional.js";
import { type Priced, Pricing } from "./pricing.js";
import { Relaxation } from "./relaxation.js";

/** The share of the tolerance that the restricted master's proof uses. The rest is for the blocks' own gaps. */
const PROOF_SHARE = 0.5;
/** The loosest that the blocks are ever solved, relative to the bound. */
const LOOSEST = 1e-3;
/** The classes in one batch of the first evaluation. So many keep several threads busy. */
const FIRST_BATCH = 64;

/** The first multipliers, and the points that the classes have there without integrality. */
interface Start {
  readonly y: Float64Array;
  readonly points?: readonly Float64Array[];
}

/** Maximises the Lagrangian bound, and looks for feasible points on the way. */
export class LagrangianMethod {
  readonly relaxation: Relaxation;
  readonly pricing: Pricing;
  /** The bounds of the classes without integrality, at the first multipliers. */
  private relaxed: { readonly y: Float64Array; readonly bounds: readonly number[] } | undefined;

  constructor(private readonly state: RunState) {
    this.relaxation = new Relaxation(state.structure);
    this.pricing = new Pricing(this.relaxation, state);
    state.distinctBlocks = this.pricing.classes.length;
  }

  get blocks() {
    return this.relaxation.blocks;
  }

  *run(): Method<Status> {
    const { state, relaxation, pricing } = this;
    const { frame } = relaxation;
    const dual: DualFunction<SparseVector> = {
      frame,
      parts: pricing.classes,
      evaluate: (y, precision, level) => this.evaluate(y, precision, level, heuristics),
      sharpen: () => pricing.sharpen(),
    };
    const start = yield* this.start();
    const ascent = new Ascent(dual, start.y, state);
    const heuristics: Heuristics = new Heuristics(state, pricing, ascent);
    if (start.points) yield* heuristics.start(start.points);
    state.fractional = () => fractionalPoint(state.structure, pricing.classes, ascent);
    const tolerance = PROOF_SHARE * state.tolerance;
    if (frame.sides.length > 0) yield* bundleSteps(ascent, tolerance);
    let outcome = yield* ascent.boxSteps({ tolerance });
    const excess = () => ((ascent.solution?.value ?? Infinity) - state.bound) / state.allowance(state.bound);
    while (outcome === "proven" && !(excess() <= 1) && pricing.sharpen()) {
      ascent.value = -Infinity;
      outcome = yield* ascent.boxSteps({ tolerance });
    }
    if (outcome === "empty") return "dual_infeasible";
    if (!ascent.solution?.isGlobal && !state.x && (yield* provesInfeasibility(state, ascent.center))) {
      return "infeasible";
    }
    const isBounded = ascent.solution?.isGlobal ?? false;
    const status =
      isBounded && excess() <= 1 ? "optimal" : isBounded && excess() <= 100 ? "near_optimal" : "numerical_failure";
    try {
      yield* heuristics.finish();
    } catch (error) {
      // The status speaks of the bound, which a limit can no longer change.
      if (!(error instanceof Ending)) throw error;
      if (error.status === "interrupted" || status !== "optimal") throw error;
    }
    return state.isClosed ? "optimal" : status;
  }

  /** The first multipliers are those of the linear relaxation, where a model has one. */
  private *start(): Method<Start> {
    const { state, relaxation } = this;
    const { whole } = state.structure;
    if (state.multipliers) return { y: relaxation.pointOf(state.multipliers) };
    if (!hasIntegers(state.structure)) return { y: relaxation.start() };
    const first = yield* this.startAt(relaxation.start());
    if (!whole || whole.masterRows.length === 0) return first;
    const [{ bound, multipliers }] = yield* state.solve([
      { kind: "solve", target: whole.problem, relax: true, gap: 0, effort: 1 },
    ]);
    if (bound === Infinity) throw new Ending("infeasible");
    return multipliers ? yield* this.startAt(relaxation.start(pick(multipliers, whole.masterRows))) : first;
  }

  private *startAt(y: Float64Array): Method<Start> {
    const answers = yield* this.pricing.solveRelaxed(y);
    const bounds = answers.map(({ bound }) => bound);
    this.relaxed = { y, bounds };
    this.noteBound(y, bounds);
    yield* this.state.report();
    const points = answers.map(({ point }) => point);
    return points.every((point) => point !== undefined) ? { y, points } : { y };
  }

  private *evaluate(given: Float64Array, precision: number, level: number, heuristics: Heuristics) {
    const { state, relaxation, pricing } = this;
    const y = relaxation.repaired(given);
    const counts = pricing.classes.map(({ count }) => count);
    const known = pricing.classes.map(({ pool, rows }) => {
      const prices = pick(y, rows);
      const best = pool.best(prices);
      return best ? { value: priceOf(best, prices), columns: [best] } : { value: Infinity, columns: [] };
    });
    const knownValues = known.map(({ value }) => value);
    if (this.total(y, knownValues) < level) {
      yield* state.report();
      return known;
    }
    const loosest = Number.isFinite(state.bound) ? LOOSEST * Math.abs(state.bound) : 0;
    // The first point is far from the optimum, and the hardest to solve, as no block has a solution to start from.
    const pieces =
      state.iterations === 0
        ? yield* this.priceFirst(y, loosest)
        : yield* pricing.price(y, Math.min(precision, loosest), counts);
    const bounds = pieces.map(({ bound }) => bound);
    this.noteBound(y, bounds);
    state.iterations++;
    state.onStep();
    yield* state.report();
    yield* heuristics.step(y, pieces);
    if (state.isClosed) throw new Ending("optimal");
    return pieces;
  }

  /** Solves the classes in batches. The others count with their relaxed bounds, so each batch raises the bound. */
  private *priceFirst(y: Float64Array, precision: number): Method<Priced[]> {
    const { pricing, relaxed } = this;
    const { classes } = pricing;
    const bounds = relaxed && areEqual(relaxed.y, y) ? [...relaxed.bounds] : classes.map(() => -Infinity);
    const weightOf = (some: typeof classes) => some.reduce((sum, { count, block }) => sum + count * block.weight, 0);
    const pieces: Priced[] = [];
    const totalWeight = weightOf(classes);
    const size = Math.max(FIRST_BATCH, Math.ceil(classes.length / FIRST_BATCH));
    for (let first = 0; first < classes.length; first += size) {
      const end = Math.min(first + size, classes.length);
      const counts = classes.map(({ count }, k) => (first <= k && k < end ? count : 0));
      const batch = yield* pricing.price(y, precision * (weightOf(classes.slice(first, end)) / totalWeight), counts);
      for (let k = first; k < end; k++) {
        pieces.push(batch[k]);
        bounds[k] = Math.max(bounds[k], batch[k].bound);
      }
      this.noteBound(y, bounds);
      if (end < classes.length) yield* this.state.report();
    }
    return pieces;
  }

  private total(y: Float64Array, values: readonly number[]): number {
    const { classes } = this.pricing;
    return values.reduce((sum, value, k) => sum + classes[k].count * value, frameValue(this.relaxation.frame, y));
  }

  private noteBound(y: Float64Array, bounds: readonly number[]): void {
    const { state } = this;
    const bound = this.total(y, bounds);
    if (!(bound > state.bound)) return;
    state.bound = bound;
    state.multipliers = this.relaxation.multipliersOf(y);
  }
}
