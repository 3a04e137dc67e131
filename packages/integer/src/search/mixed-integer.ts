import { DimensionError, InputError, relay, type Status, type Steps } from "@minorant/core";
import { type ConicProblem, checkSolution, isLinear, repairConvexity, type Solution } from "@minorant/problem";
import { isHighsLoaded, oversizedEntry, requireHighs } from "../highs/runtime.js";
import { linearProgram, withLinearRows } from "../linear/linear-form.js";
import { branchAndCut, openGap } from "./branch-and-cut.js";
import { OuterApproximation } from "./outer-approximation.js";
import { type IncumbentOptions, SearchState } from "./state.js";
import { Tree } from "./tree.js";

export interface SearchOptions extends IncumbentOptions {
  readonly method?: "auto" | "simplex" | "branch-and-bound" | "outer-approximation";
  /** A guess at a solution of an integer problem. NaN leaves a variable to the search. */
  readonly start?: ArrayLike<number>;
  /** @internal The start comes from an earlier solve and not from the user, so no warning says that it no longer fits. */
  readonly isStartInherited?: boolean;
}

type Ending = Pick<Solution, "status" | "ray" | "dualRay">;

/** Relaxations before outer approximation begins: enough for a dive to an incumbent, and to finish a small problem. */
const OPENING = 200;
/** How many times the work of outer approximation the tree gets while it leads. */
const LEAD = 3;
/** A search that ran out of nodes within this multiple of the tolerance is `near_optimal`. */
const NEARLY = 100;

/**
 * Searches for the best point whose integer variables are whole numbers. A linear problem goes to HiGHS. Otherwise
 * branch and bound and outer approximation take turns and share one incumbent, for neither wins everywhere.
 */
export function* mixedInteger(given: ConicProblem, options: SearchOptions = {}): Steps<Solution> {
  const { method = "auto" } = options;
  const { problem, warnings: repairs } = repairConvexity(given);
  if (method === "simplex") linearProgram({ ...problem, integers: new Int32Array(0) }, "The simplex method");
  if (method === "simplex" || method === "outer-approximation") requireHighs();
  const start = startOf(problem, options);
  const state = new SearchState(withLinearRows(problem), options);
  state.warnings.push(...repairs);
  yield* state.report();
  const isStartUnused = start !== undefined && !state.done && !(yield* tryStart(state, start));
  if (isStartUnused && !options.isStartInherited)
    state.warnings.push("The start could not be completed to a feasible point.");
  const ending = yield* search(state, problem, method);
  state.watch.rethrow();
  const { x, warnings } = state;
  const oversized = isHighsLoaded() && method !== "branch-and-bound" && oversizedEntry(problem);
  if (state.doubt) warnings.push(`${state.doubt} Its bounds were not used, and the slower branch and bound ran.`);
  if (oversized) warnings.push(oversized);
  if (state.contradicted) warnings.push("A bound from HiGHS was discarded, because a feasible point lies beyond it.");
  return {
    ...state.progress(),
    seconds: state.watch.seconds,
    ...(x && { x, residuals: checkSolution(problem, { x }).residuals }),
    ...((warnings.length > 0 || isStartUnused) && { warnings }),
    ...ending,
  };
}

function startOf({ costs }: ConicProblem, { start }: SearchOptions): Float64Array | undefined {
  if (start === undefined) return undefined;
  if (start?.length !== costs.length) {
    throw new DimensionError(`The start has ${start?.length} entries, but there are ${costs.length} variables.`);
  }
  const x = Float64Array.from(start);
  const infinite = x.findIndex((value) => Math.abs(value) === Infinity);
  if (infinite >= 0) throw new InputError(`Entry ${infinite} of the start is ${x[infinite]}.`);
  return x;
}

/** Returns whether the start led to a feasible point. */
function* tryStart(state: SearchState, start: Float64Array): Steps<boolean> {
  if (!start.some(Number.isNaN)) state.offer(start);
  const { x } = yield* state.complete(start);
  if (x && state.problem.integers.some((j) => Number.isNaN(start[j]))) yield* state.complete(x);
  return state.x !== undefined;
}

