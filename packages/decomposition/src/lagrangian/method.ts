import type { Status } from "@minorant/core";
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

/** The first multipliers, and the points that the classes have there without integrality. */
interface Start {
  readonly y: Float64Array;
  readonly points?: readonly Float64Array[];
}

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
    const isFirst = state.iterations === 0;
    const pieces = yield* pricing.price(y, isFirst ? loosest : Math.min(precision, loosest), counts);
    const bounds = pieces.map(({ bound }) => bound);
    this.noteBound(y, bounds);
    state.iterations++;
    state.onStep();
    yield* state.report();
    yield* heuristics.step(y, pieces);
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
