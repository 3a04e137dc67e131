import { InputError, type Status } from "@minorant/core";
import type { Basis, OptimizeResult } from "@minorant/integer";
import { DenseMatrix } from "@minorant/matrix";
import { type BlockDual, type ConicProblem, checkSolution, type Duals, fixLogic } from "@minorant/problem";
import { type DualViolations, dualViolationsAt, toDense } from "./analysis/dual-violations.js";
import { activitiesAt, byCone, type Violations, violationsAt } from "./analysis/violations.js";
import { type Layout, triangleIndex } from "./data/convert.js";
import { digits } from "./digits.js";

/** What is known about the problem. `feasible` says that a feasible point was found, and no more. */
export type ProblemStatus = "solvable" | "feasible" | "infeasible" | "unbounded" | "dual_infeasible" | "unknown";

/** What the numbers of the solution are. A `certificate` is a `ray` or a `dualRay`. */
export type SolutionStatus = "optimal" | "near_optimal" | "feasible" | "certificate" | "unknown";

export interface Point {
  readonly x: Float64Array;
  /** The values of the matrix variables. */
  readonly matrices: readonly DenseMatrix[];
}

export interface Multipliers {
  /** The objective's rate of change with the active bound of each constraint: its shadow price. */
  readonly duals: Float64Array;
  /** The same for each variable. */
  readonly reducedCosts: Float64Array;
  /** A point of the dual cone, for each cone. */
  readonly coneDuals: readonly Float64Array[];
  /** A semidefinite matrix for each inequality, whole or as a factor. There is none without multipliers. */
  readonly inequalityDuals: readonly BlockDual[];
  /** The dual slack S ⪰ 0 of each matrix variable. There is none without multipliers. */
  readonly matrixDuals: readonly DenseMatrix[];
}

/** The outcome of a run. It does not change with the task. A number that is not known is NaN. */
export class TaskSolution implements Point, Multipliers {
  /** Why the run ended. */
  readonly status: Status;
  readonly problemStatus: ProblemStatus;
  readonly solutionStatus: SolutionStatus;
  readonly objective: number;
  readonly bound: number;
  readonly gap: number;
  readonly x: Float64Array;
  readonly matrices: readonly DenseMatrix[];
  /** The value of each constraint's function. */
  readonly activities: Float64Array;
  readonly duals: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly coneDuals: readonly Float64Array[];
  readonly inequalityDuals: readonly BlockDual[];
  readonly matrixDuals: readonly DenseMatrix[];
  /** After the simplex method. */
  readonly basis: Basis | undefined;
  /** For an unbounded problem: a feasible direction along which the objective improves without end. */
  readonly ray: Point | undefined;
  /** For an infeasible problem: multipliers that combine the constraints into a contradiction. */
  readonly dualRay: Multipliers | undefined;

  /** @internal */
  constructor(
    private readonly layout: Layout,
    private readonly problem: ConicProblem,
    /** The same outcome in the terms of `task.toProblem()`, with the method, its work and its residuals. */
    readonly run: OptimizeResult,
  ) {
    ({ status: this.status, objective: this.objective, bound: this.bound, gap: this.gap, basis: this.basis } = run);
    ({ x: this.x, matrices: this.matrices } = this.pointOf(this.scalars()));
    this.activities = run.x ? activitiesAt(problem, run.x).slice(0, layout.constraints) : unknown(layout.constraints);
    const multipliers = this.multipliersOf(run.duals);
    this.duals = multipliers.duals;
    this.reducedCosts = multipliers.reducedCosts;
    this.coneDuals = multipliers.coneDuals;
    this.inequalityDuals = multipliers.inequalityDuals;
    this.matrixDuals = multipliers.matrixDuals;
    this.ray = run.ray && this.pointOf(run.ray);
    this.dualRay = run.dualRay && this.multipliersOf(run.dualRay);
    [this.problemStatus, this.solutionStatus] = statusesOf(problem, run);
  }

  /** How far the point is from each requirement. */
  violations(): Violations {
    return violationsAt(this.problem, this.layout, this.scalars());
  }

