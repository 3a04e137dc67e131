import type { RunOptions, Steps } from "@minorant/core";
import {
  type ChangedProblem,
  type ConicProblem,
  checkSolution,
  confirmClaim,
  type Duals,
  objectiveAt,
  polishDualRay,
  type Solution,
} from "@minorant/problem";
import type { Model } from "highs";
import { HighsError, isHighsLoaded, oversizedEntry, requireHighs, type Settings, withModel } from "../highs/runtime.js";
import { scaledIntoRange, scaledToUnits } from "../highs/scaling.js";
import { CALLBACK, LARGEST_COUNT, MODEL_STATUS, Watch } from "../highs/watch.js";
import { type Basis, readBasis, requireBasis, setBasis } from "./basis.js";
import { leastViolation, linearProgram, restoreDuals } from "./linear-form.js";
import { isCoarse, isSuspect } from "./vertex.js";

export interface SimplexOptions extends RunOptions {
  /** The basis to start from, such as that of a similar problem. */
  readonly basis?: Basis;
}

export interface SimplexSolution extends Solution {
  /** From the simplex method, with an optimal or nearly optimal solution. */
  readonly basis?: Basis;
}

type Outcome = Pick<SimplexSolution, "status"> & Partial<SimplexSolution>;

const DEFAULT_TOLERANCE = 1e-7;
const TIGHT: Settings = { presolve: "off", primal_feasibility_tolerance: 1e-9, dual_feasibility_tolerance: 1e-9 };
const TIGHTEST: Settings = { ...TIGHT, primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 };

interface Attempt {
  readonly scale: (problem: ConicProblem) => ChangedProblem;
  readonly settings: Settings;
}

const intoRange = (problem: ConicProblem) => scaledIntoRange(problem).changed;
/** Presolve hides rays, and tolerances may not suit the units, so a claim that fails its check is tried again. */
const ATTEMPTS: readonly Attempt[] = [
  { scale: intoRange, settings: {} },
  { scale: intoRange, settings: TIGHT },
  { scale: scaledToUnits, settings: TIGHT },
  { scale: intoRange, settings: { ...TIGHTEST, simplex_scale_strategy: 0 } },
];

/** HiGHS's dual simplex method. Every claim is checked on `problem`. */
export function* simplex(problem: ConicProblem, options: SimplexOptions = {}): Steps<SimplexSolution> {
  const run = new SimplexRun(problem, options);
  const { watch } = run;
  let outcome: Outcome = run.withoutPivots() ?? { status: "numerical_failure" };
  for (const attempt of ATTEMPTS) {
    if (isClaim(outcome) || watch.stop) break;
    const next = yield* run.examined(yield* run.finish(attempt));
    if (isClaim(next) || (outcome.status !== "near_optimal" && outcome.status !== "dual_infeasible")) outcome = next;
  }
  if (outcome.status === "numerical_failure" && !watch.stop) outcome = yield* run.lastResort(outcome);
  const warnings = [outcome.warnings ?? [], oversizedEntry(problem) ?? []].flat();
  return { ...run.progress(0), seconds: watch.seconds, ...outcome, ...(warnings.length > 0 && { warnings }) };
}

function isClaim({ status }: Outcome): boolean {
  return status === "optimal" || status === "infeasible" || status === "unbounded";
}

class SimplexRun {
  readonly watch: Watch;
  private readonly linear: ConicProblem;
  private readonly check: { tolerance: number };
  private basis: Basis | undefined;
  private iterations = 0;

  constructor(
    private readonly problem: ConicProblem,
    private readonly options: SimplexOptions,
  ) {
    requireHighs();
    this.watch = new Watch(options);
    this.linear = linearProgram(problem, "The simplex method");
    this.check = { tolerance: options.tolerance ?? DEFAULT_TOLERANCE };
    this.basis = options.basis;
    if (this.basis) requireBasis(this.basis, this.linear);
  }

  progress(pivots: number) {
    return { method: "simplex", iterations: this.iterations + pivots, objective: NaN, bound: NaN, gap: NaN };
  }

