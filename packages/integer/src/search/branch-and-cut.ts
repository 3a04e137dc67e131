import { relativeGap, type Steps } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { HighsError, type Settings, withModel } from "../highs/runtime.js";
import { scaledForSearch } from "../highs/scaling.js";
import { CALLBACK, LARGEST_COUNT, MODEL_STATUS } from "../highs/watch.js";
import type { SearchState } from "./state.js";

interface MilpRequest {
  /** A linear relaxation of the searched problem, with the same first variables and the same objective. */
  readonly problem: ConicProblem;
  /** The rows of `problem` that come before its cuts. */
  readonly ownRows?: number;
  /** The relative gap at which HiGHS may stop. */
  readonly gap: number;
  readonly settings?: Settings;
  /** The most that may be claimed: the least bound of the points that `problem` leaves out on purpose. */
  readonly ceiling?: number;
  /** The pivots after which the run is paused. */
  readonly maxPivots?: number;
  /** Hears of each solution, from inside HiGHS. */
  readonly onSolution?: (x: Float64Array) => void;
}

export interface MilpResult {
  /** `paused` means that the run was cut short: by a slice of time, by `maxPivots`, or by the end of the search. */
  readonly outcome: "solved" | "infeasible" | "unbounded" | "paused" | "failed";
  /** The solutions that were met, with the best one last. */
  readonly points: readonly Float64Array[];
  readonly pivots: number;
}

/** One run of HiGHS's branch and cut, from the incumbent. Its bound goes to `state` as a claim, or its doubt does. */
export function runMilp(state: SearchState, request: MilpRequest): MilpResult {
  const { problem, gap, ceiling = Infinity, maxPivots = Infinity } = request;
  const { watch } = state;
  const { changed, objective, origin, doubt } = scaledForSearch(problem, request.ownRows);
  state.doubt ??= doubt;
  const pointOf = (scaled: Float64Array) => changed.point(scaled).map((value, j) => origin[j] + value);
  const earlier = state.nodes;
  const nodeLimit = Math.min(LARGEST_COUNT, (state.options.maxIterations ?? Infinity) - earlier);
  const settings = { mip_rel_gap: gap, mip_abs_gap: gap * objective, mip_max_nodes: nodeLimit, ...watch.settings() };
  const found: { x: Float64Array; value: number }[] = [];
  const note = (nodes: number | bigint = 0, bound = Infinity) => {
    state.nodes = earlier + Math.max(0, Number(nodes));
    if (Number.isFinite(bound)) state.claim(Math.min(bound / objective, ceiling));
  };
  const result = withModel(changed.problem, { ...settings, ...request.settings }, (model) => {
    const { x } = state;
    const indices = problem.integers;
    if (x) model.setSolution({ indices, values: Float64Array.from(indices, (j) => x[j] - origin[j]) });
    const { modelStatus } = model.run({
      [CALLBACK.mipSolution]: ({ data }) => {
        if (!data.mip_solution) return;
        const point = pointOf(data.mip_solution);
        found.push({ x: point, value: data.objective_function_value ?? Infinity });
        request.onSolution?.(point);
      },
      [CALLBACK.mipInterrupt]: (event) => {
        note(event.data.mip_node_count, event.data.mip_dual_bound);
        const isSpent = Number(event.data.mip_total_lp_iterations) >= maxPivots;
        if (watch.poll(() => state.progress()) || isSpent) event.interrupt();
      },
    });
    if (modelStatus === MODEL_STATUS.timeLimit) watch.timeIsUp();
    if (modelStatus === MODEL_STATUS.solutionLimit) watch.stop ??= "iteration_limit";
    const outcome = OUTCOMES[modelStatus] ?? "failed";
    const hasBound = outcome === "solved" || outcome === "paused";
    note(model.info.get("mip_node_count"), hasBound ? Number(model.info.get("mip_dual_bound")) : Infinity);
    if (Number(model.info.get("primal_solution_status")) === FEASIBLE) {
      found.push({ x: pointOf(model.getSolution().colValue), value: -Infinity });
    }
    return { outcome, pivots: Math.max(0, Number(model.info.get("simplex_iteration_count"))) };
  });
  watch.rethrow();
  return { ...result, points: found.sort((a, b) => b.value - a.value).map(({ x }) => x) };
}

const FEASIBLE = 2;
const OUTCOMES: Readonly<Record<number, MilpResult["outcome"]>> = {
  [MODEL_STATUS.optimal]: "solved",
  [MODEL_STATUS.infeasible]: "infeasible",
  [MODEL_STATUS.unbounded]: "unbounded",
  [MODEL_STATUS.unboundedOrInfeasible]: "unbounded",
  [MODEL_STATUS.timeLimit]: "paused",
  [MODEL_STATUS.solutionLimit]: "paused",
  [MODEL_STATUS.interrupted]: "paused",
};

/** HiGHS stops at the larger of an absolute and a relative gap. This share of the tolerance covers both. */
export const MILP_GAP_SHARE = 0.5;
/** For a second opinion: presolve is the likeliest source of a false claim, and a loose integrality of a false point. */
export const CAREFUL: Settings = { presolve: "off", mip_feasibility_tolerance: 1e-9 };

/**
 * Solves a mixed-integer linear problem by HiGHS. Returns true if two different runs found no point. The search may
 * also be left open, where HiGHS failed, met a ray, cannot be trusted, or gave points that do not pass our check.
 */
export function* branchAndCut(state: SearchState): Steps<boolean> {
  const problem = { ...state.problem, ...state.box };
  const request = { problem, gap: MILP_GAP_SHARE * state.tolerance, onSolution: (x: Float64Array) => state.offer(x) };
  let refusals = 0;
  for (const settings of [{}, CAREFUL]) {
    let result: MilpResult | undefined;
    while (!state.done && (!result || result.outcome === "paused")) {
      try {
        result = runMilp(state, { ...request, settings });
      } catch (error) {
        if (!(error instanceof HighsError)) throw error;
        state.doubt ??= error.message;
        return false;
      }
      const best = result.points.at(-1);
      if (best && !state.offer(best) && !state.watch.stop) yield* state.complete(best);
      yield* state.report();
    }
    if (result?.outcome === "unbounded" || state.doubt) return false;
    if (result?.outcome === "infeasible") refusals++;
  }
  return refusals === 2 && !state.x;
}

/** The gap that is left, or 1 while either side is unknown. */
export function openGap({ value, bound }: SearchState): number {
  return Number.isFinite(value - bound) ? relativeGap(value, bound) : 1;
}
