import { dot, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, type Random } from "@minorant/matrix";
import { type EigenvalueForm, type Factor, isImposed, restingPoint } from "../../form/form.js";
import { lagrangianValue, measureFactor, residualWorth } from "../../form/primal.js";
import { traceRay } from "../../proof/ray.js";
import { isTraceActive } from "../../proof/solution.js";
import { spreadRows } from "../factor/noise.js";
import { largestRitzValue } from "../factor/pencil.js";
import { type Precision, roundRank } from "../factor/rows.js";
import { type Assessment, type FactorSearch, type LowRankSnapshot, SLICE_WORK, SPARE_SHARE } from "../factor/search.js";
import { type Guess, writeRows } from "../factor/start.js";
import { columnSquares } from "../factor/workspace.js";
import { adaptedRank, firstRank, iterationWork } from "./columns.js";
import { Descent } from "./descent.js";
import { Face } from "./face.js";
import { diagonalOwners, eliminateFixedEntries, type FixedEntries, restoreMultipliers } from "./fixed-entries.js";
import { AugmentedLagrangian } from "./function.js";
import { findNullSpace, setNullMultipliers } from "./null-terms.js";
import { RunningMean } from "./running-mean.js";
import { type ScaledProblem, scaleProblem } from "./scaling.js";
import { balance, firstPenalty, Schedule } from "./schedule.js";

/** Single precision ends when the rows of the gradient are this short. The penalty magnifies the residuals' rounding. */
const singleNoise = (penalty: number) => 2e-7 * Math.max(20, penalty);
/** The greatest length of new columns. Later they are so short that they add no more than the residuals there are. */
const NEW_COLUMNS = 0.03;
/** Idle columns are kept at this share, times the tolerance: harmless, but clear of rounding and able to grow again. */
const LEAST_SHARE = 1e-3;
/** The shares of the tolerance that go to the null terms' multipliers, and to the margin under a stated trace bound. */
const NULL_SHARE = 0.15;
const MARGIN_SHARE = 0.4;
/** A guessed bound stays this many times above the trace, until that has grown so far that rounding hides the residuals. */
const GUESS_ROOM = 30;
const MAX_GROWTH = 1e10;

/** The method of multipliers on a factor (Burer and Monteiro, 2003), for any constraints. */
export class MultiplierMethod implements FactorSearch {
  iterations = 0;
  readonly fluctuates = true;
  private readonly face: Face | undefined;
  private readonly fixed: FixedEntries;
  private readonly problem: ScaledProblem;
  private readonly lagrangian: AugmentedLagrangian;
  private readonly schedule = new Schedule();
  private readonly centers = new RunningMean();
  private readonly tolerance: number;
  private descent: Descent;
  private residual = Infinity;
  private assessed: Factor = { rank: 0, values: new Float64Array(0) };

  constructor(
    private readonly form: EigenvalueForm,
    private readonly random: Random,
    {
      tolerance,
      rank,
      resume,
      guess = {},
    }: { guess?: Guess; tolerance: number; rank?: number; resume?: LowRankSnapshot },
  ) {
    this.tolerance = tolerance;
    // The two kinds of projection do not commute, and only the dense terms can do without a factorisation.
    this.face = findNullSpace(form).terms.length > 0 ? undefined : Face.find(form);
    this.fixed = eliminateFixedEntries(this.face?.rest ?? form);
    const owners = diagonalOwners(this.fixed.reduced);
    this.problem = scaleProblem(this.fixed.reduced, owners);
    this.lagrangian = new AugmentedLagrangian(this.problem, this.face);
    const center = this.lagrangian.vector("center");
    if (resume) {
      center.set(resume.multipliers);
      this.lagrangian.penalty = resume.parameter;
      this.iterations = resume.iterations;
      this.descent = this.load(resume.rows, resume.rank, resume.rows instanceof Float32Array ? 4 : 8);
      return;
    }
    const { norms, slackUnit, lower } = this.problem;
    center.set(lower);
    const { factor } = guess;
    // Multipliers that are far from those of a random factor would only mislead it.
    center.set(((factor && guess.point) ?? restingPoint(form)).map((y, i) => (y * norms[i]) / slackUnit));
    this.lagrangian.penalty = firstPenalty(owners.filter((owner) => owner >= 0).length / form.order);
    const width = roundRank(Math.max(rank ?? firstRank(form), factor?.rank ?? 0));
    const rows = new Float32Array(form.order * width);
    if (factor) writeRows(factor, { rows, width, random }, () => this.problem.primalUnit);
    else spreadRows(rows, 0, width, 1, random);
    this.descent = this.load(rows, width, 4);
  }

