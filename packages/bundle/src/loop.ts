// The proximal bundle method: Kiwiel, "Proximity control in bundle methods" (1990), with the cutting models of
// Helmberg and Kiwiel, "A spectral bundle method with bounds" (2002).
//
// It minimises f over the ground set. From the centre, the candidate minimises model + weight·‖step‖²/2. If f falls
// there by a share of what the model predicted, the candidate becomes the centre (a descent step). Otherwise only
// its cut joins the model (a null step).

import type { Status, StopReason } from "@minorant/core";
import { tryCenter } from "./center.js";
import { escapeStatus, floorAt } from "./claims.js";
import { evaluateObjective, type Loop } from "./evaluation.js";
import type { StepReport } from "./interfaces.js";
import type { ObjectiveValue, Trial } from "./iterate.js";
import { cutValue } from "./models/cuts.js";
import { type BundleProgress, progressOf } from "./report.js";
import type { BundleState } from "./state.js";
import { assess, concludeAtLimit } from "./termination.js";
import { adaptPenalties, stronglyActiveBounds } from "./trial.js";

export interface RunLimits {
  readonly tolerance: number;
  readonly maxOracleCalls: number;
  readonly maxNullSteps: number;
  readonly stopAtDescentStep: boolean;
}

/** A descent step must achieve this share of the predicted descent. */
const DESCENT_SHARE = 0.005;
/** Oracles are asked for this share of the predicted descent, within a tenth of the tolerance and `COARSEST`. */
const PRECISION_SHARE = 0.01;
const COARSEST = 1e-3;

/** One run of the method. The problem may change at each report of progress, so nothing is held across one. */
export class BundleLoop {
  private iterations = 0;
  private oracleCalls = 0;
  private nullSteps = 0;

  constructor(
    private readonly state: BundleState,
    private readonly limits: RunLimits,
  ) {}

  *run(): Loop<Status> {
    const { state, limits } = this;
    try {
      const status = yield* this.iterate();
      if (status === "iteration_limit" || status === "time_limit")
        concludeAtLimit(state, limits.tolerance, this.iterations);
      return status;
    } catch (error) {
      // A model may have dropped false cuts, so the next run starts with a new one at the centre.
      state.runnerUp = state.best;
      state.centerPrecision = undefined;
      state.bound = -Infinity;
      throw error;
    }
  }

  progress(): BundleProgress {
    return progressOf(this.state, this.iterations, this.oracleCalls);
  }

  private *iterate(): Loop<Status> {
    const { state, limits } = this;
    for (let hasDescended = false; ; ) {
      if (state.centerPrecision === undefined) {
        const status = yield* this.evaluateCenter();
        if (status) return status;
      }
      const stop = yield { kind: "progress", progress: this.progress() };
      if (typeof stop === "string") return stop;
      if (this.nullSteps >= limits.maxNullSteps || (hasDescended && limits.stopAtDescentStep)) return "iteration_limit";
      if (state.centerPrecision === undefined) continue;
      const next = assess(state, limits.tolerance);
      if (next.kind === "stop") return next.status;
      const status = yield* next.kind === "step" ? this.step(next.trial) : this.evaluateCenter();
      if (status) return status;
      hasDescended = next.kind === "step" && state.lastStep === "descent";
    }
  }

  private *step(trial: Trial): Loop<Status | undefined> {
    const { state } = this;
    const { region, center, centerValue, control } = state;
    const { share } = control;
    const step = share === 1 ? trial.solution.step : trial.solution.step.map((entry) => share * entry);
    const point = region.project(region.move(center, step));
    if (!point) return "numerical_failure";
    const relativeDescent = trial.predictedDescent / (1 + Math.abs(centerValue));
    const precision = Math.max(Math.min(PRECISION_SHARE * relativeDescent, COARSEST), this.limits.tolerance / 10);
    // The bound is the centre's value, not the descent's threshold, so that every lower value is a true one.
    const candidate = yield* this.evaluate(point, precision, centerValue);
    if (typeof candidate === "string") return candidate;

    const began = performance.now();
    const descent = centerValue - candidate.value;
    const isDescentStep = descent > 0 && descent >= DESCENT_SHARE * share * trial.predictedDescent;
    state.sum.update(isDescentStep);
    this.count(isDescentStep);
    if (isDescentStep) this.moveCenter(candidate, trial);
    else if (candidate.value < state.best.value) state.runnerUp = state.candidate;
    if (candidate.value === Infinity) control.afterMiss(state.domain.update(region.dimension));
    else {
      const report: StepReport = {
        isDescentStep,
        iterations: state.statistics.iterations - 1,
        weight: state.weight,
        step,
        predictedDescent: trial.predictedDescent,
        actualDescent: descent,
        cutError: centerValue - cutValue(candidate.cut, center),
        subgradient: candidate.cut.subgradient,
        aggregate: trial.aggregate,
        metric: state.settings.proximalTerm.metric(region.dimension),
      };
      control.afterStep(report);
      state.settings.proximalTerm.update?.(report);
      if (Number.isNaN(state.floor)) state.floor = floorAt(centerValue, center, report.subgradient);
    }
    adaptPenalties(state, (term) => term.penalty?.relaxed(term.factor, isDescentStep));
    state.statistics.timings.model += (performance.now() - began) / 1000;
    return isDescentStep ? escapeStatus(state, trial) : undefined;
  }

  private moveCenter({ point, precision }: ObjectiveValue, trial: Trial): void {
    const { state } = this;
    state.center = point;
    state.centerPrecision = precision;
    state.pastWeights.count++;
    state.pastWeights.logSum += Math.log(trial.weight);
    if (state.settings.fixActiveBounds) state.fixed = stronglyActiveBounds(state, trial);
  }

  private evaluateCenter(): Loop<Status | undefined> {
    return tryCenter(this.state, (point) => this.evaluate(point, this.limits.tolerance / 10, Infinity));
  }

  private *evaluate(point: Float64Array, precision: number, nullStepBound: number): Loop<ObjectiveValue | StopReason> {
    if (this.oracleCalls >= this.limits.maxOracleCalls) return "iteration_limit";
    this.oracleCalls++;
    return yield* evaluateObjective(this.state, point, precision, nullStepBound);
  }

  private count(isDescentStep: boolean): void {
    const { state } = this;
    state.lastStep = isDescentStep ? "descent" : "null";
    this.iterations++;
    if (!isDescentStep) this.nullSteps++;
    state.statistics.iterations++;
    state.statistics[isDescentStep ? "descentSteps" : "nullSteps"]++;
  }
}