function* search(state: SearchState, original: ConicProblem, method: SearchOptions["method"]): Steps<Ending> {
  const { problem, box } = state;
  if (box.lower.some((bound, j) => bound > box.upper[j])) return { status: "infeasible" };
  const useHighs = method !== "branch-and-bound" && isHighsLoaded();
  if (method === "auto" && !useHighs && isLinear(problem)) {
    state.warnings.push(
      "HiGHS is not loaded, so plain branch and bound ran. Call `await loadHighs()` first for speed.",
    );
  }
  let refused = false;
  if (useHighs && isLinear(problem)) {
    state.method = "branch-and-cut";
    refused = yield* branchAndCut(state);
  }
  if (state.done) return { status: statusOf(state) };

  const root = yield* state.relax(original, box);
  if (root.status === "infeasible" && !state.x) {
    // A ray on the rounded box need not refute the problem's own bounds.
    const whole = original.integers.every(
      (j) => box.lower[j] === original.lower[j] && box.upper[j] === original.upper[j],
    );
    return { status: "infeasible", ...(whole && { dualRay: root.dualRay }) };
  }
  if (refused) return { status: "infeasible" };
  if (root.ray) return yield* followRay(state, root.ray, method);
  state.method = "branch-and-bound";
  state.nodes++;
  const tree = new Tree(state);
  yield* tree.start(root);
  if (useHighs && !isLinear(problem)) yield* alternate(state, tree, method === "auto");
  if (!state.done) state.method = "branch-and-bound";
  yield* tree.explore(Infinity);
  return { status: statusOf(state) };
}

/** Rounds of outer approximation, and between them the tree. It gets more while it has the better bound at equal work. */
function* alternate(state: SearchState, tree: Tree, shared: boolean): Steps<void> {
  if (shared) yield* tree.explore(OPENING);
  if (state.done) return;
  const outer = new OuterApproximation(state);
  for (let work = 0; !state.done && !outer.stalled; ) {
    state.method = "outer-approximation";
    work += yield* outer.round(shared ? tree.work + 2 * work : Infinity);
    if (!shared || state.done) continue;
    state.method = "branch-and-bound";
    yield* tree.explore(work);
    if (tree.boundAfter(work) >= state.claimedBound) yield* tree.explore(LEAD * work);
  }
}

/**
 * The relaxation improves without end, so what is left to learn is whether an integer point exists. From one, a ray
 * leads through ever better ones if the constraints are linear (Meyer) or the ray moves no integer variable.
 */
function* followRay(state: SearchState, ray: Float64Array, method: SearchOptions["method"]): Steps<Ending> {
  const { quadratic: _, ...problem } = state.problem;
  const flat = { ...problem, costs: problem.costs.map(() => 0), offset: 0 };
  if (!state.x) {
    const finder = new SearchState(flat, { ...state.options, onIncumbent: undefined }, state.watch);
    const steps = search(finder, flat, method);
    // The finder's objective and bound are not the problem's.
    const { status } = yield* relay(steps, () => ({ ...state.progress(), iterations: state.nodes + finder.nodes }));
    state.nodes += finder.nodes;
    if (status === "infeasible") return { status };
    if (finder.x) state.offer(finder.x);
  }
  if (!state.x) return { status: "dual_infeasible", ray };
  const { rows, conic, semidefinite } = problem;
  if (rows.quadratic.length + conic.cones.length + semidefinite.length === 0) return { status: "unbounded", ray };
  const fixed = yield* state.relax(state.problem, state.fixedAt(state.x));
  return fixed.ray ? { status: "unbounded", ray: fixed.ray } : { status: "dual_infeasible", ray };
}

function statusOf(state: SearchState): Status {
  if (state.closed) return state.x ? "optimal" : "infeasible";
  return (
    state.watch.stop ??
    (openGap(state) <= Math.min(0.5, NEARLY * state.tolerance) ? "near_optimal" : "numerical_failure")
  );
}