  /** HiGHS has no ray for crossed bounds or for an empty row that fails, and no solution without variables. */
  withoutPivots(): Outcome | undefined {
    const { matrix, lower, upper } = this.linear.rows;
    const used = new Uint8Array(matrix.rows);
    matrix.forEach((value, i) => {
      if (value !== 0) used[i] = 1;
    });
    const y = lower.map((bound, i) => (used[i] ? 0 : bound > 0 ? 1 : upper[i] < 0 ? -1 : 0));
    const refuted = this.refuted(y);
    if (refuted || matrix.columns > 0) return refuted;
    const x = new Float64Array(0);
    return this.solved(x, restoreDuals(this.problem, x, y), { variables: [], rows: Array.from(y, () => "basic") });
  }

  *finish(attempt: Attempt): Steps<Outcome> {
    const { watch } = this;
    for (;;) {
      watch.stop ??= yield this.progress(0);
      const outcome = watch.stop ? { status: watch.stop } : this.attempt(attempt);
      if (outcome) return outcome;
    }
  }

  /** Solves again around a point that may owe its feasibility to the scale (Gleixner, Steffy and Wolter, 2016). */
  *examined(first: Outcome): Steps<Outcome> {
    const { linear } = this;
    const { x } = first;
    if (!x || this.watch.stop || !(isSuspect(linear, x) || isCoarse(linear, x))) return first;
    const second = yield* this.finish({ scale: (problem) => scaledToUnits(problem, x), settings: TIGHT });
    if (isClaim(second) && !(second.x && isCoarse(linear, second.x))) return second;
    if (!isCoarse(linear, x)) return first;
    const reason = "The point of the simplex method meets the rows only relative to their large sides or coefficients.";
    return { status: this.watch.stop ?? "numerical_failure", reason };
  }

  /**
   * On an infeasible problem the dual simplex method follows multipliers that grow without bound, and may lose them to
   * rounding. The problem of least violation has an optimum, whose multipliers are at most 1 and are the same proof.
   */
  *lastResort(failure: Outcome): Steps<Outcome> {
    const { watch, options } = this;
    const { timeLimit = Infinity, maxIterations = Infinity } = options;
    const limits = {
      timeLimit: Math.max(0, timeLimit - watch.seconds),
      maxIterations: maxIterations - this.iterations,
    };
    const elastic = new SimplexRun(leastViolation(this.linear), limits);
    let found: Outcome | undefined;
    while (!found) {
      watch.stop ??= yield this.progress(elastic.iterations);
      found = watch.stop ? { status: watch.stop } : elastic.attempt({ scale: intoRange, settings: TIGHT });
    }
    this.iterations += elastic.iterations;
    const refuted = found.duals && this.refuted(found.duals.rows);
    const stop = watch.stop ?? elastic.watch.stop;
    const advice = "The interior-point method suits its coordinates to the data, and may do better.";
    return refuted ?? (stop ? { status: stop } : { ...failure, reason: `${failure.reason ?? ""} ${advice}`.trim() });
  }

  /** Returns nothing if a slice of time ran out. The next call goes on from the basis that was reached. */
  private attempt({ scale, settings }: Attempt): Outcome | undefined {
    const { watch } = this;
    const pivots = Math.min(LARGEST_COUNT, (this.options.maxIterations ?? Infinity) - this.iterations);
    const all = { solver: "simplex", simplex_iteration_limit: pivots, ...watch.settings(), ...settings };
    const changed = scale(this.linear);
    try {
      return withModel(changed.problem, all, (model) => {
        if (this.basis) setBasis(model, this.basis);
        return this.interpret(model, this.pivot(model), changed);
      });
    } catch (error) {
      // HiGHS may take the problem in the units of a later attempt.
      if (!(error instanceof HighsError && isHighsLoaded())) throw error;
      return { status: "numerical_failure", reason: oversizedEntry(this.linear) ?? error.message };
    } finally {
      watch.rethrow();
    }
  }

  private pivot(model: Model): number {
    const { modelStatus } = model.run({
      [CALLBACK.simplexInterrupt]: (event) => {
        if (this.watch.poll(() => this.progress(event.data.simplex_iteration_count ?? 0))) event.interrupt();
      },
    });
    this.iterations += Math.max(0, Number(model.info.get("simplex_iteration_count")));
    return modelStatus;
  }

