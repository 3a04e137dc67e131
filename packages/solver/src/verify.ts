import { type Certificate, DimensionError, relativeGap } from "@minorant/core";
import {
  type Check,
  type CheckOptions,
  type ConicProblem,
  checkDualRay,
  checkRay,
  checkSolution,
  createProblem,
  type Duals,
  fixLogic,
  hasLogic,
  NonconvexError,
  type ProblemInput,
  relaxLogic,
  repairConvexity,
  requireConvex,
  type Solution,
  type Verification,
} from "@minorant/problem";
import { certifyFeasible } from "@minorant/spectral";

/** What a solution claims, and its evidence. */
export type Claim = Pick<Solution, "status"> & Partial<Solution>;

const DEFAULT_TOLERANCE = 1e-6;
/** The stated objective is a sum over the stated point, so only the order of the terms may differ. */
const OBJECTIVE_TOLERANCE = 1e-9;

/** Checks a solution against its problem, without solving it. The tolerance is relative, and 1e-6 by default. */
export function verify(input: ProblemInput, solution: Claim, options: CheckOptions = {}): Verification {
  const { problem, warnings } = asSolved(createProblem(input));
  const verifier = new Verifier(problem, options.tolerance ?? DEFAULT_TOLERANCE);
  if (warnings.length > 0) verifier.unchecked.push(`The problem as it stands. ${warnings.join(" ")}`);
  try {
    if (solution.status === "infeasible") verifier.checkInfeasible(solution);
    else if (solution.status === "dual_infeasible" || solution.status === "unbounded")
      verifier.checkUnbounded(solution);
    else verifier.checkPoint(solution);
  } catch (error) {
    if (!(error instanceof DimensionError)) throw error;
    verifier.failures.push(`The solution does not fit the problem. ${error.message}`);
  }
  const { failures, confirmed, unchecked } = verifier;
  return { holds: failures.length === 0, failures, confirmed, unchecked };
}

/** The problem with the repair that a solve makes. A point of one that is past repair can still be checked. */
function asSolved(problem: ConicProblem): ReturnType<typeof repairConvexity> {
  try {
    return repairConvexity(problem, { allowLogic: true });
  } catch (error) {
    if (error instanceof NonconvexError) return { problem, warnings: [] };
    throw error;
  }
}

class Verifier {
  readonly failures: string[] = [];
  readonly confirmed: string[] = [];
  readonly unchecked: string[] = [];

  constructor(
    private readonly problem: ConicProblem,
    private readonly tolerance: number,
  ) {}

  checkInfeasible({ dualRay }: Claim): void {
    const check = checkDualRay(relaxLogic(this.problem), dualRay ?? zeroDuals(this.problem), {
      tolerance: this.tolerance,
    });
    if (dualRay || check.holds) this.record(check, "No point satisfies the constraints");
    else if (needsSearch(this.problem))
      this.unchecked.push("Infeasibility: a search over integers leaves no short proof.");
    else this.failures.push("The solution has no dual ray, so nothing shows that the problem is infeasible.");
  }

  checkUnbounded({ status, ray, x }: Claim): void {
    const { tolerance } = this;
    const problem = ray ? choicesAlong(this.problem, ray, x) : this.problem;
    if (ray) this.record(checkRay(problem, ray, { tolerance }), "The objective improves without end along the ray");
    else this.failures.push("The solution has no ray, so nothing shows that the problem is unbounded.");
    if (status !== "unbounded") return;
    if (x) this.checkFeasible(x, problem);
    else this.unchecked.push("That a feasible point exists: the solution has none.");
  }

  checkPoint(solution: Claim): void {
    const { status, x, duals } = solution;
    if (!x) {
      this.failures.push("The solution has no point.");
      return;
    }
    // Without multipliers a point can only be shown to be feasible, so it is held to the tolerance itself.
    if (status === "near_optimal" && duals && this.problem.integers.length === 0) {
      this.checkNearlyOptimal(x, duals, solution);
      return;
    }
    this.checkObjective(x, this.checkFeasible(x), solution.objective);
    this.checkCertificate(x, solution.certificate);
    if (this.failures.length > 0) return;
    if (status !== "optimal") this.unchecked.push(`The distance to the optimum: the status is ${status}.`);
    else if (needsSearch(this.problem)) this.unchecked.push("Optimality: a search leaves no short proof.");
    else if (duals) this.checkOptimal(x, duals, solution.bound);
    else this.failures.push("The solution has no multipliers, so nothing shows that it is optimal.");
  }

