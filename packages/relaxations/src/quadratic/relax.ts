import {
  type Certificate,
  DimensionError,
  type RunOptions,
  type RunSummary,
  relativeGap,
  runSteps,
  runStepsAsync,
  type Status,
  type Steps,
  type StopReason,
  warnOfMistypes,
} from "@minorant/core";
import { Random } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import { type DualBound, proveBound } from "./bound.js";
import { cutBlocks } from "./cuts.js";
import { QuadraticDual } from "./dual.js";
import { buildLagrangian, type Lagrangian } from "./lagrangian.js";
import { isFeasible, type QuadraticProgram, readProgram, sizeOver, valueAt } from "./program.js";
import { LocalSearch } from "./search.js";

const OPTIONS = ["resume", "onSnapshot"];

/** Multipliers and a point, from a result or from anywhere else. */
export interface QuadraticClaim {
  readonly multipliers: Float64Array;
  /** It meets the bounds and the integrality exactly, and each row within 1e-7 times 1 + |side|. */
  readonly solution?: Float64Array;
}

/** The default tolerance is 1e-6. */
export interface QuadraticOptions extends RunOptions {
  /** Multipliers and a point to start from, such as an earlier result. Both are evaluated anew. */
  readonly resume?: QuadraticClaim;
  /** Called between steps. `capture` gives the best multipliers and point so far, also after the run has ended. */
  readonly onSnapshot?: (capture: () => QuadraticClaim) => void;
}

/** `optimal` speaks of the dual: its value is within the tolerance of the best. The problem itself is solved if `gap` is 0. */
export interface QuadraticResult extends RunSummary, QuadraticClaim {
  /** No feasible point is better: a lower bound for a minimisation, and an upper one for a maximisation. It holds at every status. */
  readonly bound: number;
  readonly certificate: Certificate;
  /** The value of `solution`, or NaN. */
  readonly incumbent: number;
  /** |incumbent − bound| / (1 + |bound|). */
  readonly gap: number;
  readonly oracleCalls: number;
}

const DEFAULT_TOLERANCE = 1e-6;
/** The shares of the tolerance for the bundle method and for the margin of the proof. */
const SHARES = { loop: 0.5, proof: 0.1 };
/** The multiplications and the starts of a search during the run, and of the one at its end. */
const EFFORT = { during: { work: 2e6, starts: 3 }, last: { work: 4e7, starts: 400 } };
/** The first search comes after so many iterations, and the next each time that their number has doubled. */
const FIRST_SEARCH = 8;
/** Every other start is the best point, with this share of its entries taken from a new sample. */
const MUTATION = 0.15;
/** A soft penalty lets the objective lead, and a firm one stays near the sample, so the starts try all up to this. */
const MAX_FIRMNESS = 300;

/**
 * The Lagrangian dual of a quadratic program that need not be convex, and a good feasible point. The rows and the
 * constraints (x − lower)(x − upper) ≤ 0 are relaxed, which are equations for binary variables.
 */
export function relaxQuadratic(problem: ConicProblem, options: QuadraticOptions = {}): QuadraticResult {
  return warnOfMistypes(runSteps(new QuadraticRun(problem, options).steps(), options), options, OPTIONS);
}

/** As `relaxQuadratic`, but lets the event loop run. */
export async function relaxQuadraticAsync(
  problem: ConicProblem,
  options: QuadraticOptions = {},
): Promise<QuadraticResult> {
  return warnOfMistypes(await runStepsAsync(new QuadraticRun(problem, options).steps(), options), options, OPTIONS);
}

/** A program with its Lagrangian, which is left out where bounds cross. */
export function prepare(
  problem: ConicProblem,
  claim?: QuadraticClaim,
): { program: QuadraticProgram; lagrangian?: Lagrangian } {
  const program = readProgram(problem);
  const { lower, upper, rows } = program;
  if (lower.some((bound, j) => bound > upper[j]) || rows.some((row) => row.lower > row.upper)) return { program };
  const lagrangian = buildLagrangian(program, (j) => problem.variableNames?.[j] ?? `${j}`);
  if (
    claim &&
    (claim.multipliers?.length !== lagrangian.lower.length || (claim.solution ?? lower).length !== lower.length)
  ) {
    throw new DimensionError(`This problem has ${lagrangian.lower.length} multipliers and ${lower.length} variables.`);
  }
  return { program, lagrangian };
}

/** No point of the box has a lower value, so a dual value below it proves that the rows cannot be met. */
export function floorOf({ objective, lower, upper }: QuadraticProgram): number {
  const size = sizeOver(
    objective,
    lower.map((bound, j) => Math.max(Math.abs(bound), Math.abs(upper[j]))),
  );
  return Number.isNaN(size) ? -Infinity : -2 * size - 1;
}

/** It works on the maximisation throughout, and turns the signs at the end. */
class QuadraticRun {
  private readonly began = performance.now();
  private readonly program: QuadraticProgram;
  private readonly lagrangian: Lagrangian | undefined;
  private readonly random: Random;
  private readonly search: LocalSearch;
  private best: { value: number; point?: Float64Array } = { value: -Infinity };
  private state = { iterations: 0, oracleCalls: 0, estimate: Infinity };
  private stop: StopReason | undefined;