  get rank(): number {
    return this.descent.space.rank;
  }

  get iterationWork(): number {
    return iterationWork(this.form, this.rank);
  }

  advance(goal: number, limit: number): boolean {
    const { lagrangian, schedule, form } = this;
    for (let work = 0; work < SLICE_WORK && this.iterations < limit; work += this.iterationWork) {
      this.descent.step();
      if (!schedule.isDue(++this.iterations)) continue;
      const gradient = this.descent.gradientNorm;
      this.residual = lagrangian.residualNorm();
      if (!schedule.isSolved(gradient, this.residual, lagrangian.penalty * this.descent.slackSize)) continue;
      lagrangian.recenter();
      this.centers.add(lagrangian.vector("center"));
      lagrangian.penalty = schedule.nextPenalty(lagrangian.penalty);
      // Only now does y make V nearly stationary.
      if (this.iterations >= goal) return true;
      const { space, v } = this.descent;
      const isNoisy = space.size === 4 && gradient < singleNoise(lagrangian.penalty) * Math.sqrt(form.order);
      if (isNoisy) this.descent = this.load(space.view(v).slice(), space.rank, 8);
      else this.descent.refresh();
    }
    return false;
  }

  assess(): Assessment {
    const { form, problem, lagrangian } = this;
    const dimension = form.costs.length;
    const squares = this.turnToAxes();
    const { y, ritz } = this.bestMultipliers(squares);
    this.assessed = this.extractFactor();
    const measure = measureFactor(form, this.assessed);
    const reduced = form.costs.map((_, i) =>
      Math.min(form.upper[i], Math.max(form.lower[i], (y[i] * problem.slackUnit) / problem.norms[i])),
    );
    const restored = () => restoreMultipliers(this.face?.rest ?? form, this.fixed, reduced);
    let point = restored();
    const value = dot(form.costs, point) + form.offset;
    const allowance = this.tolerance * (1 + Math.abs(value));
    const ray = traceRay(form, point, measure.trace);
    const loss = Math.max(ritz, (NULL_SHARE * allowance) / ray.price);
    if (problem.nullSpace.terms.length > 0) {
      // A constraint may have become a null term only when the fixed entries were taken out of it.
      setNullMultipliers(this.fixed.reduced, problem.nullSpace, this.assessed, loss, reduced);
      point = restored();
    }
    this.face?.setMultipliers(form, this.assessed, loss, point);
    let eigenvalue = ritz + (this.face || problem.nullSpace.terms.length > 0 ? loss : 0);
    if (isImposed(form.trace)) {
      const unit = problem.slackUnit / problem.norms[dimension + 1];
      eigenvalue += y[dimension + 1] * unit;
      if (form.trace.hasInterior && !ray.direction)
        problem.lower[dimension + 1] = (-MARGIN_SHARE * allowance) / (measure.trace * unit);
    }
    const isFull = squares[squares.length - 1] > (SPARE_SHARE * measure.trace) / problem.primalUnit / squares.length;
    const priced = lagrangianValue(form, measure, point);
    const worth = residualWorth(form, measure, point);
    const primalError = Math.max(
      measure.infeasibility * (1 + Math.abs(value)),
      Math.abs(measure.value - priced),
      worth,
    );
    lagrangian.penalty *= balance(this.iterations, primalError, ritz * measure.trace);
    this.raiseGuess(squares);
    this.adaptRank(squares);
    return {
      point,
      value,
      ray,
      eigenvalue,
      measure,
      lagrangian: priced,
      worth,
      isFull,
      isRestricted: isTraceActive(form, measure),
    };
  }

  widen(rank: number): void {
    const { space, v } = this.descent;
    const rows = new Float64Array(space.order * rank);
    rows.set(space.view(v));
    const share = Math.min(NEW_COLUMNS, Math.sqrt(this.tolerance + this.residual / Math.sqrt(space.order)));
    spreadRows(rows, space.rank, rank, share * Math.sqrt(space.dot(v, v) / space.order), this.random);
    this.descent = this.load(rows, rank, space.size);
  }