  private interpret(model: Model, status: number, changed: ChangedProblem): Outcome | undefined {
    const { watch, problem } = this;
    if (status === MODEL_STATUS.timeLimit) watch.timeIsUp();
    if (status === MODEL_STATUS.iterationLimit) watch.stop ??= "iteration_limit";
    this.basis = Number(model.info.get("basis_validity")) === 1 ? readBasis(model) : undefined;
    const { colValue, colDual, rowDual } = model.getSolution();
    const x = changed.point(colValue);
    if (status === MODEL_STATUS.optimal) {
      const { bounds, rows } = changed.duals(linearDuals(colDual, rowDual));
      return this.solved(x, restoreDuals(problem, bounds, rows), this.basis);
    }
    if (watch.stop) return { status: watch.stop, ...this.feasible(x) };
    if (status === MODEL_STATUS.timeLimit) return undefined;
    if (status !== MODEL_STATUS.unbounded && status !== MODEL_STATUS.unboundedOrInfeasible) {
      const y = rayOf(() => model.getDualRay());
      const refuted = y && this.refuted(changed.duals(linearDuals(colDual, y)).rows);
      if (refuted) return refuted;
      if (status === MODEL_STATUS.infeasible) {
        const reason = "HiGHS finds no feasible point, but its multipliers are no proof on the original data.";
        return { status: "numerical_failure", reason };
      }
      // From the basis at which it gave up, HiGHS would give up again.
      this.basis = undefined;
      return { status: "numerical_failure", reason: "Rounding kept the simplex method from reaching a verdict." };
    }
    const direction = rayOf(() => model.getPrimalRay());
    const ray = direction ? changed.point(direction, 0) : this.freeDirection();
    const { x: start, ...outcome } = confirmClaim<Outcome>(problem, { status: "unbounded", ray, x }, this.check);
    return outcome.status === "unbounded" ? { ...outcome, x: start } : outcome;
  }

  private solved(x: Float64Array, duals: Duals, basis?: Basis): Outcome {
    const {
      holds,
      isNear,
      error: _,
      distance: __,
      isCoarse: ___,
      failures,
      ...measures
    } = checkSolution(this.problem, { x, duals }, this.check);
    if (holds) return { status: "optimal", x, duals, ...measures, ...(basis && { basis }) };
    if (!isNear) return { status: "numerical_failure", reason: failures.join(" "), warnings: failures };
    return { status: "near_optimal", x, duals, ...measures, ...(basis && { basis }), warnings: failures };
  }

  private feasible(x: Float64Array): Partial<Solution> | undefined {
    const { problem } = this;
    return checkSolution(problem, { x }, this.check).holds ? { x, objective: objectiveAt(problem, x) } : undefined;
  }

  private refuted(y: Float64Array): Outcome | undefined {
    const dualRay = polishDualRay(
      this.problem,
      restoreDuals(
        this.problem,
        this.linear.costs.map(() => 0),
        y,
        1,
      ),
    );
    return dualRay && { status: "infeasible", dualRay };
  }

  /** Downhill in the variables that no row holds, which HiGHS settles without a ray. The check minds their bounds. */
  private freeDirection(): Float64Array {
    const { costs, lower, upper, rows, sense } = this.linear;
    const direction = costs.map((cost, j) => {
      const step = Math.sign(sense === "minimize" ? -cost : cost);
      return Number.isFinite(step < 0 ? lower[j] : upper[j]) ? 0 : step;
    });
    rows.matrix.forEach((value, _, j) => {
      if (value !== 0) direction[j] = 0;
    });
    return direction;
  }
}

function linearDuals(bounds: Float64Array, rows: Float64Array): Duals {
  return { bounds, rows, conic: new Float64Array(0), semidefinite: [] };
}

/** HiGHS reports an error where it cannot find a ray, and that is an outcome here. */
function rayOf(get: () => { values: Float64Array } | undefined): Float64Array | undefined {
  try {
    return get()?.values;
  } catch (cause) {
    if (cause instanceof Error && "operation" in cause) return undefined;
    throw cause;
  }
}
