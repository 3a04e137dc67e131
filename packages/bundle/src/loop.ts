// The proximal bundle method: Kiwiel, "Proximity control in bundle methods" (1990), with the cutting models of
// Helmberg and Kiwiel, "A spectral bundle method with bounds" (2002).
//
// It minimises f over the ground set. From the centre, the candidate minimises model + weight·‖step‖²/2. If f falls
// there by a share of what the model predicted, the candidate becomes the centre (a descent step). Otherwise only
// its cut joins the model (a null step).
import type { Progress, Status, StopReason } from "@minorant/problem";
import { addVector, vectorDot } from "@minorant/qp";
import { escapeStatus, floorAt, penaltyStatus } from "./claims.js";
import type { OracleHint, StepReport } from "./interfaces.js";
import { cutValue } from "./models/cuts.js";
import { metricTimes } from "./proximal/metric.js";
import type { BundleState, Trial } from "./state.js";
import type { Answer } from "./terms/term.js";
import { adaptPenalties, solveTrial, stronglyActiveBounds } from "./trial.js";

/** The loop asks its driver to evaluate the objective, and reports its progress. */
export type Request =
  | { readonly kind: "evaluate"; readonly point: Float64Array; readonly hint: OracleHint }
  | { readonly kind: "progress"; readonly progress: Omit<Progress, "seconds"> };

/** The answers to an evaluation, or a reason to stop. */
export type Reply = Answer[] | StopReason | undefined;

type Loop<Result> = Generator<Request, Result, Reply>;

export interface RunLimits {
  readonly tolerance: number;
  readonly maxOracleCalls: number;
  readonly maxNullSteps: number;
  readonly stopAtDescentStep: boolean;
}

/** A descent step must achieve this share of the predicted descent. */
const DESCENT_SHARE = 0.005;
/** The first step is predicted to gain this share of the value. */
const FIRST_GAIN = 0.1;
/** Oracles are asked for this share of the predicted descent, within a tenth of the tolerance and `COARSEST`. */
const PRECISION_SHARE = 0.01;
const COARSEST = 1e-3;
/** A proof lowers the weight by this factor at a time, down to where its reciprocal would overflow. */
const LENGTHENING = 10;
const SMALLEST_WEIGHT = 1e-290;
/** In exact arithmetic every null step raises the subproblem's value. So many that do not mean that precision is used up. */
const MAX_FRUITLESS_STEPS = 40;

/** One run of the method. The problem may change at each report of progress, so nothing is held across one. */
export class BundleLoop {
  iterations = 0;
  oracleCalls = 0;
  private nullSteps = 0;
  /** While a proof lowers the weight: the weight that the rule had chosen, and the largest that it may choose. */
  private workingWeight: number | undefined;
  private maxWeight = Infinity;
  private watch = { weight: 0, distance: Infinity, fruitless: 0 };

  constructor(
    private readonly state: BundleState,
    private readonly limits: RunLimits,
  ) {}

  *run(): Loop<Status> {
    const { state, limits } = this;
    state.stopping.begin(limits.tolerance);
    try {
      for (let descended = false; ; ) {
        if (state.centerPrecision === undefined) {
          const status = yield* this.evaluateCenter();
          if (status) return status;
        }
        const stop = yield { kind: "progress", progress: this.progress() };
        if (typeof stop === "string") return stop;
        if (this.nullSteps >= limits.maxNullSteps || (descended && limits.stopAtDescentStep)) return "iteration_limit";
        if (state.centerPrecision === undefined) continue;
        const trial = this.propose();
        if (typeof trial === "string") return trial;
        const status = yield* trial ? this.step(trial) : this.evaluateCenter();
        if (status) return status;
        descended = trial !== undefined && state.lastStep === "descent";
      }
    } catch (error) {
      // A model may have dropped false cuts, so the next run starts with a new one at the centre.
      state.runnerUp = state.best;
      state.centerPrecision = undefined;
      throw error;
    } finally {
      if (this.workingWeight !== undefined && state.weight < this.workingWeight) state.weight = this.workingWeight;
    }
  }

