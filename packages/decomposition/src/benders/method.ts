import type { Status } from "@minorant/core";
import { checkSolution } from "@minorant/problem";
import { Ascent } from "../master/ascent.js";
import { bundleSteps, isFar } from "../master/bundle.js";
import { type DualFunction, type Mixture, type Piece, totalOf } from "../master/dual-function.js";
import type { RecourseAnswer } from "../oracles/tasks.js";
import { Ending, type Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { masterShare } from "../structure/master-bound.js";
import { ownRowsOfMaster, withMasterRows } from "../structure/master-rows.js";
import { assemble, hasIntegers, type Structure } from "../structure/structure.js";
import { clamp, pick } from "../vectors.js";
import { frameOfMaster } from "./frame.js";
import { type CutSource, type Group, groupsOf, sampleOf, solveGroups } from "./groups.js";
import { provesUnboundedness } from "./recession.js";

/** The share of the tolerance that the restricted master's proof uses. The rest is for rounding. */
const PROOF_SHARE = 0.5;
/** The share of all work that goes into bounds while the bundle method runs. */
const BOUND_SHARE = 0.15;
/** The master's point may violate its rows by this much, which leaves room within the final check. */
const FEASIBILITY = 1e-7;

/** A sample is solved first where there are so many scenarios for each of its own. */
const SAMPLE_RATIO = 4;
/** So few blocks are solved side by side in the time that one alone would take. */
const FEW_BLOCKS = 4;

/** Whether the blocks are continuous, and are linked by columns alone. */
export function suitsBenders(structure: Structure): boolean {
  const hasLinkingRows = ownRowsOfMaster(structure).length < structure.master.rows.lower.length;
  return !hasIntegers(structure) && !hasLinkingRows && structure.blocks.some(({ copies }) => copies.length > 0);
}

/** Minimises over the master's columns, with the blocks' least costs as a convex function of them. */
export class BendersMethod {
  private readonly groups: Group[];
  private boundWork = 0;
  /** The best evaluation. Checking it takes as long as solving it, so that waits until it is needed. */
  private best: { point: Float64Array; answers: readonly RecourseAnswer[] } | undefined;

  /** `resumed` is the point to go on from. */
  constructor(
    private readonly state: RunState,
    private readonly resumed?: Float64Array,
  ) {
    this.groups = groupsOf(state.structure.blocks);
  }

  get blocks() {
    return this.state.structure.blocks;
  }

  /** The master's best point so far. */
  get point(): Float64Array | undefined {
    return this.best?.point ?? this.resumed;
  }

  *run(): Method<Status> {
    const { state } = this;
    const checked = state.incumbent;
    let status: Status;
    try {
      status = yield* this.minimize(this.resumed ?? (yield* this.start()));
    } catch (error) {
      if (!(error instanceof Ending)) throw error;
      status = error.status;
    }
    const wasClosed = state.isClosed;
    state.incumbent = checked;
    if (this.best) state.offer(this.solution(this.best.point, this.best.answers));
    state.fractional = () => state.x;
    if (status === "unbounded" && !state.x) return "dual_infeasible";
    return (wasClosed || status === "near_optimal") && !(state.values().gap <= 100 * state.tolerance)
      ? "numerical_failure"
      : status;
  }

  private *minimize(start: Float64Array): Method<Status> {
    const { state } = this;
    const dual: DualFunction<CutSource> = {
      frame: frameOfMaster(state.structure.master),
      parts: this.groups,
      evaluate: (point) => this.evaluate(point, ascent),
    };
    const ascent: Ascent<CutSource> = new Ascent(dual, start, state);
    const tolerance = PROOF_SHARE * state.tolerance;
    yield* this.shareFirstBasis(start);
    if (!this.resumed) yield* this.solveSample(ascent);
    yield* bundleSteps(ascent, tolerance);
    // The bundle method's points may be too far outside the master's rows to count.
    if (-ascent.value < state.incumbent - 0.1 * state.allowance(ascent.value)) ascent.value = -state.incumbent;
    const outcome = yield* ascent.boxSteps({ tolerance });
    if (outcome === "empty") return "infeasible";
    if (ascent.solution?.isGlobal) yield* this.noteBound(ascent.solution.mixture);
    if (state.isClosed) return "optimal";
    if (state.bound === -Infinity && (yield* provesUnboundedness(state, ascent.center))) return "unbounded";
    return "near_optimal";
  }

  /** The master's columns as the blocks in the middle would choose them alone. */
  private *start(): Method<Float64Array> {
    const { structure } = this.state;
    const { master, blocks } = structure;
    const [{ problem, copies }] = withMasterRows(structure, [blocks[blocks.length >> 1]]).blocks;
    const costs = problem.costs.slice();
    costs.set(pick(master.costs, copies));
    const [{ bound, points }] = yield* this.state.solve([{ kind: "solve", target: problem, costs, gap: 0, effort: 1 }]);
    if (bound === Infinity) throw new Ending("infeasible");
    const start = master.lower.map((lower, j) => clamp(0, lower, master.upper[j]));
    if (points[0]) for (const [j, column] of copies.entries()) start[column] = points[0][j];
    return start;
  }

  /** Scenarios are alike, so the basis of one spares all the others a start from nothing. */
  private *shareFirstBasis(point: Float64Array): Method<void> {
    const { blocks, whole } = this.state.structure;
    if (whole || blocks.length <= FEW_BLOCKS) return;
    const [{ memory }] = yield* this.state.solveRecourse([{ kind: "recourse", first: 0, end: 1, point }]);
    for (const group of this.groups) group.basis = memory.bases;
  }

  /** Moves the start to the optimum of a small sample, which is near the true one and costs a fraction of the work. */
  private *solveSample(ascent: Ascent<CutSource>): Method<void> {
    const { state } = this;
    const { blocks, whole } = state.structure;
    if (whole || blocks.length < SAMPLE_RATIO * this.groups.length) return;
    const parts = sampleOf(this.groups, blocks);
    const evaluate = function* (point: Float64Array) {
      yield* state.report();
      return (yield* solveGroups(state, parts, point)).pieces;
    };
    const sample = new Ascent({ frame: ascent.dual.frame, parts, evaluate }, ascent.center, state);
    yield* bundleSteps(sample, state.tolerance);
    for (const [g, { memory }] of parts.entries()) this.groups[g].basis = memory?.bases;
    if (!isFar(sample)) ascent.center = sample.center;
  }

  private *evaluate(given: Float64Array, ascent: Ascent<CutSource>): Method<Piece<CutSource>[]> {
    const { state } = this;
    const { master } = state.structure;
    const point = given.map((value, j) => clamp(value, master.lower[j], master.upper[j]));
    const { answers, pieces } = yield* solveGroups(state, this.groups, point);
    const value = -totalOf(ascent.dual, point, pieces);
    if (value < state.incumbent && checkSolution(master, { x: point }, { tolerance: FEASIBILITY }).holds) {
      state.incumbent = value;
      this.best = { point, answers };
    }
    state.iterations++;
    if (answers.some(({ values }) => values.includes(-Infinity))) throw new Ending("dual_infeasible");
    if (state.incumbent < Infinity && this.boundWork <= BOUND_SHARE * state.work) {
      const before = state.work;
      const solution = yield* ascent.restricted.solve(ascent.dual, this.point ?? point, Infinity);
      if (typeof solution !== "string" && solution.isGlobal) yield* this.noteBound(solution.mixture);
      this.boundWork += state.work - before;
    }
    if (state.isClosed) throw new Ending("optimal");
    state.onStep();
    yield* state.report();
    return pieces;
  }

  /** Any weights on the cuts give a bound: the least value of their sum and the master's objective. */
  private *noteBound(mixture: Mixture<CutSource>): Method<void> {
    const { state } = this;
    const { blocks, master } = state.structure;
    const copies = blocks.map((block) => new Float64Array(block.copies.length));
    let intercept = 0;
    for (const weights of mixture) {
      const total = [...weights].reduce((sum, [{ isRay }, weight]) => (isRay ? sum : sum + weight), 0);
      if (!(total > 0)) return;
      for (const [{ cost, source }, weight] of weights) {
        intercept -= (weight / total) * cost;
        for (let k = 0, at = 0; k < source.factors.length; k++) {
          const prices = copies[source.first + k];
          const factor = (weight / total) * source.factors[k];
          for (let j = 0; j < prices.length; j++) prices[j] -= factor * source.gradients[at++];
        }
      }
    }
    const multipliers = { rows: new Float64Array(master.rows.lower.length), copies };
    const { constant, task } = masterShare(state.structure, multipliers);
    const [{ bound }] = yield* state.solve([task]);
    if (!(bound < Infinity && intercept + constant + bound > state.bound)) return;
    state.bound = intercept + constant + bound;
    state.multipliers = multipliers;
  }

  private solution(point: Float64Array, answers: readonly RecourseAnswer[]): Float64Array {
    const { structure } = this.state;
    const points = this.groups.flatMap(({ first, end }, g) => {
      let at = 0;
      return structure.blocks.slice(first, end).map(({ problem: { costs } }) => {
        at += costs.length;
        return answers[g].points.subarray(at - costs.length, at);
      });
    });
    return assemble(structure, point, (k) => points[k]);
  }
}
