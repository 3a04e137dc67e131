import type { Subproblem, SubproblemSolution } from "../subproblem.js";
import { type Column, ColumnStore, METRIC, ROW } from "./columns.js";
import { DualProblem } from "./dual-problem.js";
import { ClippedStep } from "./step.js";
import { WorkingSet } from "./working-set.js";

/** The rounding error of value + column'd, relative to the sizes of its terms. */
const NOISE = 2e-15;
/** How far a row may be violated, relative to the sizes of its terms. */
const ROW_TOLERANCE = 1e-13;
/** Rows whose multipliers cancel to this share of their size have no common point. */
const CANCELLATION = 1e-11;
/** A residual this far below its tolerance is left alone. Refining it further would end in slow subnormal numbers. */
const NEGLIGIBLE = 1e-9;
/** A full pricing keeps this many of the most violated columns, and only those are priced until they are satisfied. */
const SHORTLIST = 32;
/** So many blocks get a new column at once. */
const ENTRANTS = 16;

/**
 * Minimises the dual of the subproblem, a piecewise quadratic function on a product of simplices.
 * Each step is Newton's on the working set and the free coordinates, with an exact line search across the bounds.
 * A column leaves when its multiplier reaches zero, and one enters when the working set is solved.
 */
export class ActiveSetMethod {
  private readonly store: ColumnStore;
  private readonly dual: DualProblem;
  private readonly set: WorkingSet;
  private readonly primal: ClippedStep;
  private diagonal: Float64Array | undefined | null = null;
  private shortlist: Column[] = [];
  private residuals = new Float64Array(0);
  private direction = new Float64Array(0);
  /** The duality gap that is good enough. */
  private tolerance = 0;

  constructor(readonly dimension: number) {
    this.store = new ColumnStore(dimension);
    this.dual = new DualProblem(this.store);
    this.set = new WorkingSet(this.store);
    this.primal = new ClippedStep(this.store);
  }

  solve(problem: Subproblem): SubproblemSolution {
    this.start(problem);
    const { set, dual } = this;
    const maxSteps = 200 + 20 * (dual.columns.length + (problem.bounds ? Math.min(this.dimension, 500) : 0));
    let status: SubproblemSolution["status"] = "stalled";
    let steps = 0;
    // Steps in a row that have changed neither set. The first should have been exact.
    let refinements = 0;
    let idleEntries = 0;
    let error = this.measure(problem);
    for (; steps < maxSteps; steps++) {
      if (error > 1 && refinements === 3 && set.age > 0) {
        set.refactor();
        error = this.measure(problem);
        refinements = 0;
      }
      if (error <= 1 || refinements >= 6) {
        if (idleEntries++ === 3) break;
        if (!this.enter(problem)) {
          if (this.reform(problem)) {
            error = this.measure(problem);
            refinements = idleEntries = 0;
            continue;
          }
          if (error <= 1) status = "solved";
          break;
        }
        refinements = 0;
      }
      const outcome = this.newtonStep(problem);
      if (outcome === "unbounded" || (!dual.admitsZero && this.rowsCancel(problem))) {
        status = dual.admitsZero ? "stalled" : "infeasible";
        break;
      }
      if (outcome !== "idle") idleEntries = 0;
      const flipped = this.clip();
      refinements = outcome === "blocked" || flipped ? 0 : refinements + 1;
      error = this.measure(problem);
    }
    if (status === "stalled") this.reform(problem);
    return this.solution(problem, status, steps);
  }

  /** Forms the aggregate anew if rounding has parted it from the multipliers, since a proof of optimality rests on it. */
  private reform(problem: Subproblem): boolean {
    const active = [...this.set.references, ...this.set.members];
    if (!this.primal.hasDrifted(active)) return false;
    this.primal.start(active, problem);
    this.clip();
    return true;
  }