  constructor(
    problem: ConicProblem,
    private readonly options: QuadraticOptions,
  ) {
    ({ program: this.program, lagrangian: this.lagrangian } = prepare(problem, options.resume));
    this.random = new Random(options.seed ?? 0);
    this.search = new LocalSearch(this.program);
    const given = options.resume?.solution;
    if (given && isFeasible(this.program, given)) this.offer(given.slice());
  }

  *steps(): Steps<QuadraticResult> {
    const { program, lagrangian, options } = this;
    const { tolerance = DEFAULT_TOLERANCE, seed = 0 } = options;
    if (!lagrangian)
      return this.result("infeasible", { multipliers: new Float64Array(0), value: -Infinity, certificate: "proven" });
    const dual = new QuadraticDual(program, lagrangian, { seed, start: options.resume?.multipliers });
    const floor = floorOf(program);
    const loop = dual.solver.steps({ tolerance: SHARES.loop * tolerance });
    const isSettled = () =>
      this.state.estimate < 2 * floor ||
      this.state.estimate - this.best.value <= SHARES.loop * tolerance * (1 + Math.abs(this.state.estimate));
    let step = loop.next();
    for (
      let next = FIRST_SEARCH;
      !step.done;
      step = loop.next(this.stop ?? (isSettled() ? "interrupted" : undefined))
    ) {
      const { iterations, oracleCalls = 0, objective } = step.value;
      this.state = { iterations, oracleCalls, estimate: objective };
      options.onSnapshot?.(() => ({ multipliers: dual.solver.best().point, solution: this.best.point?.slice() }));
      yield* this.report();
      if (iterations < next) continue;
      next *= 2;
      yield* this.explore(dual, EFFORT.during);
    }
    const { status, value } = step.value;
    // The multipliers have no feasible point where the objective has no bound along some linear variables.
    if (status === "infeasible")
      return this.result("dual_infeasible", { multipliers: dual.center().point, value: Infinity, certificate: "none" });
    const { point, eigenvalues } = dual.center();
    const proven = proveBound(
      program,
      lagrangian,
      point,
      eigenvalues,
      SHARES.proof * tolerance * (1 + Math.abs(value)),
    );
    if (proven.value < floor) return this.result("infeasible", { ...proven, value: -Infinity });
    yield* this.explore(dual, isSettled() ? EFFORT.during : EFFORT.last);
    if (!this.stop && !isSettled()) yield* this.cut(lagrangian, dual);
    const isOptimal =
      relativeGap(proven.value, this.best.value) <= tolerance ||
      (status === "optimal" && relativeGap(proven.value, value) <= (1 - SHARES.loop) * tolerance);
    const isNear = status === "optimal" || status === "near_optimal" || isSettled();
    return this.result(isOptimal ? "optimal" : (this.stop ?? (isNear ? "near_optimal" : "numerical_failure")), proven);
  }

  /** Searches from the primal's mean, and then from its samples. A run that has been stopped makes only the first start. */
  private *explore(dual: QuadraticDual, { work, starts }: { work: number; starts: number }): Steps<void> {
    const { search, random } = this;
    const sample = dual.sampler();
    const limit = search.work + work;
    for (let start = 0; start < starts && search.work < limit; start++) {
      const drawn = sample(start === 0 ? undefined : random);
      const { point } = this.best;
      const mixed =
        point && start > 0 && start % 2 === 0
          ? drawn.map((entry, j) => (random.uniform(0, 1) < MUTATION ? entry : point[j]))
          : drawn;
      this.offer(search.improve(mixed, MAX_FIRMNESS ** random.uniform(0, Math.min(start, 1)), limit));
      yield* this.report();
      if (this.stop) return;
    }
  }

  private *cut(lagrangian: Lagrangian, dual: QuadraticDual): Steps<void> {
    if (!this.best.point) return;
    const search = cutBlocks(lagrangian, dual.factors(), this.best.point.slice(), this.random);
    let step = search.next();
    for (; !step.done; step = search.next(this.stop !== undefined)) yield* this.report();
    if (isFeasible(this.program, step.value)) this.offer(step.value);
  }

  private offer(point: Float64Array | undefined): void {
    const value = point ? valueAt(this.program.objective, point) : -Infinity;
    if (value > this.best.value) this.best = { value, point };
  }

  private *report(): Steps<void> {
    const { iterations, oracleCalls, estimate } = this.state;
    const [objective, bound] = [this.program.sign * estimate, this.incumbent];
    const reason = yield {
      method: "bundle",
      iterations,
      oracleCalls,
      objective,
      bound,
      gap: relativeGap(objective, bound),
    };
    this.stop ??= reason;
  }

  private get incumbent(): number {
    return this.best.point ? this.program.sign * this.best.value : Number.NaN;
  }

  private result(status: Status, { multipliers, value, certificate }: DualBound): QuadraticResult {
    const { iterations, oracleCalls } = this.state;
    const { incumbent } = this;
    const bound = this.program.sign * value;
    const summary = {
      status,
      method: "bundle",
      iterations,
      oracleCalls,
      seconds: (performance.now() - this.began) / 1000,
    };
    return {
      ...summary,
      bound,
      certificate,
      multipliers,
      solution: this.best.point,
      incumbent,
      gap: relativeGap(bound, incumbent),
    };
  }
}
