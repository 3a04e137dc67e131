import type { Steps } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { toConic } from "../conic-form.js";
import { HighsError } from "../highs/runtime.js";
import { doubtAboutCones } from "../highs/scaling.js";
import { CAREFUL, MILP_GAP_SHARE, type MilpResult, openGap, runMilp } from "./branch-and-cut.js";
import { OuterModel } from "./cuts.js";
import type { SearchState } from "./state.js";

/** Early rounds serve to find cuts, so they stop at this share of the open gap, and at most at the loosest gap. */
const ROUND_GAP = { share: 0.1, loosest: 1e-2 };
/** The best points of a round whose continuous problems are solved. */
const POINTS_PER_ROUND = 6;
/** About the time of one conic relaxation, in HiGHS's pivots, and the fixed cost of a round, in relaxations. */
const PIVOTS_PER_RELAXATION = 60;
const ROUND_OVERHEAD = 5;
/** Rounds in a row that may meet only known points without raising the bound. */
const IDLE_ROUNDS = 3;
const SETTINGS = {
  // Tighter than HiGHS's default, because the slack of every cut adds up in the bound.
  mip_feasibility_tolerance: 1e-8,
  // These would take most of a round, to find points that are good for the model alone.
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_allow_restart: false,
};

/**
 * Outer approximation (Duran and Grossmann). A round solves the mixed-integer linear model for a bound, then the
 * continuous problem at its integer points for incumbents, whose multipliers keep the model from returning there.
 */
export class OuterApproximation {
  /** The model can do no more, through rounding or a failure of HiGHS. */
  stalled = false;
  private readonly conic: ConicProblem;
  private readonly model: OuterModel;
  private readonly binary: boolean;
  /** The bound of each assignment whose continuous problem was solved. */
  private readonly visited = new Map<string, number>();
  /** The least bound of the assignments that were excluded outright. */
  private ceiling = Infinity;
  private idle = 0;
  private started = false;

  constructor(private readonly state: SearchState) {
    const { problem, box } = state;
    this.conic = toConic({ ...problem, ...box });
    state.doubt ??= doubtAboutCones(this.conic);
    this.model = new OuterModel(this.conic);
    this.binary = problem.integers.every((j) => box.upper[j] - box.lower[j] <= 1);
  }

  /** Returns the work done. That and its limit are counted in relaxations. */
  *round(limit: number): Steps<number> {
    const { state } = this;
    if (!this.started) yield* this.start();
    if (state.done) return 0;
    const [bound, known] = [state.bound, this.visited.size];
    const tightest = MILP_GAP_SHARE * state.tolerance;
    const gap = this.idle > 0 ? 0 : Math.min(ROUND_GAP.loosest, ROUND_GAP.share * openGap(state));
    const { outcome, points, pivots } = this.solveModel(Math.max(tightest, gap), limit * PIVOTS_PER_RELAXATION);
    for (const x of points.slice(-POINTS_PER_ROUND).reverse())
      if (!state.done) yield* this.examine(x, x === points.at(-1));
    const raised = state.bound > bound + tightest * (1 + Math.abs(state.bound));
    if (outcome !== "paused") this.idle = raised || this.visited.size > known ? 0 : this.idle + 1;
    const isDistrusted = state.contradicted || state.doubt !== undefined;
    this.stalled = isDistrusted || this.idle >= IDLE_ROUNDS || (outcome !== "solved" && outcome !== "paused");
    yield* state.report();
    return ROUND_OVERHEAD + this.visited.size - known + pivots / PIVOTS_PER_RELAXATION;
  }

  /** The multipliers of the relaxation bound the model. Those of the incumbent give it that value there. */
  private *start(): Steps<void> {
    const { state, conic } = this;
    this.started = true;
    const { duals } = yield* state.relax(conic, conic);
    if (duals) this.model.addDuals(duals);
    if (state.x) yield* this.visit(state.x);
  }

  private solveModel(gap: number, maxPivots: number): MilpResult {
    const { state, ceiling } = this;
    const request = { problem: this.model.problem(), ownRows: this.conic.rows.lower.length, gap, ceiling, maxPivots };
    try {
      const result = runMilp(state, { ...request, settings: SETTINGS });
      if (result.outcome !== "infeasible") return result;
      const second = runMilp(state, { ...request, settings: CAREFUL });
      if (second.outcome === "infeasible") state.claim(ceiling);
      return second;
    } catch (error) {
      if (!(error instanceof HighsError)) throw error;
      state.warnings.push(`Outer approximation gave way to branch and bound. ${error.message}`);
      return { outcome: "failed", points: [], pivots: 0 };
    }
  }

  private *examine(x: Float64Array, best: boolean): Steps<void> {
    const bound = this.visited.get(this.keyOf(x));
    if (best) this.model.separate(x);
    if (bound === undefined) yield* this.visit(x);
    else if (best && this.binary && this.idle > 0 && bound >= this.state.cutoff) this.exclude(x, bound);
  }

  private *visit(x: Float64Array): Steps<void> {
    const { state, conic } = this;
    const solution = yield* state.relax(conic, state.fixedAt(x, conic));
    const duals = solution.dualRay ?? solution.duals;
    if (duals) this.model.addDuals(duals);
    if (solution.x) state.offer(solution.x);
    this.visited.set(this.keyOf(x), state.boundOf(solution));
  }

  /** Where rounding lets the model return to an assignment of binary variables, one row forbids it. */
  private exclude(x: Float64Array, bound: number): void {
    const { lower, upper, integers } = this.conic;
    const form = new Map<number, number>();
    let constant = -1;
    for (const j of integers) {
      const atLower = Math.round(x[j]) <= lower[j];
      form.set(j, atLower ? 1 : -1);
      constant += atLower ? -lower[j] : upper[j];
    }
    this.model.add(form.set(-1, constant));
    this.ceiling = Math.min(this.ceiling, bound);
  }

  private keyOf(x: Float64Array): string {
    return Array.from(this.conic.integers, (j) => Math.round(x[j])).join();
  }
}
