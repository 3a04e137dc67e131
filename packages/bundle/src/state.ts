import type { Metric } from "@minorant/qp";
import type { GroundSet } from "./ground-set.js";
import type { Evaluated, ObjectiveValue, Trial } from "./iterate.js";
import type { BatchOracle } from "./oracle.js";
import { JointMetric } from "./proximal/joint.js";
import type { Settings } from "./settings.js";
import { StepControl } from "./step-control.js";
import { StoppingTest } from "./stopping.js";
import { Domain } from "./terms/domain.js";
import { SumModel } from "./terms/sum-model.js";

/** The work of all runs so far. */
export interface BundleStatistics {
  iterations: number;
  descentSteps: number;
  nullSteps: number;
  /** Evaluations of the whole objective. Each calls every oracle once. */
  oracleCalls: number;
  /** Iterations within the subproblems. */
  subproblemIterations: number;
  /** Seconds in the oracles, in the subproblem's solver, and in updating the models. */
  timings: { oracle: number; subproblem: number; model: number };
}

/** All that the bundle method keeps between two iterations. */
export class BundleState {
  readonly sum: SumModel;
  /** The stability centre. It is never changed in place. */
  center: Float64Array;
  /** The precision of the value at the centre, or nothing if the centre has to be evaluated. */
  centerPrecision: number | undefined;
  /** The last point evaluated, and a null step that was lower than the centre, though not by enough. */
  candidate: ObjectiveValue | undefined;
  runnerUp: Evaluated | undefined;
  lastStep: "descent" | "null" | undefined;
  trial: Trial | undefined;
  /** For the next subproblem. NaN until the first evaluation suggests one. */
  weight = Number.NaN;
  /** The weights of the descent steps, as their count and the sum of their logarithms. */
  readonly pastWeights = { count: 0, logSum: 0 };
  /** The variables held at their bounds until the next descent step. */
  fixed: Int32Array = new Int32Array(0);
  /** The objective counts as unbounded below this value. */
  floor = Number.NaN;
  /** The best true lower bound on the optimum. */
  bound = -Infinity;
  readonly domain: Domain;
  readonly stopping = new StoppingTest();
  readonly control = new StepControl(this);
  readonly jointMetric = new JointMetric();
  private knownQuadratic: { readonly matrix: Metric | undefined } | undefined;
  private scratch = new Float64Array(0);
  /** Whether the oracles are being asked, so that the problem must not change. */
  isEvaluating = false;
  statistics: BundleStatistics = {
    iterations: 0,
    descentSteps: 0,
    nullSteps: 0,
    oracleCalls: 0,
    subproblemIterations: 0,
    timings: { oracle: 0, subproblem: 0, model: 0 },
  };

  constructor(
    public ground: GroundSet,
    public settings: Settings,
    batch?: BatchOracle,
  ) {
    this.sum = new SumModel(ground.dimension, batch);
    this.domain = new Domain(this.sum.terms);
    this.center = ground.data.point;
  }

  /** The objective at the centre, or NaN. */
  get centerValue(): number {
    return this.centerPrecision === undefined
      ? Number.NaN
      : this.sum.centerValue + this.ground.linearValue(this.center);
  }

  /** The ground set within the known constraints of the functions' domains. */
  get region(): GroundSet {
    return this.domain.region(this.ground);
  }

  /** The matrix of the exact quadratic terms, if there are any. */
  get quadratic(): Metric | undefined {
    this.knownQuadratic ??= { matrix: this.sum.quadraticPart() };
    return this.knownQuadratic.matrix;
  }

  /** One number for each variable, for use within a function. */
  get work(): Float64Array {
    if (this.scratch.length !== this.ground.dimension) this.scratch = new Float64Array(this.ground.dimension);
    return this.scratch;
  }

  /** The difference between two values near the centre that rounding alone may cause. */
  get resolution(): number {
    let size = Math.abs(this.ground.linearValue(this.center));
    for (const term of this.sum.terms) if (term.center) size += term.magnitudeAt(term.center);
    return Number.EPSILON * size;
  }

  /** Makes a trial the one whose multipliers give the aggregates and the primals. */
  adopt(trial: Trial): void {
    if (trial === this.trial) return;
    const { multipliers, blockValues, rowMultipliers } = trial.solution;
    this.trial = trial;
    this.sum.setMultipliers(multipliers, blockValues);
    this.domain.setMultipliers(rowMultipliers);
  }

  /** After a change of the objective's values. */
  forgetValues(): void {
    this.runnerUp = undefined;
    this.bound = -Infinity;
  }

  /** The lowest point known. */
  get best(): Evaluated {
    const { runnerUp, centerValue: value } = this;
    if (runnerUp && !(value <= runnerUp.value)) return runnerUp;
    return { point: this.center, value, precision: this.centerPrecision ?? Infinity };
  }

  /** The last weights of a finished run are far too small for a changed problem, so it starts from a typical one. */
  private rewindWeight(): void {
    const { count, logSum } = this.pastWeights;
    if (count === 0 || !this.stopping.isConfirming) return;
    this.weight = this.settings.limitWeight(Math.exp(logSum / count));
  }

  /** After any change of the problem, drops what was concluded from the old one. */
  changed({ keepsCenter }: { readonly keepsCenter: boolean }): void {
    if (!keepsCenter) this.centerPrecision = undefined;
    this.rewindWeight();
    this.forgetValues();
    this.trial = undefined;
    this.knownQuadratic = undefined;
    this.domain.invalidate();
    this.control.restart();
    this.floor = Number.NaN;
    this.fixed = new Int32Array(0);
    this.stopping.restart();
  }
}
