import { BundleSolver, type FunctionHandle, type OracleResult } from "@minorant/bundle";
import type { Status, Steps } from "@minorant/core";
import type { AssignmentInstance } from "@minorant/formats";
import { FEASIBILITY, type LagrangianRun } from "../run.js";
import { dualValue, knapsacksOf } from "./instance.js";
import type { Knapsack } from "./knapsack.js";

/** The bundle method's own test ends a run at this share of the tolerance, unless a fractional solution comes first. */
const TOLERANCE_SHARE = 1e-3;
/** Below this the test would wait for a descent that rounding hides. */
const LEAST_TOLERANCE = 1e-11;
/** Iterations between two looks at the fractional solution. */
const CHECK_INTERVAL = 5;

/**
 * L(y) = Σ yⱼ − Σᵢ max { Σ (yⱼ − cᵢⱼ) xⱼ : x fits agent i }. Each knapsack has a cutting model of its own, so the
 * model knows every combination of the packings seen so far, and the subgradients are sparse.
 */
export class AssignmentDual {
  private readonly solver: BundleSolver;
  private readonly handles: FunctionHandle[] = [];
  private readonly profits: Float64Array;
  /** The greatest profit of each knapsack at the point where it was solved last. */
  private readonly limits: number[] = [];

  constructor(
    private readonly instance: AssignmentInstance,
    start: Float64Array,
    private readonly run: LagrangianRun,
  ) {
    const { jobs } = instance;
    this.profits = new Float64Array(jobs);
    this.solver = new BundleSolver({ dimension: jobs, start, costs: -1, sumBundle: false, proximalTerm: "identity" });
    for (const [i, knapsack] of knapsacksOf(instance).entries()) {
      this.handles.push(this.solver.addFunction({ evaluate: (y) => this.evaluate(i, knapsack, y) }));
    }
  }

  /** Raises the bound until the run is done, or until it exceeds `limit`, which no assignment costs more than. */
  *maximize(limit: number): Steps<Status> {
    const { run } = this;
    const isOver = (iterations: number) => {
      if (iterations % CHECK_INTERVAL === 0) this.offerFractionalSolution();
      return run.isSolved || run.bound > limit;
    };
    const tolerance = TOLERANCE_SHARE * Math.min(run.tolerance, FEASIBILITY);
    const steps = this.solver.steps({ tolerance: Math.max(tolerance, LEAST_TOLERANCE) });
    const { status } = yield* run.follow("bundle", steps, isOver);
    if (run.bound > limit) return "infeasible";
    this.offerFractionalSolution();
    return status === "optimal" || status === "near_optimal" ? "near_optimal" : "numerical_failure";
  }

  /** The share of each job that each agent has in the aggregate of its packings, by agent. */
  shares(): Float64Array[] {
    return this.handles.map((handle) => handle.aggregate()?.subgradient ?? new Float64Array(this.instance.jobs));
  }

  /** The solver asks the agents in order, so the last one completes L(y). */
  private evaluate(agent: number, knapsack: Knapsack, y: Float64Array): OracleResult {
    const { agents, jobs, costs } = this.instance;
    const { profits } = this;
    for (let j = 0; j < jobs; j++) profits[j] = y[j] - costs[agent * jobs + j];
    const { items, profit, limit } = knapsack.solve(profits);
    this.limits[agent] = limit;
    if (agent === agents - 1) {
      this.run.offerBound(dualValue(y, this.limits), y);
      this.run.oracleCalls++;
    }
    return { value: profit, subgradient: { indices: items, values: new Float64Array(items.length).fill(1) } };
  }

  /** The aggregates are mixtures of packings. If they give out each job once, their cost is a ceiling on L. */
  private offerFractionalSolution(): void {
    const { jobs, costs } = this.instance;
    const { run } = this;
    if (!(this.solver.report().aggregateNorm <= Math.sqrt(jobs) * FEASIBILITY)) return;
    const excess = new Float64Array(jobs).fill(-1);
    let cost = 0;
    for (const [i, shares] of this.shares().entries()) {
      for (let j = 0; j < jobs; j++) {
        excess[j] += shares[j];
        cost += shares[j] * costs[i * jobs + j];
      }
    }
    if (excess.some((error) => Math.abs(error) > FEASIBILITY)) return;
    // What is left of the violation is charged at the multipliers, which are the rates of change of the optimum.
    run.offerCeiling(excess.reduce((sum, error, j) => sum + Math.abs(error * run.multipliers[j]), cost));
  }
}
