import type { Status } from "@minorant/problem";
import { Heuristics } from "../heuristics/heuristics.js";
import { Ascent } from "../master/ascent.js";
import { bundleSteps } from "../master/bundle.js";
import { type DualFunction, frameValue } from "../master/dual-function.js";
import { priceOf } from "../master/pool.js";
import { Ending, type Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { hasIntegers } from "../structure/structure.js";
import { pick, type SparseVector } from "../vectors.js";
import { provesInfeasibility } from "./farkas.js";
import { fractionalPoint } from "./fractional.js";
import { Pricing } from "./pricing.js";
import { Relaxation } from "./relaxation.js";

/** The share of the tolerance that the restricted master's proof uses. The rest is for the blocks' own gaps. */
const PROOF_SHARE = 0.5;
/** The loosest that the blocks are ever solved, relative to the bound. */
const LOOSEST = 1e-3;

/** Maximises the Lagrangian bound, and looks for feasible points on the way. */
export class LagrangianMethod {
  readonly relaxation: Relaxation;
  readonly pricing: Pricing;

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
    const ascent = new Ascent(dual, yield* this.start(), state);
    const heuristics: Heuristics = new Heuristics(state, pricing, ascent);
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

  /** Returns the first multipliers, which are those of the linear relaxation where a model has one. */
  private *start(): Method<Float64Array> {
    const { state, relaxation } = this;
    const { whole } = state.structure;
    if (state.multipliers) return relaxation.pointOf(state.multipliers);
    let y = relaxation.start();
    if (!hasIntegers(state.structure)) return y;
    this.noteBound(y, yield* this.pricing.relaxedBounds(y));
    yield* state.report();
    if (!whole || whole.masterRows.length === 0) return y;
    const [{ bound, multipliers }] = yield* state.solve([
      { kind: "solve", target: whole.problem, relax: true, gap: 0, effort: 1 },
    ]);
    if (bound === Infinity) throw new Ending("infeasible");
    if (!multipliers) return y;
    y = relaxation.start(pick(multipliers, whole.masterRows));
    this.noteBound(y, yield* this.pricing.relaxedBounds(y));
    return y;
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
    if (
      this.total(
        y,
        known.map(({ value }) => value),
      ) < level
    ) {
      yield* state.report();
      return known;
    }
    const loosest = Number.isFinite(state.bound) ? LOOSEST * Math.abs(state.bound) : 0;
    const pieces = yield* pricing.price(y, Math.min(precision, loosest), counts);
    this.noteBound(
      y,
      pieces.map(({ bound }) => bound),
    );
    state.iterations++;
    state.onStep();
    yield* state.report();
    yield* heuristics.step(pieces);
    if (state.isClosed) throw new Ending("optimal");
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