  private checkObjective(x: Float64Array, objective: number, stated = objective): void {
    const terms = this.problem.costs.reduce((sum, cost, j) => sum + Math.abs(cost * x[j]), 0);
    const allowance = OBJECTIVE_TOLERANCE * (1 + Math.abs(objective)) + x.length * Number.EPSILON * terms;
    const fact = `The objective at the point is ${objective}`;
    if (Math.abs(objective - stated) <= allowance) this.confirmed.push(`${fact}.`);
    else this.failures.push(`${fact}, but the solution states ${stated}.`);
  }

  /** A certificate says that the point is feasible exactly, so that its objective is a bound. */
  private checkCertificate(x: Float64Array, stated: Certificate = "none"): void {
    if (stated === "none" || this.failures.length > 0) return;
    const found =
      this.problem.semidefinite.length > 0 ? certifyFeasible(this.problem, x, { seed: freshSeed() }) : "none";
    if (found === "none")
      this.failures.push(`The bound is stated as ${stated}, but the point is not feasible beyond rounding.`);
    else this.confirmed.push(`The objective is a bound, as the point is feasible exactly (${found}).`);
    if (found === "probabilistic" && stated === "proven")
      this.unchecked.push("The proof: its factor does not fit here.");
  }

  /** Returns the objective. */
  private checkFeasible(x: Float64Array, problem = this.problem): number {
    const { tolerance } = this;
    const check = checkSolution(fixLogic(problem, x), { x }, { tolerance });
    this.record(check, "The point is feasible");
    const fractional = problem.integers.find((j) => !(Math.abs(x[j] - Math.round(x[j])) <= tolerance));
    if (fractional !== undefined) {
      this.failures.push(
        `The integer variable ${problem.variableNames?.[fractional] ?? fractional} is ${x[fractional]}.`,
      );
    } else if (problem.integers.length > 0) this.confirmed.push("The integer variables are whole.");
    return check.objective;
  }

  private checkOptimal(x: Float64Array, duals: Duals, statedBound: number | undefined): void {
    const { problem, tolerance } = this;
    requireConvex(problem);
    const check = checkSolution(problem, { x, duals }, { tolerance });
    this.record(check, "The multipliers show that the point is optimal");
    if (check.holds && relativeGap(check.bound, statedBound ?? check.bound) > 2 * tolerance) {
      this.failures.push(`The multipliers give the bound ${check.bound}, but the solution states ${statedBound}.`);
    }
  }

  private checkNearlyOptimal(x: Float64Array, duals: Duals, { objective, certificate }: Claim): void {
    const { problem, tolerance } = this;
    requireConvex(problem);
    const check = checkSolution(problem, { x, duals }, { tolerance });
    this.record(
      { ...check, holds: check.isNear },
      "The multipliers show that the point is nearly feasible and optimal",
    );
    this.checkObjective(x, check.objective, objective);
    this.checkCertificate(x, certificate);
  }

  private record({ holds, failures, error }: Check, claim: string): void {
    if (holds) this.confirmed.push(error > 0 ? `${claim}, to a relative ${error.toExponential(1)}.` : `${claim}.`);
    else this.failures.push(...failures);
  }
}

function needsSearch(problem: ConicProblem): boolean {
  return problem.integers.length > 0 || hasLogic(problem);
}

/** One choice for each logical constraint must serve the whole ray, from its start `x` on. */
function choicesAlong(problem: ConicProblem, ray: Float64Array, x?: Float64Array): ConicProblem {
  const sizes = ray.map((step, j) => Math.abs(step) + Math.abs(x?.[j] ?? 0));
  return fixLogic(problem, sizes);
}

/** A probabilistic check holds only for a start that the author of the point could not know. */
function freshSeed(): number {
  return Math.floor(Math.random() * 2 ** 31);
}

/** Crossed bounds need no multipliers. */
function zeroDuals({ costs, rows, conic, semidefinite }: ConicProblem): Duals {
  return {
    bounds: new Float64Array(costs.length),
    rows: new Float64Array(rows.lower.length),
    conic: new Float64Array(conic.offset.length),
    semidefinite: semidefinite.map(({ order }) => ({ kind: "factor", order, rank: 0, values: new Float64Array(0) })),
  };
}
