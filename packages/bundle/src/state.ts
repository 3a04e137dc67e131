import type { SubproblemSolution } from "@minorant/qp";
import type { GroundSet } from "./ground-set.js";
import type { Settings } from "./settings.js";
import { type Linearization, StoppingTest } from "./stopping.js";
import { SumModel } from "./terms/sum-model.js";

/** A point with the objective's value there, and the relative precision that the value was asked for. */
export interface Evaluated {
  readonly point: Float64Array;
  readonly value: number;
  readonly precision: number;
}

/** The solution of a subproblem, and what follows from it. */
export interface Trial extends Linearization {
  readonly solution: SubproblemSolution;
  readonly weight: number;
  /** −weight · H · step, the aggregate subgradient with the ground set's multipliers. */
  readonly aggregate: Float64Array;
  /** The model's value at the candidate. */
  readonly modelValue: number;
}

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
  candidate: Evaluated | undefined;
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
  readonly stopping = new StoppingTest();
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
  ) {
    this.sum = new SumModel(ground.dimension);
    this.center = ground.data.point;
  }

  /** The objective at the centre, or NaN. */
  get centerValue(): number {
    return this.centerPrecision === undefined
      ? Number.NaN
      : this.sum.centerValue + this.ground.linearValue(this.center);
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
    this.runnerUp = undefined;
    this.trial = undefined;
    this.floor = Number.NaN;
    this.fixed = new Int32Array(0);
    this.stopping.restart();
  }
}