  private get tolerance(): number {
    return this.limits.tolerance * (1 + Math.abs(this.state.centerValue));
  }

  /** The next candidate, or the run's status, or nothing if the centre's value must be made more precise first. */
  private propose(): Trial | Status | undefined {
    const { state } = this;
    const { ground, stopping, settings } = state;
    const size = () => {
      const spread = state.center.map((entry) => 1 + Math.abs(entry));
      return Math.sqrt(vectorDot(spread, metricTimes(settings.proximalTerm.metric(ground.dimension), spread)));
    };
    for (;;) {
      const trial = solveTrial(state, this.tolerance);
      const { tolerance } = this;
      if (!Number.isFinite(trial.predictedDescent) || trial.solution.status === "infeasible")
        return "numerical_failure";
      if (trial.predictedDescent <= tolerance) {
        if ((state.centerPrecision ?? 0) > this.limits.tolerance / 2) return undefined;
        if (state.fixed.length > 0) {
          state.fixed = new Int32Array(0);
          continue;
        }
      }
      const verdict = stopping.judge(trial, tolerance, size, state.statistics);
      if (verdict === "evaluate") return this.isFruitless(trial) ? this.giveUp(trial) : trial;
      if (verdict !== "lengthen") return this.conclude(verdict);
      if (state.weight < SMALLEST_WEIGHT) return this.giveUp(trial);
      this.workingWeight ??= state.weight;
      state.weight /= LENGTHENING;
      this.maxWeight = state.weight;
    }
  }

  private *step(trial: Trial): Loop<Status | undefined> {
    const { state } = this;
    const { ground, settings, center, centerValue } = state;
    const { predictedDescent, solution, weight } = trial;
    const point = ground.project(ground.move(center, solution.step));
    if (!point) return "numerical_failure";
    const share = (PRECISION_SHARE * predictedDescent) / (1 + Math.abs(centerValue));
    const precision = Math.max(Math.min(share, COARSEST), this.limits.tolerance / 10);
    // The bound is the centre's value, not the descent's threshold, so that every lower value is a true one.
    const evaluation = yield* this.evaluate(point, precision, centerValue);
    if (typeof evaluation === "string") return evaluation;

    const began = performance.now();
    const actualDescent = centerValue - evaluation.value;
    const isDescentStep = actualDescent >= DESCENT_SHARE * predictedDescent;
    state.sum.update(isDescentStep);
    this.count(isDescentStep);
    if (isDescentStep) {
      state.center = point;
      state.centerPrecision = precision;
      state.pastWeights.count++;
      state.pastWeights.logSum += Math.log(weight);
      state.stopping.recordDescent(actualDescent, trial.slope / weight, this.tolerance);
      state.fixed = settings.fixActiveBounds ? stronglyActiveBounds(state, trial) : new Int32Array(0);
      adaptPenalties(state, (term) => term.penalty?.relaxed(term.factor));
      this.maxWeight = Infinity;
      this.watch.weight = 0;
      if (!state.stopping.isConfirming) this.workingWeight = undefined;
    } else if (evaluation.value < state.best.value) state.runnerUp = state.candidate;

    const report: StepReport = {
      isDescentStep,
      iterations: state.statistics.iterations - 1,
      weight,
      step: solution.step,
      predictedDescent,
      actualDescent,
      cutError: centerValue - cutValue(evaluation.cut, center),
      subgradient: evaluation.cut.subgradient,
      aggregate: trial.aggregate,
      metric: settings.proximalTerm.metric(ground.dimension),
    };
    state.weight = Math.min(settings.nextWeight(report), this.maxWeight);
    settings.proximalTerm.update?.(report);
    state.statistics.timings.model += (performance.now() - began) / 1000;
    if (Number.isNaN(state.floor)) state.floor = floorAt(centerValue, center, evaluation.cut.subgradient);
    return isDescentStep ? escapeStatus(state, trial) : undefined;
  }

