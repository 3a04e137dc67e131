import {
  type RunOptions,
  type RunSummary,
  relativeGap,
  type Status,
  type Steps,
  type StopReason,
} from "@minorant/core";
import { checkFinite } from "./checks.js";

/**
 * The outcome of a Lagrangian relaxation of a minimisation. `optimal` speaks of the relaxation: a fractional solution
 * has shown that no multipliers give a bound better by more than the tolerance. The problem itself is solved if `gap` is 0.
 */
export interface LagrangianResult extends RunSummary {
  /** The dual function of the whole problem at `multipliers`, less its rounding error. It holds at every status. */
  readonly bound: number;
  readonly multipliers: Float64Array;
  /** The best solution found. It has been checked against the instance. */
  readonly solution?: Int32Array;
  /** The cost of `solution`, or NaN. */
  readonly incumbent: number;
  /** (incumbent − bound) / (1 + |bound|). */
  readonly gap: number;
  readonly oracleCalls: number;
}

/** A value of the dual function, as a sum of `terms` numbers whose absolute values add up to `magnitude`. */
export interface DualValue {
  readonly value: number;
  readonly terms: number;
  readonly magnitude: number;
}

/** The value less a bound on its rounding error. */
export function safeValue({ value, terms, magnitude }: DualValue): number {
  return value - terms * Number.EPSILON * magnitude;
}

/** Multipliers and a solution, from a result or from anywhere else. */
export type LagrangianClaim = Pick<LagrangianResult, "multipliers" | "solution">;

export interface LagrangianOptions extends RunOptions {
  /** Multipliers and a solution to start from, such as an earlier result. Both are evaluated anew. */
  readonly resume?: LagrangianClaim;
  /** Called between steps. `capture` gives the best multipliers and solution so far, also after the run has ended. */
  readonly onSnapshot?: (capture: () => LagrangianClaim) => void;
}

export interface LagrangianValues {
  /** The bound that the multipliers prove. It is Infinity if they, or the instance itself, show that there is no solution. */
  readonly bound: number;
  /** The cost of the solution: Infinity if it is not feasible, and NaN if there is none. */
  readonly incumbent: number;
}

const DEFAULT_TOLERANCE = 1e-6;
/** A fractional solution may miss a row by this much. The rows have coefficients 1 and sides 1 or 2. */
export const FEASIBILITY = 1e-6;

/** What one run has established, and how much work that took. All its stages report through it. */
export class LagrangianRun {
  readonly tolerance: number;
  bound = -Infinity;
  multipliers: Float64Array;
  incumbent = Infinity;
  solution: Int32Array | undefined;
  /** The least cost of a fractional solution, which no bound can exceed. */
  ceiling = Infinity;
  oracleCalls = 0;
  /** Once it is set, each stage returns as soon as it can. */
  stop: StopReason | undefined;
  private iterations = 0;
  private readonly methods = new Set(["bundle"]);
  private readonly timings: Record<string, number> = {};
  private readonly began = performance.now();

  /** `costOf` checks a solution against the instance, and gives Infinity if it is not feasible. */
  constructor(
    dimension: number,
    private readonly costOf: (solution: Int32Array) => number,
    private readonly options: LagrangianOptions = {},
  ) {
    const { resume } = options;
    if (resume) checkFinite("multipliers", resume.multipliers, dimension);
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    this.multipliers = resume?.multipliers.slice() ?? new Float64Array(dimension);
    if (resume?.solution) this.offerSolution(Int32Array.from(resume.solution));
  }

  /** The tolerance in units of cost. */
  get slack(): number {
    return this.tolerance * (1 + (Number.isFinite(this.bound) ? Math.abs(this.bound) : 0));
  }

  get isSolved(): boolean {
    return this.ceiling - this.bound <= this.slack;
  }

  /** Whether the work on the bound is over. */
  get isDone(): boolean {
    return this.isSolved || this.stop !== undefined;
  }

  /** Whether no solution can beat the incumbent, given that all costs are multiples of `unit`, which may be 0. */
  isTight(unit: number): boolean {
    return this.incumbent - this.bound <= this.slack || this.incumbent - unit < this.bound;
  }

  offerBound(dual: DualValue, multipliers: Float64Array): void {
    const safe = safeValue(dual);
    if (!(safe > this.bound)) return;
    this.bound = safe;
    this.multipliers = multipliers.slice();
  }

  offerCeiling(cost: number): void {
    if (cost < this.ceiling) this.ceiling = cost;
  }

  /** The solution must not change afterwards. */
  offerSolution(solution: Int32Array): void {
    const cost = this.costOf(solution);
    if (!(cost < this.incumbent)) return;
    this.incumbent = cost;
    this.solution = solution;
    this.offerCeiling(cost);
  }

  /** Reports the progress. Returns whether the run has to stop. */
  *pause(): Steps<boolean> {
    const { iterations, oracleCalls, bound, incumbent } = this;
    const other = Number.isFinite(incumbent) ? incumbent : Number.NaN;
    const method = [...this.methods].join("+");
    this.options.onSnapshot?.(() => ({ multipliers: this.multipliers.slice(), solution: this.solution?.slice() }));
    this.stop ??= yield {
      method,
      iterations,
      oracleCalls,
      objective: bound,
      bound: other,
      gap: relativeGap(bound, other),
    };
    return this.stop !== undefined;
  }

  /** Runs a solver, counts its iterations, and reports this run's figures in place of its own. */
  *follow<Result>(
    method: string,
    steps: Steps<Result>,
    interrupts: (iterations: number) => boolean = () => false,
  ): Steps<Result> {
    this.methods.add(method);
    const before = this.iterations;
    for (let step = steps.next(); ; ) {
      if (step.done) return step.value;
      const { iterations } = step.value;
      this.iterations = before + iterations;
      yield* this.pause();
      step = steps.next(this.stop ?? (interrupts(iterations) ? "interrupted" : undefined));
    }
  }

  /** Runs a stage, and adds its duration to the timings. */
  *time<Result>(stage: string, steps: Steps<Result>): Steps<Result> {
    const began = performance.now();
    const result = yield* steps;
    this.timings[stage] = (this.timings[stage] ?? 0) + (performance.now() - began) / 1000;
    return result;
  }

  /** `otherwise` is the status of a run that was neither solved nor stopped. */
  result(otherwise: Status): LagrangianResult {
    const { multipliers, solution, iterations, oracleCalls, timings } = this;
    const incumbent = solution === undefined ? Number.NaN : this.incumbent;
    const isInfeasible = otherwise === "infeasible";
    const bound = isInfeasible ? Infinity : Math.min(this.bound, this.incumbent);
    return {
      status: isInfeasible ? otherwise : this.isSolved ? "optimal" : (this.stop ?? otherwise),
      method: [...this.methods].join("+"),
      bound,
      multipliers,
      ...(solution !== undefined && { solution }),
      incumbent,
      gap: relativeGap(bound, incumbent),
      iterations,
      oracleCalls,
      seconds: (performance.now() - this.began) / 1000,
      timings,
    };
  }
}

/** 1 if all costs are whole numbers, and otherwise 0. */
export function costUnit(costs: Float64Array): number {
  return costs.every(Number.isInteger) ? 1 : 0;
}