  /** Carries the working set over to the new subproblem. */
  private start(problem: Subproblem): void {
    const { store, dual, set, primal } = this;
    dual.load(problem);
    const active = dual.columns.filter((column) => column.multiplier !== 0 || column.owner === METRIC);
    const stays = (column: Column) =>
      column.round === store.round && (column.multiplier !== 0 || column.owner === METRIC);
    const { diagonal } = problem.metric;
    const leaving = [...set.members, ...set.references].filter((column) => !stays(column));
    const fresh =
      dual.renumbered ||
      diagonal !== this.diagonal ||
      set.references.length !== dual.leaders.length ||
      leaving.length > 8 + (set.members.length + set.references.length) / 2;
    if (diagonal !== this.diagonal) {
      this.diagonal = diagonal;
      primal.setDiagonal(diagonal);
      set.scale.set(primal.inverseDiagonal);
    }
    if (fresh) set.restart(dual.leaders);
    else for (const column of leaving) if (!set.remove(column)) set.replaceReference(dual.leaders[column.owner]);
    store.sweep(dual.columns.length);
    primal.start(active, problem);
    this.clip();
    for (const column of active) if (!column.working) set.add(column);
    if (fresh) set.age = 0;
    this.shortlist = dual.newcomers;
    if (this.residuals.length < dual.columns.length) {
      this.residuals = new Float64Array(2 * dual.columns.length);
      this.direction = new Float64Array(2 * dual.columns.length);
    }
  }

  private clip(): boolean {
    const flipped = this.primal.clip(this.set.scale);
    if (flipped.length > 0) this.set.flip(flipped, this.primal.inverseDiagonal);
    return flipped.length > 0;
  }

  /** How far a column lies above its reference at the step. Both `product`s must be current. */
  private excess(column: Column, weight: number): number {
    const { owner, value, product } = column;
    if (owner === METRIC) return product - column.multiplier / weight;
    if (owner === ROW) return value + product;
    const reference = this.set.references[owner];
    return value - reference.value + (product - reference.product);
  }

  /** The excess that counts as zero. */
  private slack(column: Column, { blocks, weight }: Subproblem): number {
    const { owner } = column;
    const size = Math.abs(column.value) + column.norm * this.primal.length;
    if (owner === ROW) return ROW_TOLERANCE * size + NOISE * column.norm * this.primal.reach;
    if (owner === METRIC) return NOISE * size + 1e-3 * Math.sqrt(this.tolerance / weight);
    const referenceSize = this.set.references[owner].norm * this.primal.length;
    return NOISE * (size + referenceSize) + this.tolerance / (blocks.length * blocks[owner].trace);
  }

  /** Computes the members' excesses, and returns the largest in units of what counts as zero. */
  private measure(problem: Subproblem): number {
    const { set, primal } = this;
    const { weight, tolerance } = problem;
    let descent = problem.centerValue - primal.slope;
    for (const { multiplier, value } of set.references) descent -= multiplier * value;
    for (const { multiplier, value, owner } of set.members) {
      descent -= multiplier * (owner === METRIC ? -multiplier / weight : value);
    }
    this.tolerance = tolerance.absolute + tolerance.relative * Math.max(descent, 0);
    this.store.products(set.support, primal.step);
    let error = 0;
    for (let j = 0; j < set.members.length; j++) {
      const excess = this.excess(set.members[j], weight);
      // A tenth of what an entering column needs, so that its excess leads the next direction.
      const size = excess === 0 ? 0 : (10 * Math.abs(excess)) / this.slack(set.members[j], problem);
      this.residuals[j] = size > NEGLIGIBLE ? excess : 0;
      error = Math.max(error, size);
    }
    return error;
  }

  /** Adds the most violated columns to the working set, if there are any. */
  private enter(problem: Subproblem): boolean {
    const { set } = this;
    let violated = this.price(this.shortlist, problem);
    if (violated.length === 0) {
      violated = this.price(this.dual.columns, problem);
      this.shortlist = violated.slice(0, SHORTLIST + problem.blocks.length);
    }
    const entrants: Column[] = [];
    // Members beyond the dimension are dependent, and each would take a step to leave again.
    const room = Math.min(ENTRANTS, Math.max(this.dimension - set.members.length, 1));
    for (const column of violated) {
      if (entrants.length === room) break;
      if (entrants.some(({ owner }) => owner === column.owner)) continue;
      this.residuals[set.members.length + entrants.length] = this.excess(column, problem.weight);
      entrants.push(column);
    }
    for (const column of entrants) set.add(column);
    return entrants.length > 0;
  }

