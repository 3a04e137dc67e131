import { InputError, relativeGap, type Status, type Steps, type StopReason } from "@minorant/core";
import { Random, type SparseMatrix } from "@minorant/matrix";
import { certifyFeasible } from "@minorant/spectral";
import { cutValue } from "../cuts/relaxation.js";
import { findCut } from "../cuts/search.js";
import { isValidCycle, reachedValue, reweighted } from "./bound.js";
import { CycleDual, type CyclePoint } from "./dual.js";
import type { MaxCutResult } from "./result.js";
import { CycleSeparator, type Factor, type OddCycle } from "./separation.js";

/** The bundle iterations between two separations. */
const ROUND = 4;
/** The violation that each edge of a cycle must earn, tried in turn. Short cycles are cheaper, and help far more. */
const LENGTH_PENALTIES = [0.05, 0.025, 0.012, 0.003, 0];
/** A separation appends at most this share of the nodes, and searches until it has done so much work. */
const APPENDED_SHARE = 0.5;
const SEPARATION_WORK = 2e7;
/** The cut and the other side of the gap are looked at again in the first round after the run has grown by this factor. */
const REVIEW_GROWTH = 1.5;
/** A run stops when a review finds no more than a tolerance of gain since the last, and it is past so many iterations. */
const PATIENCE = 100;
/** The first margin of a proof, as a share of the tolerance, and its growth from one attempt to the next. */
const MARGIN = { first: 0.05, growth: 4 };
/** The time between two reports of a search that yields often. */
const REPORT_MS = 50;

/** The best point so far, and the best cut. */
export interface TighteningSnapshot extends CyclePoint {
  readonly assignment: Int8Array;
}

interface TighteningOptions {
  readonly tolerance: number;
  readonly seed: number;
  readonly tabuMoves?: number;
  readonly resume?: TighteningSnapshot;
  readonly onSnapshot: (capture: () => TighteningSnapshot) => void;
}

/** Tightens the bound of a solved max-cut relaxation by odd-cycle inequalities, and looks for better cuts on the way. */
export class CycleTightening {
  private readonly separator: CycleSeparator;
  private readonly random: Random;
  private readonly isIntegral: boolean;
  private iterations: number;
  private oracleCalls = 0;
  /** The best Ritz estimate of the bound, and the best value reached on the other side, with its factor. */
  private estimate: number;
  private reached: { value: number; factor?: Factor };
  private cut: { value: number; sides: Int8Array };
  private stop: StopReason | undefined;

  constructor(
    private readonly weights: SparseMatrix,
    private readonly plain: MaxCutResult,
    private readonly options: TighteningOptions,
  ) {
    this.separator = new CycleSeparator(weights);
    this.random = new Random(options.seed + 2);
    this.isIntegral = weights.values.every(Number.isInteger);
    this.iterations = plain.iterations;
    this.estimate = plain.objective;
    this.cut = { value: plain.incumbent, sides: plain.assignment };
    const sides = options.resume?.assignment;
    if (options.resume) checkSnapshot(options.resume, weights.rows);
    if (sides && cutValue(weights, sides) > plain.incumbent) this.cut = { value: cutValue(weights, sides), sides };
    this.reached = { value: this.cut.value };
  }

  *steps(): Steps<MaxCutResult> {
    const { plain, weights } = this;
    const began = performance.now();
    const block = plain.duals?.semidefinite[0];
    yield* this.report();
    const canRun = plain.x && block?.kind === "factor" && !this.isDone && weights.values.some((weight) => weight !== 0);
    const dual = canRun
      ? new CycleDual(weights, this.options.resume ?? { x: plain.x, cycles: [] }, this.options.seed)
      : undefined;
    if (dual && block?.kind === "factor") yield* this.run(dual, block);
    const { x, objective, certificate, cycles } = this.prove(dual) ?? { ...plain, cycles: [] };
    const { value: bound, factor } = this.reached;
    const gap = relativeGap(objective, bound);
    const status: Status = gap <= this.options.tolerance ? "optimal" : (this.stop ?? "near_optimal");
    const duals = factor &&
      plain.duals && { ...plain.duals, semidefinite: [{ kind: "factor" as const, order: weights.rows, ...factor }] };
    const seconds = (performance.now() - began) / 1000;
    return {
      ...{ status, method: "bundle", iterations: this.iterations, oracleCalls: this.oracleCalls },
      ...{ seconds: plain.seconds + seconds, timings: { ...plain.timings, cycles: seconds } },
      ...{
        objective,
        bound,
        gap,
        x,
        certificate,
        cycles,
        duals,
        incumbent: this.cut.value,
        assignment: this.cut.sides,
      },
    };
  }