  factor(): Factor {
    return this.assessed;
  }

  snapshot(): LowRankSnapshot {
    const { iterations, rank, lagrangian, descent } = this;
    const rows = descent.space.view(descent.v).slice();
    return {
      method: "lagrangian",
      iterations,
      rank,
      rows,
      parameter: lagrangian.penalty,
      multipliers: lagrangian.vector("center").slice(),
    };
  }

  /**
   * The centre, or the mean of the centres since the last assessment if its bound looks lower. Each inexact minimisation
   * leaves noise in the centre, which λmax turns into a loss and a mean cancels. V has columns of these squared lengths.
   */
  private bestMultipliers(squares: Float64Array): { y: Float64Array; ritz: number } {
    const { lagrangian, problem } = this;
    const trace = squares.reduce((sum, square) => sum + square, 0);
    const withBound = (y: Float64Array) => {
      lagrangian.vector("multipliers").set(y);
      const [gram, images] = this.descent.pencil();
      const ritz = largestRitzValue(images, gram, 1e-13, 1e4 * problem.order);
      return { y, ritz: problem.slackUnit * ritz, bound: dot(problem.costs, y) + trace * ritz };
    };
    // At a limit the last minimisation is unfinished, and its multipliers are worse than its centre.
    const last = withBound(lagrangian.vector("center").slice());
    const mean = this.centers.take();
    const averaged = mean && withBound(mean);
    return averaged && averaged.bound < last.bound ? averaged : last;
  }

  private load(rows: Float32Array | Float64Array, rank: number, size: Precision): Descent {
    const descent = new Descent(this.lagrangian, rank, size);
    descent.space.view(descent.v).set(rows);
    const squares = columnSquares(rows, rank);
    this.raiseGuess(squares);
    descent.restart(squares);
    return descent;
  }

  /** Keeps a guessed bound well above the trace of X, whose columns have these squared lengths. */
  private raiseGuess(squares: Float64Array): void {
    if (this.form.trace.kind !== "guessed") return;
    const { costs, norms } = this.problem;
    const last = costs.length - 1;
    const trace = squares.reduce((sum, square) => sum + square, 0);
    costs[last] = Math.max(costs[last], (GUESS_ROOM * Math.min(trace, MAX_GROWTH * this.form.order)) / norms[last]);
  }

  /** Rotates V so that its columns are orthogonal, the longest first. Returns their squared lengths. */
  private turnToAxes(): Float64Array {
    const { descent } = this;
    const { space } = descent;
    const { rank } = space;
    const gram = space.gram(descent.v, descent.v);
    const { values, vectors } = symmetricEigen(new DenseMatrix(rank, rank, gram));
    const rotation = new Float64Array(rank * rank);
    for (let k = 0; k < rank; k++)
      for (let c = 0; c < rank; c++) rotation[k * rank + c] = vectors.data[(rank - 1 - c) * rank + k];
    space.rotate(descent.v, rotation, descent.spare);
    [descent.v, descent.spare] = [descent.spare, descent.v];
    const mean = values.reduce((sum, value) => sum + value, 0) / rank;
    const squares = space.lengthenColumns(descent.v, LEAST_SHARE * this.tolerance * mean);
    this.lagrangian.projectPoint(descent.v);
    return squares;
  }

  private adaptRank(squares: Float64Array): void {
    const { space } = this.descent;
    const rank = adaptedRank(this.form, squares, this.residual / Math.sqrt(space.order));
    if (rank > space.rank) this.widen(rank);
    else if (rank === space.rank) this.descent.restart(squares);
    else this.narrow(rank);
  }

  /** Keeps the first columns. */
  private narrow(rank: number): void {
    const { space, v } = this.descent;
    const rows = space.view(v).slice();
    for (let i = 1; i < space.order; i++) rows.copyWithin(i * rank, i * space.rank, i * space.rank + rank);
    this.descent = this.load(rows.subarray(0, space.order * rank), rank, space.size);
  }

  private extractFactor(): Factor {
    const { order, rank } = this.descent.space;
    const rows = this.descent.space.view(this.descent.v);
    const unit = Math.sqrt(this.problem.primalUnit);
    const values = new Float64Array(rows.length);
    for (let i = 0; i < order; i++) for (let c = 0; c < rank; c++) values[c * order + i] = unit * rows[i * rank + c];
    return { rank, values };
  }
}