  /** The violated ones among the columns outside the working set, the worst first. */
  private price(columns: readonly Column[], problem: Subproblem): Column[] {
    const outside = columns.filter((column) => !column.working);
    if (outside.length === 0) return outside;
    this.store.products(this.set.references, this.primal.step);
    this.store.products(outside, this.primal.step);
    const violated: Column[] = [];
    for (const column of outside) {
      const excess = this.excess(column, problem.weight);
      if (excess <= 0 || excess <= this.slack(column, problem)) continue;
      column.coefficient = excess * (column.owner === ROW ? 1 / column.norm : problem.blocks[column.owner].trace);
      violated.push(column);
    }
    return violated.sort((a, b) => b.coefficient - a.coefficient);
  }

  private newtonStep({ weight }: Subproblem): "full" | "blocked" | "idle" | "unbounded" {
    const { set, residuals, direction } = this;
    for (;;) {
      const { members, references, support } = set;
      set.solve(residuals, direction);
      let slope = 0;
      let curvature = 0;
      for (const column of support) column.coefficient = 0;
      for (let j = 0; j < members.length; j++) {
        const move = weight * direction[j];
        const { owner } = members[j];
        members[j].coefficient = move;
        if (owner >= 0) references[owner].coefficient -= move;
        if (owner === METRIC) curvature += (move * move) / weight;
        slope -= move * residuals[j];
      }
      let limit = Infinity;
      let blocker: Column | undefined;
      for (const column of support) {
        if (column.owner === METRIC || column.multiplier >= -column.coefficient * limit || column.coefficient >= 0)
          continue;
        limit = column.multiplier / -column.coefficient;
        blocker = column;
      }
      const p = blocker && limit === 0 ? members.indexOf(blocker) : -1;
      if (blocker && p >= 0) {
        // A member that would go negative at once leaves, and the other residuals still hold.
        residuals.copyWithin(p, p + 1, members.length);
        set.remove(blocker);
        continue;
      }
      if (!(slope < 0)) return "idle";
      const t = this.primal.advance(support, slope, curvature, limit);
      if (!Number.isFinite(t)) {
        // The direction is then the proof that the rows have no common point.
        if (!this.dual.admitsZero) for (const column of members) column.multiplier = column.coefficient;
        return "unbounded";
      }
      for (const column of support) {
        column.multiplier += t * column.coefficient;
        if (column.multiplier < 0 && column.owner !== METRIC) column.multiplier = 0;
      }
      if (!blocker || t < limit) return "full";
      blocker.multiplier = 0;
      set.remove(blocker);
      if (!this.shortlist.includes(blocker)) this.shortlist.push(blocker);
      return "blocked";
    }
  }

  /** Whether the rows' multipliers have grown far beyond the step that they produce. */
  private rowsCancel({ weight }: Subproblem): boolean {
    let size = 0;
    let gain = 0;
    for (const { multiplier, norm, value, owner } of this.set.members) {
      if (owner !== ROW || norm === 0) continue;
      size += multiplier * norm;
      gain = Math.max(gain, Math.abs(value) / norm);
    }
    return CANCELLATION * size > weight * (this.primal.length + gain);
  }

  private solution(problem: Subproblem, status: SubproblemSolution["status"], iterations: number): SubproblemSolution {
    const { store, set, primal, dual } = this;
    // Otherwise the last pricing has left the products current.
    if (status !== "solved") store.products(set.members, primal.step);
    store.products(set.references, primal.step);
    return {
      status,
      step: store.view(primal.step).slice(),
      ...dual.blockMultipliers(problem.blocks),
      boundMultipliers: primal.boundMultipliers(set.scale),
      rowMultipliers: dual.rowMultipliers(),
      iterations,
    };
  }
}
