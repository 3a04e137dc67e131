import { type BundleResult, BundleSolver, type FunctionHandle } from "@minorant/bundle";
import {
  type Progress,
  type RunOptions,
  relativeGap,
  relay,
  type Status,
  type Steps,
  type StopReason,
} from "@minorant/core";
import { addScaled, dot } from "@minorant/linalg";
import { type EigenvalueForm, type Factor, isImposed } from "../form/form.js";
import { residualWorth } from "../form/primal.js";
import { type CertifiedPoint, Certifier } from "../proof/certifier.js";
import type { Outcome } from "../proof/solution.js";
import { curvatureTerm, geometricMean } from "./curvature.js";
import { factorSubspace, firstPoint, formBlock } from "./form-block.js";
import { PrimalRecovery, type RecoveredPrimal } from "./recovery.js";
import { sizeLimit } from "./size.js";
import { SpectralModel } from "./spectral-model.js";
import { spectralWeightRule } from "./weight.js";

/** The best point, and a factor of the primal that spans the model. */
export interface SpectralBundleSnapshot {
  readonly point: Float64Array;
  readonly factor?: Factor;
}

export interface BundleStepsOptions extends RunOptions {
  /** Multipliers and a primal factor to go on from. */
  readonly start?: SpectralBundleSnapshot;
  readonly onSnapshot?: (capture: () => SpectralBundleSnapshot) => void;
  readonly maxSubspaceSize?: number;
  /** Raises a stated trace for as long as it is active. */
  readonly adaptiveTrace?: boolean;
}

/** An outcome, with the trace that the run ended with. */
export type BundleOutcome = Outcome & { readonly trace: number };

const DEFAULT_TOLERANCE = 1e-6;
/** The first weight, over the estimated curvature. */
const FIRST_WEIGHT = 3;
/** The shares of the tolerance for the estimated error, for the proof's margin, and for the loop's own stopping test. */
const SHARES = { error: 0.85, proof: 0.1, loop: 0.05 };
/** The distance to the optimum is taken to be that over which the last so many tolerances were gained. */
const GAIN = 3;

/** A primal matrix, with the relative error that it leaves possible. */
type MeasuredPrimal = RecoveredPrimal & { readonly error: number };

/** A longer trail is thinned out. */
const MAX_TRAIL = 32;

/** The spectral bundle method on an eigenvalue form. */
export function bundleSteps(form: EigenvalueForm, options: BundleStepsOptions = {}): Steps<BundleOutcome> {
  return new SpectralRun(form, options).steps();
}

class SpectralRun {
  private readonly began = performance.now();
  private readonly tolerance: number;
  private readonly onSnapshot: BundleStepsOptions["onSnapshot"];
  private readonly model: SpectralModel;
  private readonly solver: BundleSolver;
  private readonly handle: FunctionHandle<unknown>;
  private readonly recovery: PrimalRecovery;
  private readonly certifier: Certifier;
  /** The best points so far, back to the last one that is `GAIN` tolerances above the present. */
  private trail: { point: Float64Array; value: number }[] = [];
  private progress: Omit<Progress, "seconds"> = {
    method: "bundle",
    iterations: 0,
    objective: Number.NaN,
    bound: Number.NaN,
    gap: Number.NaN,
  };
  private stop: StopReason | undefined;
  private primal: MeasuredPrimal | undefined;

  constructor(
    private readonly form: EigenvalueForm,
    { tolerance = DEFAULT_TOLERANCE, seed = 0, start, maxSubspaceSize, adaptiveTrace, onSnapshot }: BundleStepsOptions,
  ) {
    const { costs, lower, upper, offset, trace } = form;
    this.tolerance = tolerance;
    this.onSnapshot = onSnapshot;
    this.recovery = new PrimalRecovery(form);
    this.certifier = new Certifier(form, { seed });
    const block = formBlock(form, seed);
    const first = start?.point ?? firstPoint(form);
    const magnitude = () => (1 + Math.abs(this.progress.objective || dot(costs, first) + offset)) / this.handle.factor;
    // The loop's own stopping test tries weights so small that their primals are useless, so each is seen and the best kept.
    const onSolution = () => this.bestPrimal(this.recovery.candidates(model, this.handle.multiplier));
    const model: SpectralModel = new SpectralModel([block], {
      primal: this.recovery.kind,
      maxSubspaceSize,
      seed,
      magnitude,
      onSolution,
    });
    if (start?.factor) model.subspaces = [factorSubspace(block, start.factor, sizeLimit(block, maxSubspaceSize))];
    this.model = model;
    const settings = { proximalTerm: curvatureTerm(() => model), weightRule: spectralWeightRule };
    this.solver = new BundleSolver({ dimension: costs.length, costs, lower, upper, offset, start: first, ...settings });
    const penalty = adaptiveTrace && trace.kind === "stated" ? "adaptivePenalty" : "constantPenalty";
    const task = trace.kind === "constant" ? "objective" : penalty;
    this.handle = this.solver.addFunction({ createModel: () => model }, { name: "λmax", factor: trace.value, task });
  }