  /** Nothing is left to gain once the gap has closed, or the bound of a long run shows that the cut is the best. */
  private get isDone(): boolean {
    const { estimate, reached, cut, options } = this;
    const slack = (options.tolerance / 2) * (1 + Math.abs(estimate));
    return (
      this.stop !== undefined ||
      estimate - reached.value <= slack ||
      (this.isIntegral && this.iterations - this.plain.iterations > PATIENCE && estimate + slack < cut.value + 1)
    );
  }

  private *run(dual: CycleDual, first: Factor): Steps<void> {
    const { tolerance } = this.options;
    let factor = first;
    let review = { iterations: 0, estimate: Infinity };
    for (let done = 0; !this.isDone; ) {
      const appended = dual.revise(this.separate(factor), Math.ceil(APPENDED_SHARE * this.weights.rows));
      const loop = dual.solver.steps({ tolerance: tolerance / 10 });
      let step = loop.next();
      for (
        const before = this.iterations;
        !step.done;
        step = loop.next(step.value.iterations >= ROUND || this.isDone ? "interrupted" : undefined)
      ) {
        this.iterations = before + step.value.iterations;
        this.estimate = dual.unit * step.value.objective;
        this.options.onSnapshot(() => ({ ...dual.best(), assignment: this.cut.sides.slice() }));
        yield* this.report();
      }
      done += Math.max(1, step.value.iterations);
      this.oracleCalls += step.value.oracleCalls;
      factor = dual.factor() ?? factor;
      const isSettled = appended === 0 && step.value.status !== "interrupted";
      if (this.stop || (!isSettled && !this.isDone && done < REVIEW_GROWTH * review.iterations + 2 * ROUND)) continue;
      yield* this.review(factor);
      if (isSettled || (done > PATIENCE && relativeGap(this.estimate, review.estimate) <= tolerance)) return;
      review = { iterations: done, estimate: this.estimate };
    }
  }

  /** The violated cycles at the highest penalty that has any, the most violated first. */
  private separate(factor: Factor): OddCycle[] {
    const { separator } = this;
    separator.setFactor(factor);
    const least = this.options.tolerance / 4;
    for (const penalty of LENGTH_PENALTIES) {
      const found: { cycle: OddCycle; violation: number }[] = [];
      const limit = separator.work + SEPARATION_WORK;
      for (const node of this.random.permutation(this.weights.rows)) {
        const one = separator.search(node, penalty, least);
        if (one) found.push(one);
        if (separator.work > limit) break;
      }
      if (found.length > 0) return found.sort((a, b) => b.violation - a.violation).map(({ cycle }) => cycle);
    }
    return [];
  }

  private *review(factor: Factor): Steps<void> {
    const { weights, random, estimate, options } = this;
    const target = this.isIntegral ? Math.floor(estimate) : estimate;
    const cut = yield* this.drive(findCut(weights, factor, { target, tabuMoves: options.tabuMoves, random }));
    if (cut.value > this.cut.value) this.cut = cut;
    if (cut.value > this.reached.value) this.reached = { value: cut.value };
    const value = yield* this.drive(reachedValue(weights, this.separator, factor));
    if (value > this.reached.value) this.reached = { value, factor };
  }

  /** Raises x until its slack is known to be semidefinite, unless the plain bound is then as good. */
  private prove(dual: CycleDual | undefined) {
    if (!dual) return undefined;
    const best = dual.best();
    const { problem, offset } = reweighted(this.weights, best.cycles);
    const first = (MARGIN.first * this.options.tolerance * (dual.unit + Math.abs(this.estimate))) / best.x.length;
    for (let margin = first; ; margin *= MARGIN.growth) {
      const x = best.x.map((entry) => entry + margin);
      const objective = x.reduce((sum, entry) => sum + entry, offset);
      if (!(objective < this.plain.objective)) return undefined;
      const certificate = certifyFeasible(problem, x, { seed: this.options.seed + 3 });
      if (certificate !== "none") return { x, objective, certificate, cycles: best.cycles };
    }
  }

  private *drive<Result>(work: Generator<undefined, Result, boolean | undefined>): Steps<Result> {
    let reported = performance.now();
    for (let step = work.next(); ; step = work.next(this.stop !== undefined)) {
      if (step.done) return step.value;
      if (performance.now() - reported < REPORT_MS) continue;
      yield* this.report();
      reported = performance.now();
    }
  }

  private *report(): Steps<void> {
    const { iterations, oracleCalls, estimate: objective, reached } = this;
    const reason = yield {
      method: "bundle",
      iterations,
      oracleCalls,
      objective,
      bound: reached.value,
      gap: relativeGap(objective, reached.value),
    };
    this.stop ??= reason;
  }
}

function checkSnapshot({ x, cycles, assignment }: TighteningSnapshot, order: number): void {
  const hasSize =
    x?.length === order && assignment?.length === order && assignment.every((side) => Math.abs(side) === 1);
  if (hasSize && cycles?.every((cycle) => isValidCycle(cycle, order))) return;
  throw new InputError("The run cannot resume from this snapshot: its cycles or its cut do not fit the graph.");
}