  private *evaluateCenter(): Loop<Status | undefined> {
    const { state } = this;
    const point = state.ground.project(state.center);
    if (!point) return "infeasible";
    const precision = this.limits.tolerance / 10;
    const evaluation = yield* this.evaluate(point, precision, Infinity);
    if (typeof evaluation === "string") return evaluation;
    state.sum.update(true);
    state.center = point;
    state.centerPrecision = precision;
    state.runnerUp = undefined;
    if (Number.isNaN(state.weight)) {
      state.weight = state.settings.limitWeight(firstWeight(evaluation.value, point, evaluation.cut.subgradient));
    }
    return undefined;
  }

  /** The whole objective at a point, with a cut. */
  private *evaluate(point: Float64Array, precision: number, nullStepBound: number) {
    const { state } = this;
    const { ground, statistics } = state;
    if (this.oracleCalls >= this.limits.maxOracleCalls) return "iteration_limit";
    const linear = ground.linearValue(point);
    const hint = { relativePrecision: precision, nullStepBound: nullStepBound - linear };
    this.oracleCalls++;
    statistics.oracleCalls++;
    const began = performance.now();
    const reply: Reply = yield { kind: "evaluate", point, hint } as Request;
    statistics.timings.oracle += (performance.now() - began) / 1000;
    if (!Array.isArray(reply)) return reply ?? "interrupted";
    const { value, cut } = state.sum.receive(point, reply);
    if (ground.costs) addVector(1, ground.costs, cut.subgradient);
    state.stopping.lastSlope = Math.sqrt(vectorDot(cut.subgradient, cut.subgradient));
    state.candidate = { point, value: value + linear, precision };
    return { value: value + linear, cut: { offset: cut.offset + ground.data.offset, subgradient: cut.subgradient } };
  }

  private count(isDescentStep: boolean): void {
    const { state } = this;
    state.lastStep = isDescentStep ? "descent" : "null";
    this.iterations++;
    if (!isDescentStep) this.nullSteps++;
    state.statistics.iterations++;
    state.statistics[isDescentStep ? "descentSteps" : "nullSteps"]++;
  }

  progress(): Omit<Progress, "seconds"> & { readonly oracleCalls: number } {
    const { iterations, oracleCalls, state } = this;
    const objective = state.best.value;
    const bound = Math.min(state.trial?.modelValue ?? Number.NaN, objective);
    return {
      method: "bundle",
      iterations,
      oracleCalls,
      objective,
      bound,
      gap: (objective - bound) / (1 + Math.abs(objective)),
    };
  }

  private isFruitless({ weight, predictedDescent, error }: Trial): boolean {
    // Twice the distance of the subproblem's value from the centre's.
    const distance = predictedDescent + error;
    if (weight !== this.watch.weight || distance < this.watch.distance) this.watch = { weight, distance, fruitless: 0 };
    return this.watch.fruitless++ >= MAX_FRUITLESS_STEPS;
  }

  private giveUp(trial: Trial): Status {
    const isClose = this.state.stopping.isConfirming || trial.predictedDescent <= 100 * this.tolerance;
    return isClose ? this.conclude("near_optimal") : "numerical_failure";
  }

  private conclude(status: Status): Status {
    const { state } = this;
    if (state.best.precision > this.limits.tolerance / 2) state.runnerUp = undefined;
    return penaltyStatus(state, status);
  }
}

/**
 * The weight whose first step is predicted to gain a share of the value, which does not depend on how f and y are
 * scaled. Where the value says nothing, the step has length about 1.
 */
function firstWeight(value: number, point: Float64Array, subgradient: Float64Array): number {
  const slope = Math.sqrt(vectorDot(subgradient, subgradient));
  if (slope === 0) return 1;
  const size = 1 + Math.sqrt(vectorDot(point, point));
  const length = (FIRST_GAIN * Math.abs(value)) / slope;
  return slope / (length > 1e-9 * size && length < 1e7 * size ? Math.min(length, 1e3 * size) : size);
}