  *steps(): Steps<BundleOutcome> {
    const { solver, tolerance } = this;
    const loop = solver.steps({ tolerance: SHARES.loop * tolerance });
    let wanted = SHARES.error * tolerance;

    let certified: CertifiedPoint | undefined;
    let step = loop.next();
    for (; !step.done; step = loop.next(this.stop ?? (certified && "interrupted"))) {
      const { objective } = step.value;
      if (this.trail.length === 0) this.guessWeight();
      this.remember(solver.best());
      const primal = this.bestPrimal();
      const bound = primal?.measure.value ?? Number.NaN;
      this.progress = { ...step.value, bound, gap: relativeGap(objective, bound) };
      if (primal && primal.error <= wanted) {
        certified = yield* this.certify();
        if (this.isOptimal(certified, primal)) continue;
        // The Ritz value was too low. The centre is evaluated again, and must get better before the next proof.
        certified = undefined;
        wanted = primal.error / 2;
        solver.setCenter(solver.best().point);
      }
      this.onSnapshot?.(() => this.snapshot());
      this.stop ??= yield this.progress;
    }
    certified ??= yield* this.certify();
    // Where the penalty has grown without end, the last primal is a ray, and the one that is wanted.
    if (step.value.status === "infeasible") this.primal = undefined;
    return this.finish(
      step.value,
      certified,
      this.bestPrimal(this.recovery.candidates(this.model, this.handle.multiplier)),
    );
  }

  /** The curvature gives a far better first weight than the first subgradient does. */
  private guessWeight(): void {
    const weight = FIRST_WEIGHT * this.handle.factor * geometricMean(this.model.curvature() ?? new Float64Array(0));
    if (weight > 0 && weight < Infinity) this.solver.configure({ weight });
  }

  private snapshot(): SpectralBundleSnapshot {
    const { columns, data } = this.model.subspaces[0].factor();
    return { point: this.solver.best().point, factor: { rank: columns, values: data } };
  }

  private remember(best: { point: Float64Array; value: number }): void {
    const { trail } = this;
    if (best.value !== trail.at(-1)?.value) trail.push(best);
    const level = best.value + GAIN * this.tolerance * (1 + Math.abs(best.value));
    this.trail = trail.slice(
      Math.max(
        0,
        trail.findLastIndex(({ value }) => value >= level),
      ),
    );
    if (this.trail.length > MAX_TRAIL) this.trail = this.trail.filter((_, k) => k % 2 === 0);
  }

  /**
   * Keeps the primal that leaves the least error.
   * For the residuals r that no bound allows, the optimum is at least the primal value plus r'y*. So the error is at
   * most the gap, plus |r'y|, plus ‖r‖·‖y − y*‖. The last factor is an estimate, which a feasible primal does not need.
   */
  private bestPrimal(candidates: readonly RecoveredPrimal[] = []): MeasuredPrimal | undefined {
    const { lower, upper } = this.form;
    const { point, value } = this.solver.best();
    const far = this.trail[0]?.point ?? point;
    const distance = Math.sqrt(point.reduce((sum, entry, i) => sum + (entry - far[i]) ** 2, 0));
    const measured = [...candidates, ...(this.primal ? [this.primal] : [])].map((candidate) => {
      const { residuals, infeasibility, value: bound } = candidate.measure;
      const open = residuals.map((r, i) => (Number.isFinite(r > 0 ? lower[i] : upper[i]) ? 0 : r));
      const shift = dot(open, point);
      const doubt = Math.abs(value - bound - shift) + Math.abs(shift) + Math.sqrt(dot(open, open)) * distance;
      const error = Math.max(doubt, residualWorth(this.form, candidate.measure, point));
      return { ...candidate, error: Math.max(error / (1 + Math.abs(value)), infeasibility) };
    });
    this.primal = measured.sort((a, b) => a.error - b.error)[0];
    return this.primal;
  }

  private *certify(): Generator<Omit<Progress, "seconds">, CertifiedPoint, StopReason | undefined> {
    const { costs, offset, trace } = this.form;
    const { point, value } = this.solver.best();
    let eigenvalue = (value - dot(costs, point) - offset) / this.handle.factor;
    if (!isImposed(trace)) {
      // The proof's margin grows with its step, so the known part of the step is taken first.
      addScaled(eigenvalue, trace.direction, point);
      eigenvalue = 0;
    }
    const allowance = SHARES.proof * this.tolerance * (1 + Math.abs(value));
    const work = this.certifier.certify(point, { eigenvalue, allowance, hurry: this.stop !== undefined });
    return yield* relay(
      work,
      () => this.progress,
      (reason: StopReason | undefined) => {
        this.stop ??= reason;
        return this.stop !== undefined;
      },
    );
  }

  private isOptimal({ value, violation }: CertifiedPoint, { error, measure }: MeasuredPrimal): boolean {
    const excess = Math.max(0, value - this.solver.best().value) / (1 + Math.abs(value));
    return Math.max(error + excess, relativeGap(value, measure.value), violation) <= this.tolerance;
  }

  private finish(result: BundleResult, certified: CertifiedPoint, primal: MeasuredPrimal | undefined): BundleOutcome {
    const { iterations, oracleCalls, timings } = result;
    let status: Status = this.stop ?? (result.status === "optimal" ? "near_optimal" : result.status);
    if (primal && this.isOptimal(certified, primal)) status = "optimal";
    const seconds = (performance.now() - this.began) / 1000;
    const summary = { status, method: "bundle", iterations, oracleCalls, seconds, timings };
    return { summary, certified, factor: primal?.factor(), measure: primal?.measure, trace: this.handle.factor };
  }
}