  /** How far the multipliers are from each requirement of the dual problem. */
  dualViolations(): DualViolations {
    const { x, duals } = this.run;
    if (!x || !duals)
      throw new InputError(`The run ended as ${this.status} without multipliers. An integer solution has none.`);
    return dualViolationsAt(this.problem, this.layout, x, duals);
  }

  /** A report of a few lines: the statuses, the values, the work, the sizes of the point and its worst violations. */
  summary(): string {
    const { method, iterations, seconds, x, duals, warnings = [] } = this.run;
    const lines = [
      ["Status", `${this.status} (problem: ${this.problemStatus}, solution: ${this.solutionStatus})`],
      ["Objective", digits(this.objective)],
      ["Bound", `${digits(this.bound)} (gap ${digits(this.gap, 2)})`],
      ["Work", `${iterations} iterations of ${method} in ${seconds.toFixed(2)} s`],
    ];
    if (x) lines.push(["Largest value", digits(largest(x).size, 3)], ...this.violationLines());
    if (x && duals) {
      const { residuals } = checkSolution(this.problem, { x, duals });
      lines.push(["Largest dual", digits(largest(duals.rows).size, 3)], ["Dual residual", digits(residuals.dual, 2)]);
    }
    for (const warning of warnings) lines.push(["Warning", warning]);
    return lines.map(([label, text]) => `${label.padEnd(15)}${text}`).join("\n");
  }

  private violationLines(): string[][] {
    const { variableNames, rows, integers } = this.problem;
    const names: Record<string, readonly string[] | undefined> = {
      variables: variableNames,
      integrality: variableNames,
      constraints: rows.names,
    };
    return Object.entries(this.violations())
      .filter(([kind, values]) => values.length > 0 && (kind !== "integrality" || integers.length > 0))
      .map(([kind, values], line) => {
        const { size, index } = largest(values);
        const place = size > 0 ? ` at ${names[kind]?.[index] ?? index}` : "";
        return [line === 0 ? "Violations" : "", `${kind} ${digits(size, 2)}${place}`];
      });
  }

  private get inequalities(): number {
    return this.problem.semidefinite.length - this.layout.orders.length;
  }

  private scalars(): Float64Array {
    return this.run.x ?? unknown(this.problem.costs.length);
  }

  private pointOf(scalars: Float64Array): Point {
    const matrices = this.layout.orders.map((order, k) =>
      DenseMatrix.fromFunction(
        order,
        order,
        (i, j) => scalars[this.layout.starts[k] + triangleIndex(order, Math.max(i, j), Math.min(i, j))],
      ),
    );
    return { x: scalars.slice(0, this.layout.variables), matrices };
  }

  private multipliersOf(duals: Duals | undefined): Multipliers {
    const { conic } = this.problem;
    const blocks = duals?.semidefinite ?? [];
    return {
      duals: duals?.rows.slice(0, this.layout.constraints) ?? unknown(this.layout.constraints),
      reducedCosts: duals?.bounds.slice(0, this.layout.variables) ?? unknown(this.layout.variables),
      coneDuals: byCone(conic, duals?.conic ?? unknown(conic.offset.length)),
      inequalityDuals: blocks.slice(0, this.inequalities),
      matrixDuals: blocks.slice(this.inequalities).map(toDense),
    };
  }
}

function statusesOf(
  problem: ConicProblem,
  { status, x, ray, dualRay }: OptimizeResult,
): [ProblemStatus, SolutionStatus] {
  if (status === "optimal") return ["solvable", "optimal"];
  if (status === "infeasible" || status === "unbounded" || status === "dual_infeasible") {
    return [status, ray || dualRay ? "certificate" : "unknown"];
  }
  const found = x && checkSolution(fixLogic(problem, x), { x }).holds ? "feasible" : "unknown";
  return [found, status === "near_optimal" ? status : found];
}

function unknown(length: number): Float64Array {
  return new Float64Array(length).fill(NaN);
}

function largest(values: Float64Array): { size: number; index: number } {
  let index = 0;
  for (let k = 1; k < values.length; k++) if (Math.abs(values[k]) > Math.abs(values[index])) index = k;
  return { size: Math.abs(values[index] ?? 0), index };
}
